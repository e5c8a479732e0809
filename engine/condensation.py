"""The strong components that a restored item would join, found on the graph of the components.

They are those that the item reaches, and that reach it. Most such paths pass the largest component,
the *hub*. Its ancestors and descendants are found once, so an item's searches can stop there.
"""

from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import as_int64, inner, kernel_no_alloc
from .arrays import Counts, Flags, Nodes, Reals
from .reach import reached


class _Way(NamedTuple):
    """The arcs in one direction, in CSR form: a row for each component, then one for each item."""

    offsets: Counts
    head: Nodes
    beyond_hub: Flags  # whether the hub leads there
    seen_from: Nodes  # the last item whose search got there
    queue: Nodes


def joined(sizes: Reals, tail: Nodes, head: Nodes, items: int) -> tuple[Reals, Reals]:
    """For each item, the sum of the `sizes` of the components that it joins, and of their squares.

    The arcs run between components, and to and from the items, which are numbered after them.
    """
    sums, squares = np.zeros((2, items))
    if len(sizes):
        hub = int(sizes.argmax())
        ways = (_way(*ends, len(sizes), items, hub) for ends in ((tail, head), (head, tail)))
        _sum_joined(*ways, sizes, hub, sums, squares)
    return sums, squares


def _way(tail: Nodes, head: Nodes, components: int, items: int, hub: int) -> _Way:
    from scipy.sparse import csr_array

    count, kept = components + items, (head < components) & (tail != head)
    arcs = csr_array((np.ones(kept.sum(), np.bool_), (tail[kept], head[kept])), (count, count))
    offsets, head = arcs.indptr.astype(np.int64), arcs.indices.astype(np.int32)
    beyond_hub = reached(offsets, head, head, np.zeros(count, np.bool_), np.arange(count) == hub)
    return _Way(offsets, head, beyond_hub, np.full(count, -1, np.int32), np.empty(count, np.int32))


@inner
def _search(way: _Way, item: int, hub: int) -> int:
    """Queue the item and what it reaches short of passing the hub. Gives their number."""
    way.queue[0], at, end = item, 0, 1
    while at < end:
        node, at = as_int64(way.queue[at]), at + 1
        for arc in range(way.offsets[node], way.offsets[node + (node != hub)]):
            if way.seen_from[way.head[arc]] != item:
                way.seen_from[way.head[arc]], way.queue[end] = item, way.head[arc]
                end += 1
    return end


@inner
def _leads_to(way: _Way, item: int, hub: int, node: int) -> bool:
    is_direct = way.seen_from[node] == item
    return bool(is_direct or (way.seen_from[hub] == item and way.beyond_hub[node]))


@kernel_no_alloc
def _sum_joined(out: _Way, into: _Way, sizes: Reals, hub: int, sums: Reals, squares: Reals) -> None:
    for place in range(len(sums)):
        item = len(sizes) + place
        ahead, behind = _search(out, item, hub), _search(into, item, hub)
        for at in range(1, ahead):
            node = as_int64(out.queue[at])
            if _leads_to(into, item, hub, node):
                sums[place] += sizes[node]
                squares[place] += sizes[node] ** 2
        for at in range(1, behind):
            node = as_int64(into.queue[at])
            if out.seen_from[node] != item and _leads_to(out, item, hub, node):
                sums[place] += sizes[node]
                squares[place] += sizes[node] ** 2
