"""A node's followers: the neighbours whose closed neighbourhood lies inside its own.

They can change block along with it and need no further deletion, which lets a clique cross a
separator in one move.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ...engine.arrays import Counts, Nodes
from ...framework.compiling.kernels import kernel_no_alloc
from ...graphs import Graph

_MOST_DEGREE = 64  # of a follower; it keeps the search for them linear on dense graphs


class Followers(NamedTuple):
    neighbours: Nodes  # the graph's, reordered so that each node's followers come first
    counts: Nodes


_known: WeakKeyDictionary[Graph, Followers] = WeakKeyDictionary()


def followers_in(graph: Graph) -> Followers:
    """The followers of every node, found once for each graph."""
    if graph not in _known:
        neighbours, counts = graph.neighbours.copy(), np.zeros(graph.node_count, np.int32)
        _find(graph.offsets, graph.neighbours, neighbours, counts, np.full_like(counts, -1))
        _known[graph] = Followers(neighbours, counts)
    return _known[graph]


@kernel_no_alloc
def _find(offsets: Counts, neighbours: Nodes, ordered: Nodes, count: Nodes, near: Nodes) -> None:
    for node in range(len(count)):
        first, end = offsets[node], offsets[node + 1]
        near[node] = node
        for edge in range(first, end):
            near[neighbours[edge]] = node
        for edge in range(first, end):
            other = ordered[edge]
            at, last = offsets[other], offsets[other + 1]
            if last - at <= min(end - first, _MOST_DEGREE):
                while at < last and near[neighbours[at]] == node:
                    at += 1
                if at == last:
                    ordered[edge], ordered[first + count[node]] = (
                        ordered[first + count[node]],
                        other,
                    )
                    count[node] += 1
