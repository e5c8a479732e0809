"""A removal order that is being improved."""

import numpy as np

from ..engine.arrays import Counts, Flags, Reals
from ..engine.meter import Meter
from ..engine.orders import Course
from ..engine.reordering import reordered
from ..framework import Run, Solution
from ..framework.running.deadline import is_overdue
from ..problems import Dismantling


class Ordering:
    """It holds an order with its course, and charges its work. Once overdue, it changes no more."""

    order: Counts
    course: Course
    slices: Reals

    def __init__(self, run: Run, solution: Solution) -> None:
        assert isinstance(run.problem, Dismantling)
        self.run, self.problem = run, run.problem
        self._meter = Meter(run, self.problem.graph)
        self._hold(self.problem.arranged(solution))

    @property
    def length(self) -> int:
        return len(self.slices)

    @property
    def area(self) -> float:
        return float(self.slices.sum())

    @property
    def cuts(self) -> int:
        """The removals that count, less those at the end that take only lone nodes."""
        counted = self.order[: self.length]
        is_cut = self.course.reach[counted] > self.problem.terms.value[counted]
        return int(np.flatnonzero(is_cut).max(initial=-1)) + 1

    def greedily(
        self, starts: Counts, end: int, noise: float = 0.0, by_size: bool = False
    ) -> "Ordering":
        """Another, in which each stretch from one of `starts` to the next, or `end`, is redone."""
        if is_overdue():
            return self
        problem, bounds = self.problem, np.unique(np.concatenate([[0, end], starts[starts < end]]))
        is_kept = (~np.isin(bounds, starts) | (bounds == end)).astype(np.int64)
        order, steps = reordered(
            problem.graph, problem.terms, problem.cost, self.order, bounds, is_kept,
            self.run.rng, noise, by_size,
        )  # fmt: skip
        self._meter.charge(steps)
        return self if is_overdue() else Ordering(self.run, order)

    def split_at(self, count: int) -> "Ordering":
        """Another, in which the first so many removals and the rest are each ordered greedily."""
        end = self.length if self.problem.least_size else self.problem.removable
        found = self.greedily(np.array([0, count]), max(end, count))
        found.largest_first()
        if not self.run.done:
            by_size = found.greedily(np.array([0]), count, by_size=True)
            by_size.largest_first()
            found.adopt(by_size)
        return found

    def adopt(self, other: "Ordering") -> None:
        """Take the other's way, unless it is worse, between any two states that both pass."""
        if other is self or is_overdue():
            return
        n = len(self.order)
        place = np.empty(n, np.int64)
        place[other.order] = np.arange(n)
        ends = np.flatnonzero(np.maximum.accumulate(place[self.order]) == np.arange(n)) + 1
        lead = np.zeros(n)
        lead[: self.length] = self.slices
        lead[: other.length] -= other.slices
        lengths = np.diff(ends, prepend=0)
        is_taken: Flags = np.repeat(np.add.reduceat(lead, ends - lengths) >= 0, lengths)
        if is_taken.all():
            self.order, self.course, self.slices = other.order, other.course, other.slices
        elif (is_taken & (self.order != other.order)).any():
            self._hold(np.where(is_taken, other.order, self.order))

    def largest_first(self) -> None:
        """Let each removal wait until its component is the largest, where that gains."""
        order, end = self.order, self.problem.removable
        reach = self.course.reach[order[:end]]
        if not is_overdue() and (reach[1:] > reach[:-1]).any():
            turns = np.concatenate([np.argsort(-reach, kind="stable"), np.arange(end, len(order))])
            self.adopt(Ordering(self.run, order[turns]))

    def _hold(self, order: Counts) -> None:
        self.order, self.course = order, self.problem.course(order)
        self.slices = self.problem.slices(order, self.course)
        self.run.spend(1)
