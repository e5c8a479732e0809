"""Strongly connected pairs and their annealer, against networkx and brute force."""

from itertools import combinations
from math import inf

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CNP, solve
from critnode.engine.rng import new_stream
from critnode.strategies.strong.levels import Heat, anneal_levels
from critnode.strategies.strong.setup import new_levels, ties_of

KINDS = pytest.mark.parametrize("delete", ["nodes", "edges", "links"])


def streets(seed, nodes=9, links=20):
    """With parallel and opposite links, and a value for each node."""
    rng, graph = np.random.default_rng(seed), nx.MultiDiGraph()
    graph.add_nodes_from((node, {"worth": int(rng.integers(4))}) for node in range(nodes))
    graph.add_edges_from(rng.choice(nodes, 2, replace=False).tolist() for _ in range(links))
    return graph


def left(graph, delete, removed):
    rest = graph.copy()
    if delete == "nodes":
        rest.remove_nodes_from(removed)
    elif delete == "links":
        rest.remove_edges_from(removed)
    else:
        cut = set(map(frozenset, removed))
        rest.remove_edges_from([link for link in graph.edges if frozenset(link[:2]) in cut])
    parts = nx.strongly_connected_components(rest)
    worth = graph.nodes(data="worth")
    return sum(worth[u] * worth[v] for part in parts for u, v in combinations(part, 2))


def posed(graph, delete, budget, **options):
    return CNP(graph, budget, objective="strong-pairs", delete=delete, values="worth", **options)


@KINDS
def test_the_value_is_that_of_networkx(delete):
    critnode.check_objective("strong-pairs", streets(0), delete=delete)
    for seed in range(30):
        graph, rng = streets(seed), np.random.default_rng(seed)
        problem = posed(graph, delete, 0)
        solution = (rng.random(problem.size) < 0.2) & ~problem.protected
        expected = left(graph, delete, problem.labels_of(solution))
        assert problem.evaluate(solution).objective == expected


@KINDS
def test_each_effect_is_the_rise_if_that_item_alone_came_back(delete):
    for seed in range(30):
        graph, rng = streets(seed, 14, 30), np.random.default_rng(seed)
        problem = posed(graph, delete, 0)
        facts = problem.describe((rng.random(problem.size) < seed / 60) & ~problem.protected)
        removed = facts["removed"]
        returned = [left(graph, delete, set(removed) - {item}) for item in removed]
        assert [left(graph, delete, removed) + rise for rise in facts["effects"]] == returned


@KINDS
def test_the_search_finds_the_optimum_under_costs_and_protection(delete):
    for seed in range(3):
        graph = streets(seed, 8, 18)
        plain = posed(graph, delete, 0)
        spared, *items = plain.labels_of(~plain.protected)
        costs = {item: 1 + place % 2 for place, item in enumerate([spared, *items])}
        sets = (s for k in range(3) for s in combinations(items, k) if sum(map(costs.get, s)) <= 2)
        problem = posed(graph, delete, 2, costs=costs, protect=[spared])
        result = solve(problem, "strong-anneal", max_evaluations=20_000, seed=1)
        assert result.objective == min(left(graph, delete, s) for s in sets)
        assert result.objective == left(graph, delete, result.removed) and result.directed


@KINDS
def test_the_annealers_books_are_right_and_bound_the_objective(delete):
    graph = streets(1, 30, 90)
    problem, stream = posed(graph, delete, 5), new_stream(np.random.default_rng(1))
    objective, first = problem._bound.objective, problem.items.first
    ties, _ = ties_of(objective)
    levels = new_levels(objective, ties, np.zeros(problem.size - first, bool))
    levels.now["price"], seen = 20, set()
    for _ in range(40):
        anneal_levels(
            ties, levels, Heat(0.5, 0.5, 5.0, 0.0, 0.2, 0.004, inf), stream, 0.0, 0.0, 500
        )
        [now], deleted = levels.now, levels.place >= 0
        blocks = (ties.value[levels.block == block] for block in set(levels.block) - {-1})
        assert now["pairs"] == sum(a * b for block in blocks for a, b in combinations(block, 2))
        assert now["spent"] == deleted.sum() and now["pairs"] >= objective.value(deleted)
        assert levels.best.sum() <= 5 and now["best_pairs"] >= objective.value(levels.best)
        seen.add(now["pairs"])
    assert len(seen) > 10


def two_towns():
    """Many links lead down from one to the other, and only those of two nodes lead back."""
    upper, lower = (nx.gnp_random_graph(40, 0.25, seed, directed=True) for seed in (1, 2))
    graph = nx.disjoint_union(upper, lower)
    graph.add_edges_from((u, 40 + (u + step) % 40) for u in range(40) for step in range(8))
    graph.add_edges_from((back, u) for back in (50, 60) for u in range(0, 40, 5))
    return graph


@pytest.mark.parametrize("strategy", ["auto", {"name": "strong-anneal", "split": 0.5}])
def test_it_finds_a_cut_that_only_direction_makes(strategy):
    problem = CNP(two_towns(), 2, objective="strong-pairs")
    result = solve(problem, strategy, max_evaluations=3000, seed=1)
    assert sorted(result.removed) == [50, 60]
    assert (result.strong_components, result.largest_strong) == (2, 40)


def test_the_gains_rank_a_strong_articulation_point_first():
    problem = CNP(two_towns(), 2, objective="strong-pairs")
    assert problem.gains(problem.solution_from([50])).argmax() == 60


def test_without_direction_it_is_pairs_and_says_so():
    result = solve(CNP("karate", 5, objective="strong-pairs"), max_evaluations=500, seed=1)
    assert (result.objective, result.directed) == (45, False)
    assert "no link is one-way" in result.explanation
