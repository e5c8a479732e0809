"""Islands keep their populations, and exchange members as they are told."""

import threading

import numpy as np
import pytest

from critnode import CNP, CritnodeError, Member, Operator, Problem, Score, Strategy, slot, solve


class Number(Problem):
    """A solution is a number in binary, and is worth that number."""

    size = 16

    def evaluate(self, solution):
        return Score(int(solution @ 2 ** np.arange(16)))


class Settler(Strategy):
    """Founds the members `first` to `first` + 2, and from then on only says whom it has."""

    first: int = 0

    def search(self, run, start):
        for number in range(self.first + len(run.population), self.first + 3):
            solution = (number >> np.arange(16) & 1).astype(bool)
            run.population.append(Member(solution, run.evaluate(solution)))
        run.memory["turns"] = run.memory.get("turns", 0) + 1
        has = sorted(member.score.objective for member in run.population)
        run.record(first=self.first, has=has, turns=run.memory["turns"], workers=run.workers)


def settled(workers=3, **parameters):
    of = [Settler(first=first) for first in (10, 20, 30)]
    strategy = {"name": "islands", "of": of, "epochs": 2, **parameters}
    log = solve(Number(), strategy, max_evaluations=100, seed=1, workers=workers).log
    last = {row["first"]: row for row in log if "has" in row}
    return [last[first] for first in (10, 20, 30)]


@pytest.mark.parametrize(
    ("parameters", "populations"),
    [
        ({"migrants": 0}, [[10, 11, 12], [20, 21, 22], [30, 31, 32]]),
        ({}, [[10, 11, 12], [10, 20, 21], [20, 30, 31]]),
        ({"migrants": 2}, [[10, 11, 12], [10, 11, 20], [20, 21, 30]]),
        ({"topology": "star"}, [[10, 11, 12], [10, 20, 21], [10, 30, 31]]),
        ({"topology": "complete"}, [[10, 11, 12], [10, 20, 21], [10, 20, 30]]),
        ({"topology": [[0, 2]]}, [[10, 11, 12], [20, 21, 22], [10, 30, 31]]),
        (
            {"selection": lambda members, *_: 1, "replacement": lambda members, child, *_: 2},
            [[10, 11, 31], [11, 20, 21], [21, 30, 31]],
        ),
    ],
)
@pytest.mark.parametrize("workers", [1, 3])
def test_migrants_follow_the_rule_and_the_topology(parameters, populations, workers):
    assert [row["has"] for row in settled(workers, **parameters)] == populations


@pytest.mark.parametrize("workers", [1, 2, 3, 6])
def test_each_island_has_its_epochs_and_its_own_memory_on_any_number_of_workers(workers):
    rows = settled(workers, epochs=6, topology="random")
    assert [(row["turns"], row["workers"]) for row in rows] == [(6, max(workers // 3, 1))] * 3


def test_three_islands_keep_two_workers_busy():
    both = threading.Barrier(2, timeout=60)

    class Meets(Strategy):
        def search(self, run, start):
            run.record(arrived=both.wait())
            run.evaluate(np.ones(16, bool))

    strategy = {"name": "islands", "of": [Meets] * 3, "epochs": 4}
    log = solve(Number(), strategy, max_evaluations=100, workers=2).log
    assert sum("arrived" in row for row in log) == 12


@pytest.mark.parametrize("topology", [[[0, 3]], [[1, 1]], [[-1, 0]], "rign"])
def test_a_topology_that_cannot_be_is_refused(topology):
    with pytest.raises(CritnodeError, match="topology"):
        settled(topology=topology)


@pytest.mark.parametrize(
    "island",
    [
        {"name": "ga"},
        {"name": "ga", "encoding": "random-key", "penalty": 50},
        {"name": "pymoo-ga"},
        {"name": "memetic", "effort": 5, "patience": 1000},
    ],
    ids=str,
)
@pytest.mark.parametrize("around", [None, "pipeline", "portfolio"])
def test_a_population_is_founded_once_however_many_epochs_there_are(island, around):
    founded = []

    def founder(problem, rng):
        founded.append(1)
        return problem.from_keys(rng.random(problem.size))

    island = island | {"population": 6, "construct": founder}
    if around:
        island = {"name": around, **({"steps": island} if around == "pipeline" else {"of": island})}
        island |= {"turns": 2} if around == "portfolio" else {}
    strategy = {"name": "islands", "of": [island], "epochs": 4}
    result = solve(CNP("lesmis", 12), strategy, max_evaluations=120, seed=1, workers=1)
    assert 2 <= len(founded) <= 6
    sizes = [row["members"] for row in result.log if "epoch" in row]
    assert sizes == sorted(sizes) and (around == "portfolio" or sizes[-1] >= len(founded))


@pytest.mark.parametrize("name", ["ga", "brkga", "memetic", "grasp", "auto"])
def test_a_strategy_of_ones_own_takes_over_a_population_with_true_scores(name):
    problem, members = CNP("lesmis", 12), []

    class Heir(Strategy):
        inner: Operator = slot("strategy", name)

        def search(self, run, start):
            self.inner(run, stop=run.share(1), population=members)

    result = solve(problem, Heir(), max_evaluations=2000 if name == "grasp" else 300, seed=1)
    assert len(members) > 1 and members[0].score.objective >= result.objective
    assert all(problem.evaluate(member.solution) == member.score for member in members)


def test_a_strategy_in_a_slot_does_not_see_its_callers_population():
    strategy = {"name": "ga", "population": 4, "improve": Settler(first=7)}
    log = solve(Number(), strategy, max_evaluations=40, seed=1).log
    assert {tuple(row["has"]) for row in log if "has" in row} == {(7, 8, 9)}
