"""The search under a hop limit."""

import networkx as nx
import pytest

import critnode
from critnode import CNP
from support import needs_data, pairs_within

pytestmark = pytest.mark.usefixtures("searching_auto")
# Proven by Salemi and Buchanan, for 3 hops and budgets of 5 and 10.
OPTIMA = [
    ("karate", 41, 6),
    ("lesmis", 517, 160),
    pytest.param("dolphins", 662, 335, marks=needs_data),
    pytest.param("LindenStrasse", 1810, 1151, marks=needs_data),
    pytest.param("netscience", 8390, 6785, marks=needs_data),
    pytest.param("SmallWorld", 6964, 4967, marks=needs_data),
    pytest.param("USAir97", 29486, 19157, marks=needs_data),
    pytest.param("powergrid", 50410, 48602, marks=needs_data),
]
GRAPH = nx.watts_strogatz_graph(200, 4, 0.1, seed=1)


@pytest.mark.parametrize(("name", "with_5", "with_10"), OPTIMA)
def test_auto_reaches_the_proven_optima(name, with_5, with_10):
    for budget, optimum in (5, with_5), (10, with_10):
        problem = CNP(critnode.read_graph(name), budget, hops=3)
        result = critnode.solve(problem, max_evaluations=50_000, target=optimum, seed=1, workers=1)
        assert result.objective == optimum
        assert result.configuration["using"]["then"]["name"] == "flip-anneal"


@pytest.mark.parametrize("workers", [1, 3])
def test_a_seed_and_a_budget_give_one_result(workers):
    one, other = (
        critnode.solve(CNP(GRAPH, 20, hops=3), max_evaluations=1500, seed=4, workers=workers)
        for _ in range(2)
    )
    assert one.removed == other.removed
    assert one.evaluations == other.evaluations == 1500
    assert one.objective == pairs_within(GRAPH, one.removed, 3)


def test_a_start_that_breaks_the_rules_is_mended():
    problem = CNP(GRAPH, 5, hops=2, protect=[0, 1])
    result = critnode.solve(problem, start=range(30), max_evaluations=50, seed=1)
    assert len(result.removed) == 5
    assert not {0, 1} & set(result.removed)


def test_it_leaves_a_dense_core_that_misleads_the_degree():
    graph = nx.disjoint_union_all([nx.complete_graph(70), *[nx.star_graph(40)] * 20])
    result = critnode.solve(CNP(graph, 20, hops=3), max_evaluations=1000, seed=1, workers=1)
    assert result.objective == 70 * 69 // 2


def test_it_improves_the_children_of_a_ga():
    problem, limits = CNP(GRAPH, 20, hops=3), {"max_evaluations": 300, "seed": 1, "workers": 1}
    hybrid = critnode.solve(problem, {"name": "ga", "improve": "hop-anneal"}, **limits)
    assert hybrid.objective < critnode.solve(problem, "ga", **limits).objective


def test_it_anneals_connected_pairs_too():
    result = critnode.solve(CNP("karate", 5), "hop-anneal", max_evaluations=3000, seed=1)
    assert result.objective == 45


@needs_data
@pytest.mark.parametrize("seed", range(3))
def test_it_finds_two_hubs_that_are_worth_little_apart(seed):
    problem, optimum = CNP("cond-mat", 5, hops=3), 1_633_299
    result = critnode.solve(problem, max_evaluations=5000, target=optimum, seed=seed, workers=2)
    assert result.objective == optimum
