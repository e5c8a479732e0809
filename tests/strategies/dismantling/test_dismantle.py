"""Removal orders, against networkx and brute force."""

import json
from functools import cache
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CritnodeError, Dismantling, dismantle, score, solve
from critnode.engine.rng import new_stream
from critnode.framework import Run, Stop
from critnode.framework.running.monitor import Monitor
from critnode.operators.ordering import Ordering
from critnode.strategies.dismantling.level_moves import new_level_move, walk
from critnode.strategies.dismantling.levels import levels_of
from support import random_graph

SHORT = {"max_evaluations": 1500, "seed": 1, "workers": 1}
VARIANTS = {
    "plain": {},
    "until": {"until": 0.4},
    "pairs": {"objective": "pairs"},
    "components": {"objective": "components"},
    "own": {"objective": lambda size: size**3, "until": 0.3},
    "costs": {"costs": [3, 1, 0, 2.5, 1, 4, 2], "until": 0.3},
    "values": {"values": [1, 5, 0, 2.5, 1, 1, 3], "until": 0.25},
    "pairs by value": {"values": [1, 5, 0, 2, 1, 1, 3], "objective": "pairs"},
    "protect": {"protect": [0, 1], "until": 0.3},
    "edges": {"delete": "edges", "until": 0.4},
}


def reference(graph, until=0, objective="largest", values=None, costs=None, delete="nodes", **_):
    """A function from an order to its curve and area, by networkx."""
    value = dict(zip(graph, values or [1] * len(graph), strict=True))

    @cache
    def state(gone):
        view = nx.restricted_view(graph, *([gone, []] if delete == "nodes" else [[], gone]))
        parts = [[value[node] for node in part] for part in nx.connected_components(view)]
        largest = max(map(sum, parts), default=0)
        if callable(objective):
            return largest, sum(objective(sum(part)) for part in parts)
        pairs = sum(a * b for part in parts for a, b in combinations(part, 2))
        return largest, {"largest": largest, "pairs": pairs, "components": -len(parts)}[objective]

    def scored(order):
        curve = []
        for step in range(len(order)):
            if state(frozenset(order[:step]))[0] / sum(value.values()) < until:
                break
            curve.append(state(frozenset(order[: step + 1]))[1])
        weights = [costs[node] if costs else 1 for node in order]
        return curve, sum(left * weight for left, weight in zip(curve, weights, strict=False))

    return scored


def removable(graph, variant):
    if variant.get("delete"):
        return list(graph.edges)
    return [node for node in graph if node not in variant.get("protect", ())]


@pytest.mark.parametrize("name", VARIANTS)
@pytest.mark.parametrize("seed", range(3))
def test_auto_finds_the_best_of_all_orders(name, seed):
    graph, variant = nx.gnm_random_graph(7, 7 if name == "edges" else 9, seed=seed), VARIANTS[name]
    scored = reference(graph, **variant)
    best = min(scored(order)[1] for order in permutations(removable(graph, variant)))
    result = solve(Dismantling(graph, **variant), target=best, **SHORT | {"max_evaluations": 9000})
    assert result.objective == pytest.approx(best)
    assert (result.curve, result.area) == scored(result.order)


@pytest.mark.parametrize("name", VARIANTS)
def test_any_order_is_scored_as_networkx_does(name):
    for seed in range(10):
        graph, variant = nx.gnm_random_graph(7, 3 + seed, seed=seed), VARIANTS[name]
        items = removable(graph, variant)
        order = [items[at] for at in np.random.default_rng(seed).permutation(len(items))]
        facts = score(graph, order=order, **variant)
        assert (facts["curve"], facts["area"]) == reference(graph, **variant)(order)
        assert facts["order"] == order[: len(facts["curve"])]


def test_the_figures_of_a_path_that_is_eaten_from_one_end():
    facts = score(nx.path_graph(30), order=range(30), until="10%")
    assert facts["curve"] == list(range(29, 1, -1))  # 3 of 30 is not below a tenth
    assert facts["tenths"] == list(range(4, 29, 3))
    assert facts["robustness"] == pytest.approx(29 / 60)
    assert facts["reached"]


def test_an_order_that_ends_early_claims_nothing_of_the_rest():
    facts = score(nx.path_graph(11), order=[5])
    assert (facts["curve"], facts["robustness"], facts["reached"]) == ([5], None, False)
    assert facts["tenths"] == [1] * 5 + [None] * 4
    assert score(nx.star_graph(3), order=[0])["robustness"] == 3 / 16


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"order": [1, 2, "1"]}, "node '1' is at places 1 and 3"),
        ({"order": [1, 99]}, "unknown node 99"),
        ({"order": [1, 2], "protect": [2]}, "node 2, at place 2, is protected"),
        ({"order": [(0, 1), (1, 0)], "delete": "edges"}, "is at places 1 and 2"),
        ({"order": [1], "until": 10}, "such as 0.1 or 10%, but is 10"),
        ({"order": [1], "until": "nan"}, "until should be a share"),
        ({"order": [1], "removed": [2]}, "not both"),
    ],
)
def test_a_faulty_order_is_refused_with_its_place(options, fault):
    with pytest.raises(CritnodeError, match=fault):
        score("karate", **options)


@pytest.mark.parametrize(
    "graph", [nx.Graph(), nx.empty_graph(1), nx.empty_graph(20), nx.path_graph(2)]
)
@pytest.mark.parametrize("options", [{}, {"until": 0.5}, {"delete": "edges"}, {"until": 1}])
def test_the_smallest_graphs_have_orders(graph, options):
    found = dismantle(graph, against=["random"], **options, **SHORT | {"max_evaluations": 100})
    assert found.curve == (reference(graph, **options)(found.order)[0] if graph else [])
    json.dumps(found.to_dict(), allow_nan=False)


def test_a_seed_repeats_on_two_workers_and_a_start_is_kept():
    limits = SHORT | {"workers": 2}
    first, second = (dismantle("lesmis", 0.1, **limits) for _ in range(2))
    assert first.order == second.order
    again = dismantle("lesmis", 0.1, "random", start=first.order, **limits)
    assert again.area == first.area


@pytest.mark.parametrize("strategy", ["ga", "brkga", "vns", "anneal-levels", "reorder-stretches"])
def test_other_strategies_beat_chance(strategy):
    found = dismantle("karate", 0.2, strategy, against="random", **SHORT)
    assert found.area < 0.6 * found.against["random"].area


def influence(graph, node):
    rim = nx.descendants_at_distance(graph, node, 2)
    return max(graph.degree[node] - 1, 0) * sum(graph.degree[other] - 1 for other in rim)


@pytest.mark.parametrize(
    ("strategy", "centrality", "is_recomputed"),
    [
        ("degree", lambda graph: dict(graph.degree), False),
        ("adaptive-degree", lambda graph: dict(graph.degree), True),
        ("betweenness", nx.betweenness_centrality, False),
        ("pagerank", lambda graph: nx.pagerank(graph, tol=1e-12, max_iter=500), False),
        ("collective-influence", lambda g: {node: influence(g, node) for node in g}, True),
    ],
)
def test_a_baseline_removes_the_most_central_node_by_networkx(strategy, centrality, is_recomputed):
    for seed in range(5):
        graph = nx.gnm_random_graph(40, 70, seed=seed)
        order, rank = dismantle(graph, strategy=strategy, seed=seed).order, centrality(graph)
        assert sorted(order) == list(graph)
        for node in order:
            rank = centrality(graph) if is_recomputed else rank
            assert rank[node] == pytest.approx(max(rank[other] for other in graph), abs=1e-8)
            graph.remove_node(node)


def test_corehd_removes_from_the_two_core_for_as_long_as_there_is_one():
    graph = nx.gnm_random_graph(200, 320, seed=1)
    for node in dismantle(graph, strategy="corehd", seed=1).order:
        core = nx.k_core(graph, 2)
        assert not core or node in core
        graph.remove_node(node)


def test_random_failure_is_the_mean_over_all_orders_within_a_band():
    graph, scored = nx.path_graph(6), reference(nx.path_graph(6))
    mean = np.mean([scored(order)[0] for order in permutations(graph)], axis=0)
    chance = dismantle(graph, against=["random"], **SHORT).against["random"]
    assert chance.curve == pytest.approx(mean, abs=0.25)
    assert chance.area == pytest.approx(sum(chance.curve))
    assert (chance.band[0][0], chance.band[1][0]) == (3, 5)


def test_a_baseline_that_a_limit_ends_says_so():
    against = dismantle("lesmis", against=["degree", "betweenness"], max_evaluations=30).against
    assert [curve.is_cut_short for curve in against.values()] == [False, True]


@pytest.mark.parametrize("seed", range(12))
def test_annealed_levels_stay_a_tree_of_separators(seed):
    graph, rng = random_graph(seed, 60), np.random.default_rng(seed)
    problem = Dismantling(graph, protect=[0], objective="pairs" if seed % 2 else "largest")
    held = Ordering(Run(problem, Stop(), rng, 1, Monitor()), rng.permutation(problem.size))
    levels = levels_of(held, 6.0, 8)
    walk(levels, new_level_move(problem.size), new_stream(rng), 0.5, 50_000)
    level, tree = levels.level, levels.tree
    for edge in graph.edges:
        upper, lower = sorted(level[list(edge)])
        assert lower < tree.end[upper]
    assert levels.lower.tolist() == [sum(level[u] > level[v] for u in graph[v]) for v in graph]
    assert tree.held.tolist() == np.bincount(level, minlength=len(tree.held)).tolist()
    kept = graph.subgraph(np.flatnonzero(levels.lower == 0))
    assert max(map(len, nx.connected_components(kept))) < 6
    assert not levels.lower[0]


def test_an_order_is_saved_drawn_and_used_in_a_study(tmp_path):
    study = {
        "instances": [{"graph": "karate", "problem": {"name": "dismantling", "until": "20%"}}],
        "strategies": {"degree": "degree"},
    }
    [run] = critnode.run_experiment(study, tmp_path, workers=1)
    assert run.objective == reference(nx.karate_club_graph(), 0.2)(run.details["order"])[1]
    found = dismantle("karate", costs="degree", against=["random"], **SHORT)
    critnode.plot(found, tmp_path / "curve.svg")
    assert "share of the cost spent" in (tmp_path / "curve.svg").read_text()
    critnode.save(found.result, tmp_path / "order.csv")
    first = f"1,{found.order[0]},{found.spent[0]},{found.curve[0]}"
    assert (tmp_path / "order.csv").read_text().split()[:2] == ["step,node,spent,left", first]


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_values_that_are_all_zero_raise_no_warning():
    assert dismantle(nx.path_graph(3), values=[0, 0, 0], max_evaluations=300, seed=1).area == 0
