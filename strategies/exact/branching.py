"""Which node to branch on: by pseudo-costs, which a short trial gives a first value."""

import numpy as np

from ...engine.arrays import Flags, Reals
from ...framework import Run
from .relaxation import Relaxation
from .rows import TOLERANCE

_MOST_TRIALS = 8  # at one branching; trying each node twice did not pay
_TRIAL_ITERATIONS = 60


class Branching:
    """Row 0 of each table is for keeping a node, row 1 for deleting it."""

    def __init__(self, relaxation: Relaxation, run: Run) -> None:
        self._relaxation, self._run = relaxation, run
        self._gains = np.zeros((2, relaxation.core.size))
        self._seen = np.zeros((2, relaxation.core.size))

    def learn(self, node: int, deleting: bool, value: float, gain: float) -> None:
        """Note that fixing a node whose v was `value` raised the bound by `gain`."""
        moved = 1 - value if deleting else value
        if moved > TOLERANCE:
            self._gains[int(deleting), node] += max(gain, 0) / moved
            self._seen[int(deleting), node] += 1

    def choose(
        self, deleted: Flags, free: Flags, values: Reals, bound: float, cutoff: float
    ) -> int:
        partial = np.flatnonzero(free & (np.minimum(values, 1 - values) > TOLERANCE))
        if not len(partial):  # only rounding keeps the branch open
            return int(np.argmax(free * (1 + values)))
        ranked = partial[np.argsort(-self._scores(values)[partial], kind="stable")]
        untried = ranked[self._seen[:, ranked].min(axis=0) == 0]
        for node in untried[:_MOST_TRIALS].tolist():
            for deleting in (False, True):
                if self._run.done:
                    return int(node)
                self._relaxation.fix(*fixed(deleted, free, node, deleting))
                reached = self._relaxation.solve(cutoff, _TRIAL_ITERATIONS).bound
                self.learn(node, deleting, values[node], min(reached, cutoff) - bound)
        return int(partial[np.argmax(self._scores(values)[partial])])

    def _scores(self, values: Reals) -> Reals:
        """The product of the two expected gains. A node never tried is taken as average."""
        average = (self._gains.sum(axis=1) + TOLERANCE) / np.maximum(self._seen.sum(axis=1), 1)
        own = self._gains / np.maximum(self._seen, 1)
        rates = np.where(self._seen > 0, own, average[:, np.newaxis]) / average.max()
        scores: Reals = (np.array([values, 1 - values]) * rates + TOLERANCE).prod(axis=0)
        return scores


def fixed(deleted: Flags, free: Flags, node: int, deleting: bool) -> tuple[Flags, Flags]:
    deleted, free = deleted.copy(), free.copy()
    deleted[node], free[node] = deleting, False
    return deleted, free
