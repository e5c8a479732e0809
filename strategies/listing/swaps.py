"""Good cases without a proof: those that a few exchanges lead to from the cases so far."""

from heapq import heappop, heappush
from itertools import combinations

import numpy as np

from ...engine.arrays import Flags, Reals
from ...framework.running.run import BudgetSpent
from .branching import FIRST_BATCH, Branching
from .ranking import Ranking
from .scanner import Items

_WIDENING = 4  # where each item takes work of its own, a round tries so many times the last's
_MOST_EXCHANGED = 3


class Swaps:
    """Best first: it takes an item out of a case, and tries the other items in its place."""

    def __init__(self, ranking: Ranking) -> None:
        self._ranking, self._scanner = ranking, ranking.scanner
        self._branching = Branching(ranking, self.add)
        # The round, the objective without the item, the item or -1 for none, and its case.
        self._queue: list[tuple[int, float, int, Items]] = []
        self._tried = set[tuple[int, str, int]]()  # by hash, as a case may have thousands of items

    def add(self, items: Items, value: float) -> None:
        """Enter a set without its idle items, and plan the exchanges that start from it.

        Once the limits leave no time to look for those, a set may still take an empty place.
        """
        ranking = self._ranking
        try:
            entered = ranking.add_trimmed(items, value)
        except BudgetSpent:
            if ranking.is_full:
                raise
            ranking.add(items, value)
            return
        if entered:
            (value, items), effects = entered
            for out, effect in zip((-1, *items), (0, *effects.tolist()), strict=True):
                heappush(self._queue, (0, value + effect, out, items))

    def descend(self, *, is_brief: bool = False, until_full: bool = False) -> None:
        """Until no exchange of one item gives a new case. `is_brief` tries the likeliest alone."""
        if not self._ranking.cases:
            heappush(self._queue, (0, self._scanner.intact, -1, ()))
        while self._queue and not (until_full and self._ranking.is_full):
            stage, value, out, items = heappop(self._queue)
            if items and items not in self._ranking:
                continue
            held = tuple(item for item in items if item != out)
            if self._is_new(held, "round", stage):
                if self._try_round(held, stage) and not is_brief:
                    heappush(self._queue, (stage + 1, value, out, items))
                if value < self._ranking.limit and held not in self._ranking:
                    self.add(held, self._scanner.value(self._scanner.solution(held)))

    def widen(self) -> None:
        """Exchange two items at once, and then three, for cuts whose single items gain nothing."""
        for count in range(2, _MOST_EXCHANGED + 1):
            while items := self._next_to_widen(count):
                for held in combinations(items, max(len(items) - count, 0)):
                    if items not in self._ranking:
                        break
                    self._scanner.charge(0)
                    if self._is_new(held, "add", count):
                        self._branching.extend(held, count)
                        self.descend()

    def _next_to_widen(self, count: int) -> Items:
        sets = (case.items for case in self._ranking.cases)
        return next((items for items in sets if self._is_new(items, "take out", count)), ())

    def _try_round(self, held: Items, stage: int) -> bool:
        """Try the items of one round as an addition to `held`. Returns whether more are left."""
        scanner, problem = self._scanner, self._scanner.problem
        scanner.charge(0)
        solution = scanner.solution(held)
        funds = problem.limits.budget - problem.cost_of(solution)
        may_go = problem.affordable & ~solution & (problem.cost <= funds)
        items, end = may_go.nonzero()[0], FIRST_BATCH * _WIDENING**stage
        if scanner.shortcuts.is_one_pass or len(items) <= FIRST_BATCH:
            end = len(items)
        else:
            items = items[np.argsort(-self._promise(solution)[items], kind="stable")]
            may_go[items[end:]] = may_go[items[: end // _WIDENING if stage else 0]] = False
        self._branching.extend(held, 1, may_go)
        return bool(end < len(items))

    def _promise(self, solution: Flags) -> Reals:
        """The objective's gains, or else the degrees."""
        problem = self._scanner.problem
        if "gains" in problem.capabilities:
            self._scanner.charge(1)
            return problem.gains(solution)
        graph = problem.graph  # an edge counts by the degrees of its ends
        degrees = graph.to_scipy() @ graph.degrees if problem.items.first else graph.degrees
        return np.asarray(degrees, np.float64)

    def _is_new(self, items: Items, step: str, number: int) -> bool:
        """Whether that step of that number has not begun from these items before."""
        key = hash(items), step, number
        is_new = key not in self._tried
        self._tried.add(key)
        return is_new
