"""A set of deletions with the distances from some roots, which give the delta of each flip."""

from math import sqrt

import numpy as np

from ...engine.arrays import Counts, Flags, Reals
from ...engine.meter import Meter
from ...engine.path_sums import PathSums
from ...engine.paths import COMMIT, FRESH, KEEP, TRY, new_scratch
from ...framework import Run
from ...framework.running.run import BudgetSpent
from ...problems.objectives.distances import DistanceObjective

MOST_DISTANCES = 16_000_000  # that one table keeps, at 8 bytes each
_LEAST_ROWS = 24  # that it may keep on any network
_FRESH_COST = 10  # about how much dearer a delta is where the rows are not kept
_CALL_STEPS = 3000  # what the Python around a kernel call counts as
_STEPS_BETWEEN_CHECKS = 30_000
_FIRST_HEAT, _HEAT_GROWTH = 16, 4  # the coverage in each heat of a race
_DOUBT = 1.6  # over the root of the coverage: the share by which a heat may underrate a gain


def metered_sums(run: Run, objective: DistanceObjective) -> PathSums:
    """Searches that are charged to `run`, and that raise BudgetSpent once it is done."""
    meter, pending = Meter(run, objective.steps), 0

    def charge(steps: int) -> None:
        nonlocal pending
        pending += steps + _CALL_STEPS
        sums.steps += _CALL_STEPS
        if pending >= _STEPS_BETWEEN_CHECKS:
            meter.charge(pending)
            pending = 0
            if run.done:
                raise BudgetSpent

    sums = PathSums(objective.roads, charge)
    return sums


class Table:
    """About `coverage` roots reach each node; its deltas are exact if that takes all of them.

    It keeps their rows if they fit. Under a short limit on a large network they would be mostly
    blank, so it then searches anew from the roots around each item.
    """

    def __init__(
        self, objective: DistanceObjective, sums: PathSums, run: Run, start: Flags, coverage: float
    ) -> None:
        self.deleted, self._sums = start.copy(), sums
        most_rows = max(MOST_DISTANCES // len(sums.roads.zone), _LEAST_ROWS)
        most_kept = most_rows * objective.reach
        is_kept = objective.reach == 1 or most_kept >= min(
            coverage / _FRESH_COST, objective.root_count * objective.reach
        )
        if not is_kept:
            coverage = max(coverage / _FRESH_COST, _LEAST_ROWS)
        elif objective.roots_for(coverage) > most_rows:
            coverage = min(most_kept, (objective.root_count // 2 - 1) * objective.reach)
        self.is_exact = objective.roots_for(coverage) == objective.root_count
        self._roots = objective.sample(coverage, run.rng, sums)
        self._all, self._reach = np.arange(len(self._roots.node)), objective.reach
        self._kept = new_scratch(sums.roads, len(self._all)) if is_kept else None
        if self._kept:
            sums.survey(self._roots, self.deleted, self._all, mode=KEEP, kept=self._kept)

    def deltas(self, items: Counts) -> Reals:
        """Of flipping each of them alone."""
        return self._survey(self._near(items), items)

    def flip(self, item: int) -> None:
        if self._kept:
            self._survey(self._all, np.array([item], np.int64), COMMIT)
        self.deleted[item] ^= True

    def move_to(self, deleted: Flags) -> None:
        for item in np.flatnonzero(deleted != self.deleted).tolist():
            self.flip(item)

    def restore(self, item: int) -> float:
        """Flip a deleted item, and give the delta."""
        items = np.array([item], np.int64)
        rise = self._survey(self._near(items), items, COMMIT)[0]
        self.deleted[item] = False
        return float(rise)

    def best_of(self, items: Counts, price: Reals, needed: float) -> tuple[int, float] | None:
        """The item of the highest gain for its `price`, with that gain.

        The items race over ever more roots. One drops out once it is well behind the leader, or
        behind the `needed` gain for its price; if all do, the answer is None.
        """
        roots, gains = self._near(items), np.zeros(len(items))
        done, coverage, count = 0, _FIRST_HEAT, len(self._all)
        while 2 * (end := int(coverage / self._reach)) < count:
            gains -= self._survey(roots[slice(*roots.searchsorted((done, end)))], items)
            merit, trust = gains / price * (count / end), 1 - _DOUBT / sqrt(coverage)
            # Untapered, a heat tends to miss the few roots beside an item, with half of its gain.
            stays = merit >= max(merit.max(), needed) * trust / (2 - self._roots.is_tapered)
            if not stays.any():
                return None
            items, price, gains = items[stays], price[stays], gains[stays]
            done, coverage = end, coverage * _HEAT_GROWTH
            if not self._kept:
                roots = self._near(items)
        gains -= self._survey(roots[roots.searchsorted(done) :], items)
        best = (gains / price).argmax()
        return int(items[best]), float(gains[best])

    def _near(self, items: Counts) -> Counts:
        return self._all if self._kept else self._sums.roots_near(self._roots, self.deleted, items)

    def _survey(self, chosen: Counts, items: Counts, mode: int = TRY) -> Reals:
        mode = mode if self._kept else FRESH
        return self._sums.survey(self._roots, self.deleted, chosen, items, mode, self._kept)
