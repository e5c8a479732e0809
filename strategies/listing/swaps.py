"""Good cases without a proof: those that a few exchanges lead to from the cases so far."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import combinations, count

import numpy as np

from ...engine.arrays import Counts, Flags, Reals
from .branching import Branching
from .ranking import Case, Ranking
from .scanner import Items

# Where each item takes work of its own, a set is first completed by so many likely ones. Each
# later round tries this factor more.
_FIRST_WIDTH, _WIDENING = 16, 4


class Swaps:
    """Best first: it takes an item out of a case, and tries each other item in its place."""

    def __init__(self, ranking: Ranking) -> None:
        self._ranking, self._scanner = ranking, ranking.scanner
        self._branching = Branching(ranking, self.add)
        # The round, the objective without the item, a tie-break, the case, and the item or None.
        self._queue: list[tuple[int, float, int, Items, int | None]] = []
        self._turns, self._tried = count(), set[tuple[int, int]]()

    def add(self, items: Items, value: float) -> None:
        """Enter a set without its idle items, and plan the exchanges that start from it."""
        if entered := self._ranking.add_trimmed(items, value):
            self._plan(*entered)

    def descend(self) -> None:
        """Until no exchange of one item leads to a new case."""
        if not self._ranking.cases:
            self._complete((), 0)
        while self._queue:
            stage, value, _, items, out = heappop(self._queue)
            held = tuple(item for item in items if item != out)
            if (key := (stage, hash(held))) in self._tried:
                continue
            self._tried.add(key)
            if self._complete(held, stage):
                heappush(self._queue, (stage + 1, value, next(self._turns), items, out))
            self.add(held, value)

    def _plan(self, case: Case, effects: Reals) -> None:
        for out, effect in [(None, 0.0), *zip(case.items, effects.tolist(), strict=True)]:
            heappush(self._queue, (0, case.objective + effect, next(self._turns), case.items, out))

    def _complete(self, held: Items, stage: int) -> bool:
        """Try the items of one round as additions to `held`. Returns whether any are left."""
        self._branching.extend(held, 1)
        return False
