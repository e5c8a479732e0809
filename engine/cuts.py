"""One low-link search that prices the deletion of every node of a component."""

from typing import NamedTuple

import numpy as np

from ..framework.compiled import lean
from .arrays import Counts, Nodes
from .connectivity import pairs_in


class Cuts(NamedTuple):
    """What `price_cuts` found. All but `position` are indexed by order of discovery."""

    node: Nodes
    pairs_left: Counts  # in this component, with that node deleted
    largest_left: Nodes
    position: Nodes  # by node; -1 between searches
    parent: Nodes
    low: Nodes
    detached: Nodes  # nodes below that hang on this one alone
    next_edge: Counts


def new_cuts(n: int) -> Cuts:
    node, largest_left, parent, low, detached = (np.empty(n, np.int32) for _ in range(5))
    pairs_left, next_edge = np.empty(n, np.int64), np.empty(n, np.int64)
    position = np.full(n, -1, np.int32)
    return Cuts(node, pairs_left, largest_left, position, parent, low, detached, next_edge)


@lean
def price_cuts(offsets: Counts, neighbours: Nodes, label: Nodes, root: int, cuts: Cuts) -> int:
    """Fill `cuts` for the component of `root` and return its size, in O(its edges).

    A negative label marks a deleted node. A deleted root counts as restored.
    """
    root_label = label[root]
    label[root] = 0
    count, here, found = 0, -1, root
    while found >= 0 or here >= 0:
        if found >= 0:
            cuts.node[count], cuts.position[found] = found, count
            cuts.parent[count], cuts.low[count] = here, count
            cuts.next_edge[count] = offsets[found]
            cuts.pairs_left[count] = cuts.largest_left[count] = cuts.detached[count] = 0
            here, count, found = count, count + 1, -1
        edge, end, low = cuts.next_edge[here], offsets[cuts.node[here] + 1], cuts.low[here]
        while edge < end:
            other = neighbours[edge]
            edge += 1
            if label[other] >= 0:
                if cuts.position[other] < 0:
                    found = other
                    break
                low = min(low, cuts.position[other])
        cuts.next_edge[here], cuts.low[here] = edge, low
        if found < 0:
            above, below = cuts.parent[here], count - here
            if above >= 0 and low >= above:
                cuts.detached[above] += below
                cuts.pairs_left[above] += pairs_in(below)
                cuts.largest_left[above] = max(cuts.largest_left[above], below)
            elif above >= 0:
                cuts.low[above] = min(cuts.low[above], low)
            here = above
    for at in range(count):
        rest = count - 1 - cuts.detached[at]
        cuts.pairs_left[at] += pairs_in(rest)
        cuts.largest_left[at] = max(cuts.largest_left[at], rest)
        cuts.position[cuts.node[at]] = -1
    label[root] = root_label
    return count
