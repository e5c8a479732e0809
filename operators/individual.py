"""Members of a population, as selection and replacement see them, and how far apart they are."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from deap import base

from ..framework import Member, Run, Solution

_Member = TypeVar("_Member", bound=Member)


class Fitness(base.Fitness):  # type: ignore[misc]
    """Violation, then objective, both minimised. As everywhere in DEAP, greater is better."""

    weights = (-1.0, -1.0)


@dataclass(frozen=True, eq=False)
class Individual(Member):
    """A member of a population, in the form that DEAP's tools expect."""

    fitness: Fitness = field(init=False, repr=False)

    def __post_init__(self) -> None:
        vars(self)["fitness"] = fitness = object.__new__(Fitness)  # its own checks are slow
        fitness.wvalues = -float(self.score.violation), -float(self.score.objective)

    def __len__(self) -> int:
        return len(self.solution)


class Population(list[Individual]):
    """A list that finds its worst member and any clone at once, while only its items are set."""

    def __init__(self, members: Iterable[Individual]) -> None:
        super().__init__(members)
        self._marks = [hash(member.solution.tobytes()) for member in self]
        self._values = [member.fitness.wvalues for member in self]
        self._worst: int | None = None

    def __setitem__(self, place: Any, member: Any) -> None:
        super().__setitem__(place, member)
        self._marks[place] = hash(member.solution.tobytes())
        self._values[place], self._worst = member.fitness.wvalues, None

    def worst(self) -> int:
        if self._worst is None:
            self._worst = self._values.index(min(self._values))
        return self._worst

    def has_clone(self, child: Individual) -> bool:
        content = child.solution.tobytes()
        if (mark := hash(content)) not in self._marks:
            return False
        return self[self._marks.index(mark)].solution.tobytes() == content


def as_individual(member: Member) -> Individual:
    return member if isinstance(member, Individual) else Individual(member.solution, member.score)


def fittest(members: Iterable[_Member], count: int) -> list[_Member]:
    """At most `count` members, the best first."""
    return sorted(members, key=lambda member: member.score)[:count]


def as_population(members: Sequence[Individual]) -> Population:
    return members if type(members) is Population else Population(members)


def nearest_before(solutions: Solution) -> list[float]:
    """For each row but the first, the distance to the nearest earlier one."""
    rows, apart = _comparable(solutions)
    return [float(apart(rows[:at], rows[at]).sum(axis=1).min()) for at in range(1, len(rows))]


def nearest_to_last(solutions: Solution) -> int:
    """The index of the earlier row that is nearest to the last."""
    rows, apart = _comparable(solutions)
    return int(apart(rows[:-1], rows[-1]).sum(axis=1).argmin())


def _comparable(solutions: Solution) -> tuple[Solution, Callable[[Solution, Solution], Any]]:
    """The rows, and a function that gives the terms of their distance.

    A distance is the positions that differ, or for reals the sum of the differences.
    """
    if solutions.dtype.kind == "b":  # 64 at a time
        packed = np.packbits(solutions, axis=1)
        words = np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8))).view(np.uint64)
        return words, lambda rows, one: np.bitwise_count(rows ^ one)
    if solutions.dtype.kind == "f":
        return solutions, lambda rows, one: np.abs(rows - one)
    return solutions, np.not_equal


def diversity(solutions: Solution) -> float:
    """The mean distance between two rows, for each position."""
    count, size = len(solutions), int(solutions.shape[1])
    if count < 2 or not size:
        return 0.0
    pairs = count * (count - 1) // 2 * size
    if solutions.dtype.kind == "b":
        ones = solutions.sum(axis=0)
        return float(ones @ (count - ones)) / pairs
    ordered, rank = np.sort(solutions, axis=0), np.arange(count)[:, np.newaxis]
    if solutions.dtype.kind == "f":
        return float((ordered * (2 * rank - count + 1)).sum()) / pairs
    # A value differs from all those before the first of its equals.
    firsts = rank[1:] * (ordered[1:] != ordered[:-1])
    return float(np.maximum.accumulate(firsts).sum()) / pairs


def record_population(
    run: Run, generation: int, population: Sequence[Member], **more: float
) -> None:
    objectives = [member.score.objective for member in population]
    run.record(
        generation=generation,
        best=min(objectives),
        mean=float(np.mean(objectives)),
        worst=max(objectives),
        diversity=diversity(np.array([member.solution for member in population])),
        **more,
    )
