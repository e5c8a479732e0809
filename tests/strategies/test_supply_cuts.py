"""The search for `supply`, against brute force."""

import networkx as nx
import numpy as np
import pytest
from supply_cases import Case, solution_with

from critnode import CNP, CritnodeError, solve
from critnode.strategies.supply import climbing, strategy

pytestmark = pytest.mark.usefixtures("searching_auto")
SEARCH_ALONE = {"name": "supply-cuts", "proof": False}


def least_served(case, problem):
    return min(problem.evaluate(solution_with(problem, s)).objective for s in case.fullest_sets())


def on_grid(budget):
    graph, values = nx.grid_2d_graph(5, 6), np.random.default_rng(1).integers(1, 50, 30)
    objective = {"name": "supply", "sources": [(1, 1), (1, 4), (3, 2)]}
    return CNP(graph, budget, objective=objective, values=values, delete="edges")


@pytest.mark.parametrize("has_capacities", [False, True])
@pytest.mark.parametrize("delete", ["nodes", "edges", "links"])
def test_it_finds_the_optimum_and_deletes_nothing_in_vain(delete, has_capacities):
    for seed in range(9):
        case = Case(seed, delete, has_capacities)
        problem = case.problem()
        least = least_served(case, problem)
        result = solve(problem, SEARCH_ALONE, max_evaluations=2000, seed=seed, workers=1)
        items = np.flatnonzero(result.solution[problem.items.first :]).tolist()
        assert result.feasible and case.served(items) == pytest.approx(least)
        assert (result.bound or 0) <= least + 1e-9
        if problem.cost_of(problem.affordable) > case.budget:
            assert all(effect > 1e-9 for effect in result.effects)


@pytest.mark.parametrize("delete", ["nodes", "edges", "links"])
def test_the_integer_program_alone_finds_and_proves_the_optimum(delete, monkeypatch):
    monkeypatch.setattr(strategy, "_PATIENCE", -1)
    monkeypatch.setattr(climbing.Climber, "begin", lambda *_: None)
    monkeypatch.setattr(climbing.Climber, "restart", lambda _: pytest.fail("there was no proof"))
    for seed in range(8):
        case = Case(seed, delete, seed >= 5, 9, 14)
        problem = case.problem()
        result = solve(problem, max_evaluations=100_000, seed=seed, workers=1)
        assert result.optimal and result.objective == pytest.approx(least_served(case, problem))


def test_it_finds_districts_that_no_single_link_cuts_off():
    """Of three districts behind 2, 3 and 4 links, the best for its cost is not in the answer."""
    graph = nx.grid_2d_graph(12, 12)
    values = dict.fromkeys(graph, 0)
    for links, demand in (2, 3), (3, 4), (4, 7):
        district = nx.relabel_nodes(nx.complete_graph(8), lambda node, k=links: f"{k}-{node}")
        graph.update(district)
        graph.add_edges_from((f"{links}-{at}", (2 * links, 3 * at)) for at in range(links))
        values |= dict.fromkeys(district, demand)
    objective = {"name": "supply", "sources": [(0, at) for at in range(12)]}
    problem = CNP(graph, 5, objective=objective, values=values | {"3-0": 5}, delete="edges")
    assert solve(problem, SEARCH_ALONE, max_evaluations=2000, seed=1).lost == 8 * (3 + 4) + 1


@pytest.mark.parametrize("workers", [1, 2])
def test_a_seed_fixes_the_result_with_the_proof_too(workers, monkeypatch):
    monkeypatch.setattr(strategy, "_PATIENCE", 100)
    limits = {"max_evaluations": 100_000, "seed": 3, "workers": workers}
    one, other = (solve(on_grid(3), "supply-cuts", **limits) for _ in range(2))
    assert (one.removed, one.evaluations) == (other.removed, other.evaluations)
    assert one.optimal and one.evaluations <= 100_000


def test_a_start_is_never_lost():
    best = solve(on_grid(7), max_evaluations=3000, seed=1)
    assert solve(on_grid(7), max_evaluations=1, seed=1).objective > best.objective
    for count in 1, 10:
        assert (
            solve(on_grid(7), max_evaluations=count, start=best.removed, seed=1).lost == best.lost
        )


def test_a_budget_that_buys_nothing_deletes_nothing():
    result = solve(on_grid(1), max_evaluations=100_000, seed=1, workers=1)
    assert (result.removed, result.lost, result.optimal) == ([], 0, True)
    assert "supply-cuts" in result.explanation


def test_it_refuses_other_objectives():
    with pytest.raises(CritnodeError, match="needs the objective 'supply'"):
        solve(CNP(nx.path_graph(4), 1), "supply-cuts")
