"""Proofs and runners-up by listing, against scoring every set."""

import itertools

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CNP, Graph
from critnode.problems.objectives.supply import Supply
from own_objectives import ByState, ByValue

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
    for seed, delete in enumerate(["nodes", "links", "edges", "nodes"]):
        counts = [(None, 5), (3,), (1000,), (8,)][seed]
        assert_agrees_with_brute_force(random_problem(name, delete, seed), counts)
