"""Which parts have a hand in what a run finds."""

from collections.abc import Iterator

from . import clock
from .budget import Budget
from .monitor import Monitor, OperatorStatistics

_Key = tuple[str, str]  # a part's kind and name


class Credit:
    """A part has a hand while it works, and from then to the next evaluation."""

    def __init__(self, budget: Budget, monitor: Monitor, outer: "Credit | None" = None) -> None:
        self._budget, self._monitor, self._outer = budget, monitor, outer
        self.owner: str | None = None  # the strategy that has this run, outside any slot
        self._active: list[_Key] = []
        self._finished: set[_Key] = set()

    @property
    def is_within_part(self) -> bool:
        return bool(self._active or (self._outer and self._outer.is_within_part))

    @property
    def writer(self) -> str:
        """The name of the innermost part at work."""
        if self._active:
            return self._active[-1][1]
        return self.owner or (self._outer.writer if self._outer else "")

    def makers(self) -> Iterator[_Key]:
        yield from (*self._active, *self._finished)
        if self._outer:
            yield from self._outer.makers()

    def settle(self) -> None:
        self._finished.clear()

    def begin(self, key: _Key) -> tuple[float, int]:
        """A part starts to work. What this gives is for `end`."""
        self._active.append(key)
        return clock.now(), self._budget.evaluations

    def end(self, began: tuple[float, int]) -> OperatorStatistics:
        key = self._active.pop()
        if self._budget.evaluations > began[1]:
            self._finished.clear()
        self._finished.add(key)
        seconds = clock.now() - began[0]
        statistics = self._monitor.operators.get(key) or self._monitor.statistics(*key)
        with self._monitor.lock:
            statistics.calls += 1
            statistics.seconds += seconds
        return statistics
