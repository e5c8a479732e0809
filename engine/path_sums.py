"""The Python side of `paths` and `detours`: sums over roots, in kernel calls that stay short."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .arrays import Counts, Flags, Reals
from .detours import Tree, add_gains, new_tree
from .paths import FRESH, Roads, Roots, Scratch, new_scratch, reach, survey

NO_ITEMS: Counts = np.zeros(0, np.int64)
_STEPS_IN_A_CALL = 3_000_000  # kernels have no clock, and Ctrl-C waits for them
_ROUNDING = 1e-9


class PathSums:
    """The searches of one thread. It counts their `steps`.

    After each kernel call, `charge` is given its steps, and may raise to end the work.
    """

    def __init__(self, roads: Roads, charge: Callable[[int], None] | None = None) -> None:
        self.roads, self.steps, self._charge = roads, 0, charge
        self._work, self._distances = new_scratch(roads), np.empty(len(roads.zone))

    def survey(
        self,
        roots: Roots,
        deleted: Flags,
        chosen: Counts,
        items: Counts = NO_ITEMS,
        mode: int = FRESH,
        kept: Scratch | None = None,
        totals: Reals | None = None,
    ) -> Reals:
        """The delta of flipping each of `items` alone, over the `chosen` roots.

        Any `mode` but FRESH uses the rows of `kept`. `totals` gets the sum of each chosen root.
        """
        deltas, work = np.zeros(len(items)), kept or self._work
        totals = np.empty(len(roots.node)) if totals is None else totals
        while len(chosen):
            done, steps = survey(
                self.roads, roots, deleted, work, chosen, mode, items, deltas, totals,
                _STEPS_IN_A_CALL,
            )  # fmt: skip
            chosen = chosen[done:]
            self._count(steps)
        return deltas

    def gains(self, roots: Roots, deleted: Flags) -> tuple[Reals, Reals]:
        """For each item, the flow through it and an estimate of its gain."""
        flows, estimates = np.zeros((2, len(deleted)))
        chosen = np.arange(len(roots.node))
        while len(chosen):
            done, steps = add_gains(
                self.roads, roots, deleted, self._work, self._tree, chosen, flows, estimates,
                _STEPS_IN_A_CALL,
            )  # fmt: skip
            chosen = chosen[done:]
            self._count(steps)
        return flows, estimates

    def reach(self, deleted: Flags, root: int, side: int = 0) -> tuple[Counts, Reals]:
        """The nodes within the limit of the node `root`, and their distances."""
        starts, distances = np.array([root], np.int64), self._distances
        reached, steps = reach(self.roads, deleted, self._work, starts, side, distances)
        self._count(steps)
        return self._work.order[:reached].astype(np.int64), distances[:reached].copy()

    def roots_near(self, roots: Roots, deleted: Flags, items: Counts) -> Counts:
        """The roots, in rising order, whose sums may depend on any of `items`."""
        roads, count = self.roads, len(roots.node)
        if roads.limit == np.inf or not len(items):
            return np.arange(count if len(items) else 0)
        deleted, is_near = deleted.copy(), np.zeros((2, len(roads.zone)), np.bool_)
        deleted[items] = False
        starts = roads.ends.reshape(-1, 2)[items].ravel().astype(np.int64)
        # Summed from the other end, a length may round the other way.
        roads = roads._replace(limit=roads.limit * (1 + _ROUNDING))
        for side in range(1 + roots.side.max(initial=0)):
            reached, steps = reach(roads, deleted, self._work, starts, 1 - side, self._distances)
            is_near[side, self._work.order[:reached]] = True
            self._count(steps)
        return np.flatnonzero(is_near[roots.side, roots.node])

    @cached_property
    def _tree(self) -> Tree:
        return new_tree(len(self.roads.zone))

    def _count(self, steps: int) -> None:
        self.steps += steps
        if self._charge:
            self._charge(steps)
