"""What flipping each node would do to the sum of the terms, were it the only one."""

from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import kernel_no_alloc
from ..graphs import Graph
from .arrays import Counts, Nodes, Reals
from .components import Components, cut_gains_at, restore_delta


def restorations(state: Components) -> tuple[Reals, Reals]:
    """For the deleted nodes in order: the size of the component that each would make; its delta."""
    nodes = np.flatnonzero(state.deleted)
    sizes, deltas = np.empty(len(nodes)), np.empty(len(nodes))
    _try_each(state, nodes, sizes, deltas)
    return sizes, deltas


class Joins(NamedTuple):
    """What each deleted node would join if it alone came back. They are numbered in order."""

    value: Reals  # by deleted node
    node: Counts  # with `size`: a row for each component beside a deleted node
    size: Reals
    largest: float  # of all components


def joins_in(graph: Graph, component: Nodes, value: Reals) -> Joins:
    """With the true sizes, where a state has rounded ones. `component` is -1 where deleted."""
    is_kept, nodes = component >= 0, np.flatnonzero(component < 0)
    sizes = np.bincount(component[is_kept], value[is_kept]).astype(np.float64)
    beside = component[graph.neighbours_of_all(nodes)]
    rows = np.repeat(np.arange(len(nodes)), graph.degrees[nodes]) << 32 | beside
    rows = np.sort(rows[beside >= 0])
    rows = rows[np.diff(rows, prepend=-1) != 0]
    return Joins(value[nodes], rows >> 32, sizes[rows & 0xFFFFFFFF], float(sizes.max(initial=0)))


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
