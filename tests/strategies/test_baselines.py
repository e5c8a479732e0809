"""cbns, macnp, tabu and vns, against brute force and published optima."""

from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CNP, solve
from support import needs_data, pairs_without


@pytest.mark.parametrize("strategy", ["macnp", "tabu", "vns"])
@pytest.mark.parametrize("seed", range(3))
def test_the_optimum_of_a_small_graph_is_reached_with_costs_and_protection(strategy, seed):
    graph, costs = nx.gnm_random_graph(12, 20, seed=seed), [1, 2] * 6
    sets = (s for k in range(5) for s in combinations(range(1, 12), k))
    best = min(pairs_without(graph, s) for s in sets if sum(costs[node] for node in s) <= 4)
    problem = CNP(graph, 4, costs=costs, protect=[0])
    assert solve(problem, strategy, max_evaluations=20_000, target=best, seed=1).objective == best


@needs_data
@pytest.mark.parametrize(("name", "budget", "best"), [("BA1000", 75, 558), ("FF500", 110, 257)])
def test_macnp_reaches_a_published_optimum(name, budget, best):
    result = solve(CNP(name, budget), "macnp", max_evaluations=10**6, target=best, seed=1)
    assert result.objective == best


def test_cbns_alone_improves_a_random_start_and_ends_when_idle():
    result = solve(CNP("karate", 5), "cbns", start=range(20, 25), max_evaluations=10**6, seed=1)
    assert result.objective == 45
    assert 1000 <= result.evaluations < 3000


def test_tabu_climbs_out_of_a_trap_and_does_not_step_back():
    class Trap(critnode.Problem):
        size = 6

        def evaluate(self, solution):
            return critnode.Score(-1 if solution.all() else int(solution.sum()))

    result = solve(Trap(), "tabu", start=np.zeros(6), max_evaluations=1000, target=-1, seed=1)
    assert result.objective == -1
    assert [row["current"] for row in result.log][:5] == [1, 2, 3, 4, 5]


def test_vns_shakes_harder_after_each_failure_and_starts_again_after_a_gain():
    strategy = {"name": "vns", "depth": 3, "construct": "random"}
    log = solve(CNP("lesmis", 12), strategy, max_evaluations=1500, seed=1).log
    assert {row["k"] for row in log} == {0, 1, 2, 3}
    for (before, row), after in zip(pairwise(log), log[2:], strict=False):
        assert after["k"] == (1 if row["best"] < before["best"] else row["k"] % 3 + 1)
