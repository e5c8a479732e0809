"""What flipping each node would do to the sum of the terms, were it the only one."""

import numpy as np

from ..framework.compiling.kernels import kernel_no_alloc
from .arrays import Counts, Reals
from .components import Components, cut_gains_at, restore_delta


def restorations(state: Components) -> tuple[Reals, Reals]:
    """For the deleted nodes in order: the size of the component that each would make; its delta."""
    nodes = np.flatnonzero(state.deleted)
    sizes, deltas = np.empty(len(nodes)), np.empty(len(nodes))
    _try_each(state, nodes, sizes, deltas)
    return sizes, deltas


def deletion_gains(state: Components) -> Reals:
    """For every node, by how much deleting it would lower the sum; 0 if it is deleted. O(n + m)."""
    gains = np.where(state.deleted, 0.0, np.nan)
    _fill_gains(state, gains)
    return gains


@kernel_no_alloc
def _try_each(state: Components, nodes: Counts, sizes: Reals, deltas: Reals) -> None:
    for at in range(len(nodes)):
        sizes[at], deltas[at] = restore_delta(state, nodes[at])


@kernel_no_alloc
def _fill_gains(state: Components, gains: Reals) -> None:
    for root in range(len(gains)):
        if np.isnan(gains[root]):
            for at in range(cut_gains_at(state, root)):
                gains[state.cuts.node[at]] = state.cuts.gain[at]
