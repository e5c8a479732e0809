"""Proofs and runners-up by listing, against scoring every set."""

import itertools

import numpy as np
import pytest

import critnode
from critnode import CNP, Graph
from critnode.problems.objectives.supply import Supply
from critnode.strategies import listing
from critnode.strategies.listing import runners_up
from own_objectives import ByState, ByValue
from support import Ones, pairs_without

N = 9


def bumpy(size):
    """Deleting can raise it, and two deletions can undo each other."""
    return (size * 7) % 5 - 2


class Erratic(critnode.Objective):
    def value(self, deleted):
        return int(np.flatnonzero(deleted).sum() ** 2 % 11) - int(deleted.sum() % 2)


class Inverted(Supply):
    """It inherits shortcuts that do not hold for it."""

    never_rises = False

    def value(self, deleted):
        return abs(super().value(deleted) - 4)


TRIPS = {(s, t): 1 + (3 * s + t) % 4 for s in range(4) for t in range(N)}
OBJECTIVES = {
    "pairs": "pairs",
    "largest": "largest",
    "components": "components",
    "bumpy": bumpy,
    "root": lambda size: size**1.5,
    "supply": {"name": "supply", "sources": [0, 5]},
    "sinks": {"name": "supply", "sinks": [1]},
    "capacities": {"name": "supply", "sources": [0, 5], "capacities": [3, 4.5]},
    "strong-pairs": "strong-pairs",
    "efficiency": {"name": "efficiency", "lengths": "km"},
    "pairs-within": {"name": "pairs-within", "distance": 3, "lengths": "km"},
    "trips": {"name": "trips", "table": TRIPS, "lengths": "km"},
    "hops": {"name": "hops", "distance": 2},
    "spectral-radius": "spectral-radius",
    "value": ByValue,
    "state": ByState,
    "erratic": Erratic,
    "subclass": {"name": Inverted, "sources": [0]},
}


def random_problem(name, delete, seed, nodes=N, links=12):
    """With parallel links, and by the seed with direction, costs, values and protection."""
    rng = np.random.default_rng([seed, len(name), len(delete)])
    one = rng.integers(nodes, size=links)
    other, km = (one + rng.integers(1, nodes, links)) % nodes, rng.integers(4, size=links) * 1.0
    graph = Graph.from_arrays(
        one, other, range(nodes), edge_attributes={"km": km}, directed=bool(seed % 2)
    )
    count = critnode.Network(graph, delete=delete).size
    options = {"delete": delete, "objective": OBJECTIVES[name]}
    if rng.random() < 0.5:
        options["costs"] = rng.choice([0.7, 1, 1.3, 2.3], count)
    if rng.random() < 0.6 and name not in ("hops", "trips", "spectral-radius"):
        options["values"] = rng.integers(4, size=nodes) * rng.choice([1, 2, 0.1])
    if rng.random() < 0.5:
        options["protect"] = rng.random(count) < 0.2
    return CNP(graph, 3, **options)


def every_case(problem):
    """By set of labels, the objective of each set of which no part does as much harm."""
    values, items = {}, np.flatnonzero(~problem.protected).tolist()
    for size in range(len(items) + 1):
        sets = itertools.combinations(items, size)
        if not (sets := [s for s in sets if problem.cost[list(s)].sum() <= problem.budget + 1e-9]):
            break
        for chosen in sets:
            values[chosen] = problem.evaluate(np.isin(range(problem.size), chosen)).objective
    return {
        frozenset(problem.labels_of(np.isin(range(problem.size), chosen))): value
        for chosen, value in values.items()
        if chosen
        and all(
            values[part] > value + 1e-9
            for size in range(len(chosen))
            for part in itertools.combinations(chosen, size)
        )
    } or {frozenset(): values[()]}


def assert_are_cases(top, cases):
    assert len({frozenset(row["removed"]) for row in top}) == len(top)
    listed = [row["objective"] for row in top]
    assert listed == pytest.approx([cases[frozenset(row["removed"])] for row in top], abs=1e-9)
    assert listed == pytest.approx(sorted(listed), abs=1e-9)


def assert_agrees_with_brute_force(problem, counts):
    cases = every_case(problem)
    values = sorted(cases.values())
    for count in counts:
        result = critnode.solve(problem, max_evaluations=10**6, seed=1, top=count)
        assert result.optimal and result.objective == pytest.approx(values[0], abs=1e-9)
        if count:
            assert result.top_complete
            assert result.top[0] == {"objective": result.objective, "removed": result.removed}
            assert_are_cases(result.top, cases)
            listed = [row["objective"] for row in result.top]
            assert listed == pytest.approx(values[:count], abs=1e-9)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_the_proof_and_the_runners_up_are_those_of_brute_force(name):
    trials = ("nodes", (None, 5)), ("links", (3,)), ("edges", (1000,)), ("nodes", (8,))
    for seed, (delete, counts) in enumerate(trials):
        assert_agrees_with_brute_force(random_problem(name, delete, seed), counts)


@pytest.mark.parametrize("name", ["pairs", "largest", "supply", "strong-pairs", "hops"])
def test_the_bounds_drop_no_case_of_a_larger_graph(name):
    assert_agrees_with_brute_force(random_problem(name, "nodes", 1, 22, 50), (None, 6))


@pytest.mark.parametrize("huge", [1e9, 1e18 + 0.5])
@pytest.mark.parametrize("name", ["pairs", "largest", "supply"])
def test_one_huge_value_does_not_drown_the_others(name, huge):
    graph = nx.gnm_random_graph(N, 12, seed=3)
    values = [0.1 * (1 + node % 4) if node != 2 else huge for node in range(N)]
    problem = CNP(graph, 3, objective=OBJECTIVES[name], values=values)
    assert_agrees_with_brute_force(problem, (None, 6))


def test_the_bounds_spare_most_of_the_work():
    problem = CNP("lesmis", 4)
    result = critnode.solve(problem, max_evaluations=10**6, seed=1)
    assert result.optimal and result.evaluations < listing.work(problem) / 100
    assert result.explanation.startswith("auto chose listing")
    assert {part.name for part in result.operators} <= {"auto"}
    again = critnode.solve(problem, result.configuration, max_evaluations=10**6, seed=1)
    assert (again.evaluations, again.removed) == (result.evaluations, result.removed)


def test_auto_lists_nothing_if_it_is_told_what_to_use_or_cannot_afford_it():
    told = critnode.solve(CNP("karate", 2), {"name": "auto", "using": "degree"})
    tight = critnode.solve(CNP("karate", 3, objective=ByValue), max_evaluations=50, seed=1)
    assert told.bound is tight.bound is None


def test_single_failures_are_ranked_in_one_pass():
    graph = nx.gnm_random_graph(150, 170, seed=1)
    result = critnode.solve(CNP(graph, 1), max_evaluations=5, top=150)
    expected = sorted((pairs_without(graph, [v]), [v]) for v in graph if graph.degree[v])
    assert [(row["objective"], row["removed"]) for row in result.top] == expected
    assert result.top_complete and result.to_dict()["top"] == result.top


class Sampled(ByValue):
    _is_estimate = True


class Boastful(ByState):
    """Its deltas are twice the true ones."""

    def state(self, deleted):
        state = super().state(deleted)
        state.delta = lambda node, delta=state.delta: 2 * delta(node)
        return state


@pytest.mark.parametrize("top", [None, 3])
@pytest.mark.parametrize("objective", [Sampled, Boastful])
def test_an_estimate_or_a_wrong_state_proves_nothing(objective, top):
    problem = CNP(nx.star_graph(6), 1, objective=objective)
    result = critnode.solve(problem, max_evaluations=100, seed=1, top=top)
    assert result.removed == [0] and result.bound is None and not result.top_complete


@pytest.mark.parametrize("name", ["largest", "supply", "value"])
def test_swaps_find_the_runners_up_without_a_listing(name, monkeypatch):
    monkeypatch.setattr(runners_up, "list_if_cheap", lambda *_: listing.Listed([], False))
    problem = random_problem(name, "links", 2)
    cases = every_case(problem)
    result = critnode.solve(problem, "random", max_evaluations=5000, seed=1, top=4)
    assert_are_cases(result.top, cases)
    assert [row["objective"] for row in result.top] == pytest.approx(sorted(cases.values())[:4])
    assert not result.top_complete


def test_runners_up_of_a_large_budget_repeat_and_keep_the_limit():
    graph = nx.les_miserables_graph()
    limits = {"max_evaluations": 600, "seed": 1, "workers": 2, "top": 5}
    first, again = (critnode.solve(CNP(graph, 16), **limits) for _ in range(2))
    assert first.top == again.top and first.evaluations <= 600 and not first.top_complete
    assert len({frozenset(row["removed"]) for row in first.top}) == 5
    for row in first.top:
        assert row["objective"] == pairs_without(graph, row["removed"]) <= 1.1 * first.objective


def test_where_nothing_does_harm_the_one_case_is_empty():
    result = critnode.solve(CNP(nx.complete_graph(5), 2, delete="edges"), top=3)
    assert result.top == [{"objective": 10, "removed": []}] and result.top_complete


def test_a_result_has_no_top_unless_it_was_asked_for():
    result = critnode.solve(CNP("karate", 1))
    assert result.top is result.top_complete is None and "top" not in result.to_dict()


@pytest.mark.parametrize("top", [0, -1, 2.5, True, "3"])
def test_a_bad_top_is_refused(top):
    with pytest.raises(critnode.CritnodeError, match="top should be a whole number from 1"):
        critnode.solve(CNP("karate", 2), top=top)


@pytest.mark.parametrize("problem", [critnode.CCCNP("karate", 5), Ones()])
def test_top_is_refused_where_there_is_no_budget(problem):
    with pytest.raises(critnode.CritnodeError, match="top does not fit"):
        critnode.solve(problem, top=3)
