"""What each deleted node would bring back, alone."""

import numpy as np

from ..framework.compiling.kernels import kernel_no_alloc
from .arrays import Counts, Reals
from .components import Components, restore_delta
from .hops import HopState, pairs_through


def restorations(state: Components) -> tuple[Reals, Reals]:
    """In node order: the size of the component that it would make, and the rise of the total."""
    nodes = np.flatnonzero(state.deleted)
    sizes, rises = np.empty(len(nodes)), np.empty(len(nodes))
    _try_each(state, nodes, sizes, rises)
    return sizes, rises


def hop_restore_costs(state: HopState) -> Counts:
    """In node order, the pairs within the hop limit."""
    nodes = np.flatnonzero(state.deleted)
    _search_around_each(state, nodes)
    return nodes


@kernel_no_alloc
def _try_each(state: Components, nodes: Counts, sizes: Reals, rises: Reals) -> None:
    for at in range(len(nodes)):
        sizes[at], rises[at] = restore_delta(state, nodes[at])


@kernel_no_alloc
def _search_around_each(state: HopState, nodes: Counts) -> None:
    for at in range(len(nodes)):
        nodes[at] = pairs_through(state, nodes[at])
