"""Branch and bound over the sets of a given number of items.

A branch deletes one item, and its later siblings must keep that item, so each set comes up once.
Where the objective has flows, a set gains at most their sum. The items then go by falling flow, and
the branching ends once the next few cannot reach the ranking's bar together.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ...engine.arrays import Counts, Flags, Reals
from .ranking import Ranking
from .scanner import Items

FIRST_BATCH = 16  # of last items, where each takes work of its own; each further one is doubled
_ADDS_BETWEEN_CHECKS = 1024


class Branching:
    """It adds each set that gets below the bar to the ranking, or else hands it to `found`."""

    def __init__(
        self, ranking: Ranking, found: Callable[[Items, float], object] | None = None
    ) -> None:
        self._ranking, self._found, self._scanner = ranking, found, ranking.scanner
        self._shortcuts, self._problem = ranking.scanner.shortcuts, ranking.scanner.problem

    def extend(self, held: Items, more: int, may_go: Flags | None = None) -> None:
        """List the sets of `held` and exactly `more` items, of those that `may_go`."""
        problem, solution = self._problem, self._scanner.solution(held)
        may_go = (problem.affordable if may_go is None else may_go) & ~solution
        self._branch(solution, may_go, problem.limits.budget - problem.cost_of(solution), more)

    def _branch(self, solution: Flags, may_go: Flags, funds: float, more: int) -> None:
        cost = self._problem.cost
        items = may_go.nonzero()[0]
        if "costs" in self._problem.variants or funds < more:
            cheapest = np.sort(cost[items])[: more - 1].sum() if more > 1 else 0
            items = items[cost[items] <= funds - cheapest]
        if len(items) < more:
            return
        may_go = np.zeros(len(may_go), np.bool_)
        may_go[items] = True
        items, flows, least = self._bounded(solution, may_go, items, more)
        if more == 1:
            self._finish(solution, items, least)
            return
        for at in self._promising(solution, items, least, funds, more):
            # To reach the bar, even the set's item of least flow needs more than this.
            needed = least[at] + flows[at + more - 1] - self._ranking.limit
            may_go[items] = flows > needed
            may_go[items[: at + 1]] = False
            solution[items[at]] = True
            self._branch(solution, may_go, funds - cost[items[at]], more - 1)
            solution[items[at]] = False

    def _bounded(
        self, solution: Flags, may_go: Flags, items: Counts, more: int
    ) -> tuple[Counts, Reals, Reals]:
        """The items in order, their flows, and a rising bound on the sets that begin with each."""
        shortcuts = self._shortcuts
        is_one_batch = more == 1 and (shortcuts.is_one_pass or len(items) <= FIRST_BATCH)
        if is_one_batch or not shortcuts.has_flows:
            return items, np.zeros(len(items)), np.full(len(items) - more + 1, -np.inf)
        value, flows = shortcuts.flows(solution, may_go)
        items = items[np.argsort(-flows[items], kind="stable")]
        return items, flows[items], value - np.convolve(flows[items], np.ones(more), "valid")

    def _promising(
        self, solution: Flags, items: Counts, least: Reals, funds: float, more: int
    ) -> Iterator[int]:
        """The places in `items` that are worth a branch, as the bar falls."""
        # The kernel passes over a second item that seems to gain nothing, so it needs sure figures.
        is_sure = not any(self._scanner.doubt(case.objective) for case in self._ranking.cases[:1])
        at, at_once = 0, self._shortcuts.pairs_at_once if more == 2 and is_sure else 0
        while at < (end := int(least.searchsorted(self._ranking.limit))):
            if not at_once:
                self._scanner.charge(0)
                yield at
                at += 1
                continue
            count = min(at_once, end - at)
            limit = self._problem.cost, float(funds)
            lowest = self._shortcuts.least_after_two(solution, items[at:], count, *limit)
            for place in (lowest < self._ranking.limit).nonzero()[0].tolist():
                if lowest[place] < self._ranking.limit:
                    yield at + place
            at += count

    def _finish(self, solution: Flags, items: Counts, least: Reals) -> None:
        scanner, ranking, held = self._scanner, self._ranking, solution.nonzero()[0].tolist()
        at, width = 0, len(items) if self._shortcuts.is_one_pass else FIRST_BATCH
        while at < (end := min(int(least.searchsorted(ranking.limit)), at + width)):
            batch, at, width = items[at:end], end, 2 * width
            values = scanner.values_after(solution, batch)
            if not held and not self._found and ranking.begin_with_singles(batch, values):
                continue
            below = (values < ranking.limit).nonzero()[0]
            if held and len(below) > 2:  # most of them may add nothing to `held`
                before = scanner.value(solution)
                most = before - scanner.slack(before) + scanner.doubt(before)
                below = below[values[below] < most]
            for turn, place in enumerate(below[np.argsort(values[below], kind="stable")], 1):
                if (value := float(values[place])) >= ranking.limit:
                    break
                chosen = tuple(sorted([*held, int(batch[place])]))
                if scanner.doubt(value):
                    value = scanner.value(scanner.solution(chosen))
                (self._found or ranking.add)(chosen, value)
                if not turn % _ADDS_BETWEEN_CHECKS:
                    scanner.charge(0)
