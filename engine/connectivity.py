"""How connected a graph is with some nodes deleted, from scratch."""

from typing import NamedTuple

import numpy as np

from ..framework.compiled import inline, kernel, wide
from ..graphs import Graph
from .arrays import Counts, Flags, Nodes


class Connectivity(NamedTuple):
    pairs: int
    largest: int
    components: int
    excess: int  # nodes above the size cap, summed over the components


def connectivity(graph: Graph, deleted: Flags, size_cap: int = 0) -> Connectivity:
    return Connectivity(*_measure(graph.offsets, graph.neighbours, deleted, size_cap))


@inline
def pairs_in(size: int) -> int:
    return wide(size) * (size - 1) >> 1


@kernel
def _measure(
    offsets: Counts, neighbours: Nodes, deleted: Flags, size_cap: int
) -> tuple[int, int, int, int]:
    seen = deleted.copy()
    queue = np.empty(len(seen) + 1, np.int32)
    pairs = largest = components = excess = 0
    for root in range(len(seen)):
        if seen[root]:
            continue
        seen[root] = True
        queue[0] = root
        head, size = 0, 1
        while head < size:
            node = queue[head]
            head += 1
            for edge in range(offsets[node], offsets[node + 1]):
                # No branch: whether a neighbour is new cannot be predicted.
                other = neighbours[edge]
                queue[size] = other
                size += not seen[other]
                seen[other] = True
        pairs += pairs_in(size)
        largest = max(largest, size)
        components += 1
        excess += max(size - size_cap, 0)
    return pairs, largest, components, excess
