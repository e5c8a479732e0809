"""Which parts have a hand in what a run finds."""

from collections.abc import Iterator
from contextlib import contextmanager

from . import clock
from .budget import Budget
from .monitor import Monitor

_Key = tuple[str, str]  # a part's kind and name


class Credit:
    """A part has a hand while it works, and from then to the next evaluation."""

    def __init__(self, budget: Budget, monitor: Monitor, outer: "Credit | None" = None) -> None:
        self._budget, self._monitor, self._outer = budget, monitor, outer
        self._active: list[_Key] = []
        self._finished: set[_Key] = set()

    @property
    def is_within_part(self) -> bool:
        return bool(self._active or (self._outer and self._outer.is_within_part))

    def makers(self) -> Iterator[_Key]:
        yield from (*self._active, *self._finished)
        if self._outer:
            yield from self._outer.makers()

    def settle(self) -> None:
        self._finished.clear()

    @contextmanager
    def given_to(self, key: _Key) -> Iterator[None]:
        started, spent = clock.now(), self._budget.evaluations
        self._active.append(key)
        try:
            yield
        finally:
            self._active.pop()
            if self._budget.evaluations > spent:
                self.settle()
            self._finished.add(key)
            with self._monitor.lock:
                statistics = self._monitor.statistics(*key)
                statistics.calls += 1
                statistics.seconds += clock.now() - started
