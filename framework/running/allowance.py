"""The side of `Run` that tells a search what it has spent, and what it may still spend."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import Self

from ..problem import Problem
from ..stop import Stop
from .budget import Budget
from .scope import Scope


class Allowance:
    problem: Problem
    stop: Stop
    _budget: Budget
    _scope: Scope
    _parent: Self | None

    @property
    def seconds(self) -> float:
        """The time since this run began, not counting compilation."""
        return self._budget.seconds

    @property
    def evaluations(self) -> int:
        """The evaluations that this run has spent, with those of the runs inside it."""
        return self._budget.evaluations

    @property
    def progress(self) -> float:
        """The share of this run's own time or evaluations that is spent, from 0 to 1.

        With both limits it is the larger share. With neither it stays 0, even if an enclosing run
        has a limit; `child(share(1))` makes that limit a run's own.
        """
        return self._budget.progress

    @property
    def is_timed(self) -> bool:
        """Whether the clock steers the search, so that its result need not repeat."""
        return self._budget.seconds_left < inf and self._budget.is_paced_by_time

    @property
    def stagnation(self) -> int | None:
        """The tightest stagnation rule on this problem, here or in an enclosing run, or None.

        It is the number of evaluations without a new best after which the search ends.
        """
        return min((stop.stagnation for stop in self._stops() if stop.stagnation), default=None)

    @property
    def left(self) -> Stop:
        """What is left of each limit: `share(1)`, with what a stagnation rule still allows."""
        patience = min(run._budget.patience_left for run in self._alike())
        return replace(self.share(1), stagnation=max(int(patience), 1) if patience < inf else None)

    @property
    def evaluations_left(self) -> float:
        """How many more evaluations the limits allow; infinite if there is no limit.

        Under a time limit, it is an estimate from the pace so far.
        """
        left = self.share(1)
        seconds = left.time_limit if self._budget.is_paced_by_time else None
        by_time = (seconds or inf) * (self.evaluations + 1) / (self.seconds or 1e-9)
        return min(by_time, left.max_evaluations or inf)

    def allowance(self, wanted: int) -> int:
        """Return how many of `wanted` evaluations may still be made, from 0 to `wanted`.

        Only limits on evaluations count here, so check `done` as well.
        """
        return self._budget.allowance(wanted)

    def share(self, fraction: float, at_most: int | None = None) -> Stop:
        """Return a `Stop` for a `fraction` of the time and the evaluations that are left.

        `at_most` caps its evaluations. Pass it to `child`, or as a slot's `stop`. If neither time
        nor evaluations are limited, and `at_most` is None, it has no limit either.
        """
        return self._budget.share(fraction, at_most)

    def resolved(self, stop: Stop) -> Stop:
        """`stop` with its `share` turned into limits: that part of the running strategy's."""
        return self._scope.resolved(stop, self.problem.evaluation_share)

    def reserve(self, seconds: float) -> None:
        """End the search so many `seconds` before its time limit, to leave time for finishing."""
        self._budget.reserve = seconds

    def _stops(self) -> Iterator[Stop]:
        """The rules on this problem, here and in the enclosing runs."""
        return (run.stop for run in self._alike())

    def _alike(self) -> Iterator[Self]:
        """This run and those around it that have the same problem."""
        run: Self | None = self
        while run:
            if run.problem is self.problem:
                yield run
            run = run._parent
