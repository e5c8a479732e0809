"""The public checks: every built-in passes, and each kind of fault is caught."""

import random
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import (
    CCCNP,
    CNP,
    CritnodeError,
    PluginError,
    Score,
    TradeOff,
    check_operator,
    check_problem,
)
from critnode.framework import build
from critnode.framework.registry import entries
from critnode.framework.registry.kinds import KINDS
from support import Ones, Reach, built_in_strategies


class Sorting(critnode.Problem):
    size, encoding = 6, critnode.Permutation()

    def evaluate(self, solution):
        return critnode.Score(int(np.abs(solution - np.arange(6)).sum()))


GRAPH = nx.disjoint_union(nx.florentine_families_graph(), nx.empty_graph(1))
PROBLEMS = {
    "cnp": lambda: CNP(GRAPH, 3),
    "costs": lambda: CNP(GRAPH, 8, costs="degree", protect=[1]),
    "hops": lambda: CNP(GRAPH, 3, hops=2),
    "cc-cnp": lambda: CCCNP(GRAPH, 3, protect=[1]),
    "total pairs": lambda: CCCNP(GRAPH, max_total_pairs=9, costs="degree"),
    "trade-off": lambda: TradeOff(GRAPH, 4),
    "largest": lambda: CNP(GRAPH, 3, objective="largest", values="degree"),
    "components": lambda: CNP(GRAPH, 3, objective="components"),
    "edges": lambda: CNP(GRAPH, 4, delete="edges", objective=lambda size: size**1.5),
    "cc-cnp of edges": lambda: CCCNP(GRAPH, 7.5, delete="edges", values="degree"),
    "supply": lambda: CNP(GRAPH, 2, objective={"name": "supply", "sources": [1]}, delete="links"),
    "strong pairs": lambda: CNP(nx.DiGraph(GRAPH), 3, objective="strong-pairs"),
    "efficiency": lambda: CNP(GRAPH, 2, objective="efficiency"),
    "measure": lambda: Reach(GRAPH, 3),
    "no graph": Ones,
    "defence": lambda: critnode.Defence(GRAPH, 1, harden=1),
    "permutation": Sorting,
    "order": lambda: critnode.Dismantling(GRAPH, 0.2, costs="degree", protect=[1]),
    "order of edges": lambda: critnode.Dismantling(GRAPH, delete="edges", objective="pairs"),
}
REQUIRED = {
    ("mutation", "deap"): {"operator": "mutFlipBit", "options": {"indpb": 0.2}},
    ("crossover", "deap"): {"operator": "cxTwoPoint"},
    ("selection", "deap"): {"operator": "selRandom"},
    ("mutation", "pymoo"): {"operator": "BitflipMutation"},
    ("crossover", "pymoo"): {"operator": "TwoPointCrossover"},
}
STEPS = [(entry.kind, entry.name) for entry in entries() if KINDS[entry.kind].inputs is not None]
STRATEGIES = built_in_strategies()


def fitting(kind, spec, encoding=None):
    for make in PROBLEMS.values():
        with suppress(CritnodeError):
            problem = make()
            held = build("encoding", encoding).fitted(problem) if encoding else problem.encoding
            build(kind, spec).fitted(problem, held.form(problem))
            yield problem


@pytest.mark.parametrize(("kind", "name"), STEPS)
def test_every_built_in_operator_passes_on_each_problem_that_it_fits(kind, name):
    spec = {"name": name, **REQUIRED.get((kind, name), {})}
    encoding = build(kind, spec).entry.encoding
    encoding = None if encoding == "vector" else encoding
    problems = list(fitting(kind, spec, encoding))
    assert problems
    for problem in problems:
        check_operator(kind, spec, problem, encoding)


@pytest.mark.parametrize("name", STRATEGIES)
def test_every_built_in_strategy_passes(name):
    check_operator("strategy", STRATEGIES[name], next(fitting("strategy", STRATEGIES[name])))


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_built_in_problem_passes(name):
    check_problem(PROBLEMS[name]())


def protects(solution, problem, rng):
    problem.protected[rng.integers(problem.size)] = True
    return solution


def relabels(solution, problem, rng):
    problem.graph.labels[0] = "first"
    return solution


def sorts(population, problem, rng):
    population.sort(key=lambda member: member.score)
    return 0


def overwrites(population, child, problem, rng):
    population[0].solution[:] = child.solution


def reuses(solution, problem, rng, *, _buffer=np.zeros(16, bool)):  # noqa: B008
    _buffer[:] = solution
    return _buffer


def draws_from_numpy(solution, problem, rng):
    return np.random.permutation(solution)  # noqa: NPY002


def needs_a_one(solution, problem, rng):
    solution[rng.choice(np.flatnonzero(solution))] = False
    return solution


@pytest.mark.parametrize(
    ("kind", "operator", "fault"),
    [
        ("mutation", lambda s, problem, rng: s[1:], "expected an array of 16 bool"),
        ("selection", lambda p, problem, rng: p[0], "expected an index"),
        ("mutation", needs_a_one, r"'needs-a-one' raised ValueError.*test_checking.py, line"),
        ("mutation", protects, "'protects' changed problem.protected"),
        ("mutation", relabels, r"changed problem.graph.labels\[0\]"),
        ("selection", sorts, r"changed population\[\d\]"),
        ("replacement", overwrites, r"changed population\[0\].solution"),
        ("mutation", reuses, "changed an array that it had returned"),
        ("mutation", draws_from_numpy, "two results for one seed"),
        ("selection", lambda p, problem, rng: random.randrange(len(p)), "two results"),
        ("construct", lambda problem, rng: np.random.default_rng().random(16) < 0.5, "two results"),
        ("repair", lambda s, problem, rng: s, "left a violation of 13"),
        ("improve", lambda s, problem, rng: ~s, "expected no worse"),
    ],
)
def test_a_faulty_operator_is_caught(kind, operator, fault):
    with pytest.raises(PluginError, match=fault):
        check_operator(kind, operator, CNP(GRAPH, 3))


def test_keys_must_stay_in_range():
    with pytest.raises(PluginError, match="outside the range"):
        check_operator("mutation", lambda keys, problem, rng: keys + 0.5, Ones(), "random-key")


def test_an_operator_may_change_the_solution_it_is_given_and_a_problem_may_keep_a_cache():
    class Caching(Ones):
        def evaluate(self, solution):
            self._last = solution.tobytes()
            return super().evaluate(solution)

    def in_place(solution, problem, rng):
        rng.shuffle(solution)
        problem.evaluate(solution)
        return solution

    check_operator("mutation", in_place, Caching())


def test_a_kind_that_is_no_operator_is_refused():
    with pytest.raises(CritnodeError, match="did you mean 'mutation'"):
        check_operator("mutator", "bit-flip", Ones())


@pytest.mark.parametrize(
    ("members", "fault"),
    [
        ({"size": None}, "has the size None"),
        ({"evaluate": lambda self, s: s.sum()}, "expected a Score"),
        ({"evaluate": lambda self, s: Score(1 / int(s.sum()))}, "raised ZeroDivisionError"),
        ({"evaluate": lambda self, s: Score(s.sort() or 1)}, "changed the solution"),
        ({"evaluate": lambda self, s: Score(random.random())}, "two scores for one solution"),
        ({"floor": 1}, "below its floor"),
        ({"describe": lambda self, s: s.tolist()}, "from describe; expected a dict"),
        ({"from_keys": lambda self, keys: keys}, "from from_keys; expected a solution"),
        ({"plain_answer": lambda self: [0]}, "from plain_answer; expected a solution"),
        (
            {"plain_answer": lambda self: [0] * self.size, "evaluate": lambda *_: Score(0, 1)},
            "infeasible plain_answer",
        ),
    ],
)
def test_a_faulty_problem_is_caught(members, fault):
    with pytest.raises(PluginError, match=f"problem 'faulty' .*{fault}"):
        check_problem(type("Faulty", (Ones,), members)())
