"""Strongly connected components, by Pearce's form of Tarjan's search, without recursion."""

import numpy as np

from ..framework.compiling.kernels import kernel
from .arrays import Counts, Flags, Nodes


@kernel
def strong_components(
    offsets: Counts, head: Nodes, item: Nodes, deleted: Flags, kept: Flags, first: int
) -> Nodes:
    """Each node's component, from 0, or -1 where it is not `kept`. O(n + m).

    The arcs are in CSR form, and one is closed if its `item` is `deleted`. Every open arc leads to
    the same component or a lower one. The search begins at the node `first`, which decides the
    order of the components that no path joins.
    """
    n = len(kept)
    component, low = np.full(n, -1, np.int32), np.zeros(n, np.int32)  # low is 0 until visited
    path, waiting = np.empty(n, np.int32), np.empty(n, np.int32)
    next_arc, is_root = offsets[:-1].copy(), np.ones(n, np.bool_)
    visited = count = waits = 0
    for turn in range(n):
        root = (first + turn) % n
        if low[root] or not kept[root]:
            continue
        visited += 1
        path[0], low[root], depth = root, visited, 0
        while depth >= 0:
            node = path[depth]
            arc = next_arc[node]
            if arc < offsets[node + 1]:
                other = head[arc]
                if not deleted[item[arc]] and component[other] < 0:
                    if not low[other]:  # this arc is looked at again on the way back
                        visited, depth = visited + 1, depth + 1
                        path[depth], low[other] = other, visited
                        continue
                    if low[other] < low[node]:
                        low[node], is_root[node] = low[other], False
                next_arc[node] += 1
                continue
            waiting[waits], waits, depth = node, waits + 1, depth - 1
            if is_root[node]:
                while waits and low[waiting[waits - 1]] >= low[node]:
                    waits -= 1
                    component[waiting[waits]] = count
                count += 1
    return component
