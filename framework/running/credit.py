"""Which operators and strategies are credited with a new best solution."""

from collections.abc import Iterator
from typing import Protocol

from . import clock
from .budget import Budget
from .monitor import Identity, Monitor, OperatorStatistics


class _Part(Protocol):
    @property
    def _identity(self) -> Identity: ...


class Credit:
    """Tracks the parts that are running, or have just run, in one run.

    A part is credited with a new best if it is still running, or ran since the previous evaluation.
    """

    def __init__(self, budget: Budget, monitor: Monitor, outer: "Credit | None" = None) -> None:
        self._budget, self._monitor, self._outer = budget, monitor, outer
        self.owner: str | None = None  # the top-level strategy, which is in no slot
        self._active: list[_Part] = []  # the running parts, from the outermost
        self._finished: set[Identity] = set()  # those that returned since the previous evaluation

    @property
    def is_within_part(self) -> bool:
        """Whether a part in a slot is running, here or in an outer run."""
        return bool(self._active or (self._outer and self._outer.is_within_part))

    @property
    def innermost(self) -> _Part | None:
        """The running part, or None for the top-level strategy."""
        if self._active:
            return self._active[-1]
        return self._outer.innermost if self._outer else None

    @property
    def writer(self) -> str:
        """The name of the innermost running part, which the log's rows are filed under."""
        if self._active:
            return self._active[-1]._identity[1]
        return self.owner or (self._outer.writer if self._outer else "")

    def makers(self) -> Iterator[Identity]:
        """The parts to credit with a solution that is scored now, perhaps with repeats."""
        yield from (*(part._identity for part in self._active), *self._finished)
        if self._outer:
            yield from self._outer.makers()

    def settle(self) -> None:
        """A solution has been scored, so the parts that have returned get no further credit."""
        self._finished.clear()

    def begin(self, part: _Part) -> tuple[float, int]:
        """Note that a part starts. Returns the time and the evaluations so far, for `end`."""
        self._active.append(part)
        return clock.now(), self._budget.evaluations

    def end(self, began: tuple[float, int]) -> OperatorStatistics:
        """Note that the innermost part has returned. Counts the call; returns its statistics."""
        key = self._active.pop()._identity
        if self._budget.evaluations > began[1]:
            self._finished.clear()
        self._finished.add(key)
        seconds = clock.now() - began[0]
        statistics = self._monitor.operators.get(key) or self._monitor.statistics(key)
        with self._monitor.lock:
            statistics.calls += 1
            statistics.seconds += seconds
        return statistics
