"""Stopping rules, logs and sub-problems where one search runs inside another."""

import networkx as nx
import numpy as np
import pytest

from critnode import CCCNP, CNP, CritnodeError, Stop, Strategy, solve

LESMIS = CNP(nx.les_miserables_graph(), 10)


def test_a_strategys_own_unreachable_target_does_not_make_it_endless(monkeypatch):
    monkeypatch.setattr(Strategy, "default_stop", Stop(max_evaluations=50))
    endless = {"name": "ga", "stop": {"target": 1}}
    assert solve(LESMIS, endless, seed=1).evaluations == 50
    outer = {"name": "multistart", "starts": 1, "improve": endless}
    assert solve(LESMIS, outer, max_evaluations=10**9, seed=1).stopped_by == "finished"


def test_a_strategys_own_limit_is_named_as_the_reason():
    result = solve(LESMIS, {"name": "ga", "stop": {"max_evaluations": 20}}, max_evaluations=500)
    assert (result.evaluations, result.stopped_by) == (20, "max_evaluations")


def test_an_operator_that_uses_up_its_share_hands_back_its_best():
    strategy = {"name": "memetic", "improve": "flip-descent", "effort": 10}
    result = solve(LESMIS, strategy, max_evaluations=1500, seed=1)
    assert {part.name: part.calls for part in result.operators}["quality-and-distance"] > 5


def test_annealing_cools_within_a_stagnation_rule():
    problem = CNP(nx.watts_strogatz_graph(500, 6, 0.1, seed=1), 100)
    by_count = solve(problem, "anneal", max_evaluations=400, seed=1)
    by_stagnation = solve(problem, "anneal", stagnation=1000, seed=1)
    assert by_stagnation.objective == by_count.objective


def test_a_cooling_that_would_warm_is_refused():
    with pytest.raises(CritnodeError, match="end_temperature"):
        solve(LESMIS, {"name": "anneal", "end_temperature": 2})


def test_a_reduced_problem_has_the_budget_that_is_left():
    gone = LESMIS.solution_from(["Valjean", "Javert", "Marius"])
    rest = LESMIS.without(gone)
    assert (rest.size, rest.budget, rest.limits.budget) == (74, 7, 7)
    assert rest.evaluate(rest.plain_answer()) == LESMIS.evaluate(gone)


def test_a_mask_is_never_read_as_labels():
    problem, mask = CNP(nx.path_graph(7), 1, costs=range(7)), np.arange(7) == 3
    assert problem.solution_from(mask.tolist()).tolist() == mask.tolist()
    assert problem.cost_of(mask.astype(int)) == 3
    with pytest.raises(CritnodeError, match="booleans"):
        problem.solution_from(mask.astype(int))


@pytest.mark.parametrize("costs", [[0] * 40, [0] * 30 + [1] * 10])
def test_free_nodes_are_not_deleted_for_nothing(costs):
    problem = CCCNP(nx.path_graph(40), 2, costs=costs)
    assert min(solve(problem, max_evaluations=3000, seed=1).effects) > 1
