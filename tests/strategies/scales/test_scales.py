"""Searches at many scales, on graphs whose best separators are planted."""

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CCCNP, CNP
from critnode.engine.meter import Meter
from critnode.framework import Run, Stop, build
from critnode.framework.running.monitor import Monitor
from critnode.strategies.scales.choice import shape_of
from critnode.strategies.scales.clusters import Level, coarsened
from general_cases import VARIANTS, Case
from support import sizes_without

SEARCHES = ["multilevel", "communities"]


def islands(side=20, count=4):
    """A ring of grids. Two bridges of one node join each to the next, so no single node cuts."""
    graph = nx.Graph()
    for at in range(count):
        graph.add_edges_from(((at, *u), (at, *v)) for u, v in nx.grid_2d_graph(side, side).edges)
        for row in 3, side - 4:
            nx.add_path(
                graph, [(at, row, side - 1), ("bridge", at, row), ((at + 1) % count, row, 0)]
            )
    return graph


@pytest.mark.parametrize("variants", VARIANTS)
def test_no_variant_makes_auto_fall_back_to_a_generic_search(variants):
    for problem in Case(1, variants).cnp(2), Case(1, variants).cc_cnp():
        assert build("strategy", "auto").fitted(problem).using.entry.name == "by-shape"


@pytest.mark.parametrize(
    ("strategy", "delete"), [("multilevel", "nodes"), ("communities", "nodes"), ("auto", "edges")]
)
def test_the_bridges_between_islands_are_found(strategy, delete):
    graph, limits = islands(), {"max_evaluations": 6000, "seed": 1, "workers": 1}
    assert critnode.solve(CNP(graph, 8, delete=delete), strategy, **limits).components == 4
    assert critnode.solve(CCCNP(graph, 440, delete=delete), strategy, **limits).objective == 8


@pytest.mark.parametrize("strategy", SEARCHES)
def test_values_decide_which_islands_are_parted(strategy):
    graph = islands()
    values = {node: 10 if node[0] == 2 else 1 for node in graph}
    result = critnode.solve(
        CCCNP(graph, 4100, values=values), strategy, max_evaluations=3000, seed=1
    )
    assert (result.objective, result.components) == (4, 2)


@pytest.mark.parametrize("variants", VARIANTS)
@pytest.mark.parametrize("strategy", [*SEARCHES, "band", "decimation"])
def test_every_variant_gets_a_true_and_feasible_answer(strategy, variants):
    for objective in "pairs", "largest", "components":
        case = Case(1, variants, objective, nodes=300)
        result = critnode.solve(case.cnp(12), strategy, max_evaluations=150, seed=1)
        assert result.objective == pytest.approx(case.measure(result.removed))
        assert case.spent(result.removed) <= 12
        assert not set(result.removed) & set(case.protected)
    result = critnode.solve(case.cc_cnp(), strategy, max_evaluations=150, seed=1)
    assert max(case.sizes(result.removed)) <= case.max_size


SHAPES = {
    "small": lambda: nx.grid_2d_graph(20, 20),
    "thin": lambda: nx.grid_2d_graph(100, 100),
    "clustered": lambda: nx.powerlaw_cluster_graph(8000, 3, 0.6, seed=1),
    "expanding": lambda: nx.gnm_random_graph(12_000, 21_000, seed=1),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_auto_measures_the_shape_and_repeats_for_a_seed(shape):
    graph = SHAPES[shape]()
    problem = CCCNP(graph, 200)
    assert shape_of(problem) == shape
    first, second = (
        critnode.solve(problem, max_evaluations=900, seed=3, workers=2) for _ in range(2)
    )
    assert first.removed == second.removed
    assert first.evaluations == second.evaluations <= 900
    assert max(sizes_without(graph, first.removed)) <= 200
    assert first.objective < critnode.solve(problem, "corehd", seed=3).objective


def test_decimation_comes_near_the_threshold_of_a_cubic_graph():
    """A quarter of its nodes must go to break all cycles."""
    problem = CCCNP(nx.random_regular_graph(3, 10_000, seed=1), 200)
    assert 2400 < critnode.solve(problem, "decimation", seed=1).objective < 2530


def test_each_level_is_the_quotient_of_the_one_below():
    graph = nx.powerlaw_cluster_graph(300, 3, 0.5, seed=1)
    problem = CNP(graph, 1)
    held, run = problem.graph, Run(problem, Stop(), np.random.default_rng(1), 1, Monitor())
    finest = Level(held.offsets, held.neighbours, np.ones(2 * held.edge_count, "f4"), np.ones(300))
    levels, places = coarsened(run, Meter(run, held), finest, 1.0, 64)
    cluster = np.arange(300)
    assert len(places) == 3
    for level, place, cap in zip(levels[1:], places, (4, 16, 64), strict=True):
        cluster = place[cluster]
        members = [set(np.flatnonzero(cluster == at).tolist()) for at in range(len(level.value))]
        assert level.value.tolist() == list(map(len, members))
        assert 1 < level.value.max() <= cap
        for at, nodes in enumerate(members):
            arcs = slice(level.offsets[at], level.offsets[at + 1])
            weights = [nx.cut_size(graph, nodes, members[to]) for to in level.neighbours[arcs]]
            assert level.weight[arcs].tolist() == weights
            assert sum(weights) == nx.cut_size(graph, nodes)


def test_a_pool_that_was_fitted_to_one_shape_serves_another():
    fitted = critnode.framework.build("strategy", "by-shape").fitted(CNP("karate", 3))
    roads = CNP(nx.grid_2d_graph(95, 95), 95)
    run = Run(roads, Stop(max_evaluations=20), np.random.default_rng(1), 1, monitor := Monitor())
    fitted(run)
    assert "thin" not in fitted.configuration() and run.best.score.feasible
    assert any(name == "multilevel" for _, name, _ in monitor.operators)


@pytest.mark.parametrize("freeze", [0.5, 1])
@pytest.mark.parametrize("limit", [{"budget": 5}, {"max_size": 6}, {"max_total_pairs": 50}])
def test_a_frozen_overlay_keeps_to_its_parents_and_loses_nothing(limit, freeze):
    graph = nx.karate_club_graph()
    problem = (CNP if "budget" in limit else CCCNP)(graph, **limit)
    overlay = build("crossover", {"name": "overlay", "freeze": freeze, "effort": 50})
    for seed in range(6):
        found = [
            critnode.solve(problem, "anneal", max_evaluations=2, seed=2 * seed + at).solution
            for at in range(2)
        ]
        fitter, other = sorted(found, key=problem.evaluate)
        for mate in other, fitter:
            run = Run(problem, Stop(), np.random.default_rng(seed), 1, Monitor())
            child = overlay.fitted(problem)(run, fitter, mate)
            assert problem.evaluate(child) <= problem.evaluate(fitter)
            assert (child <= fitter | mate).all()
            assert freeze < 1 or (fitter & mate <= child).all()


def test_a_small_graph_gets_the_wide_pool_only_if_it_has_short_cycles():
    def replacement(graph):
        return build("strategy", "by-shape").fitted(CNP(graph, 20)).small.replacement.entry.name

    assert replacement(nx.watts_strogatz_graph(600, 6, 0.1, seed=1)) == "crowding"
    assert replacement(nx.random_regular_graph(3, 600, seed=1)) == "quality-and-distance"


def test_without_growth_a_memetic_pool_shrinks_evenly_over_the_budget():
    def generations(**settings):
        search = {"name": "memetic", "population": 20, "effort": 20, "patience": 999, **settings}
        problem = CNP(nx.watts_strogatz_graph(300, 4, 0.1, seed=1), 20)
        log = critnode.solve(problem, search, max_evaluations=4000, seed=1, workers=1).log
        return sum("generation" in row for row in log)

    even = generations(effort_growth=0)
    assert generations() < even < generations(effort_growth=0, generations_ahead=10)
