"""The gain from deleting each node of a component, by one search for articulation points.

It is the depth-first low-link search of Hopcroft and Tarjan, without recursion.
"""

from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import inner
from .arrays import Counts, Nodes, Reals
from .spans import of_spans
from .terms import Terms, own_term, term


@of_spans
class Cuts(NamedTuple):
    """What `cut_gains` found. All but `position` are indexed by order of discovery."""

    node: Nodes
    gain: Reals  # how much the objective falls if that node is deleted
    largest_left: Reals  # the size of the largest piece that this leaves of the component
    earlier: Reals  # the value of the nodes found before; after the last, the component's size
    position: Nodes  # by node; -1 between searches
    parent: Nodes
    low: Nodes  # the low-link: the earliest node that an edge from this subtree reaches
    detached: Reals  # the value of the subtrees that deleting this node cuts off
    next_edge: Counts  # where the scan of its neighbours resumes


def new_cuts(n: int) -> Cuts:
    node, parent, low = (np.empty(n, np.int32) for _ in range(3))
    gain, largest_left, earlier, detached = (np.empty(n + 1) for _ in range(4))
    position, next_edge = np.full(n, -1, np.int32), np.empty(n, np.int64)
    return Cuts(node, gain, largest_left, earlier, position, parent, low, detached, next_edge)


@inner
def cut_gains(
    offsets: Counts, neighbours: Nodes, terms: Terms, label: Nodes, root: int, cuts: Cuts
) -> int:
    """Fill `cuts` for the component of `root` and return its number of nodes, in O(its edges).

    A negative label marks a deleted node. A deleted root counts as restored.
    """
    root_label = label[root]
    label[root] = 0
    count, here, found, size = 0, -1, root, 0.0
    while found >= 0 or here >= 0:
        if found >= 0:
            cuts.node[count], cuts.position[found] = found, count
            cuts.parent[count], cuts.low[count] = here, count
            cuts.next_edge[count], cuts.earlier[count] = offsets[found], size
            cuts.gain[count] = cuts.largest_left[count] = cuts.detached[count] = 0.0
            size += terms.value[found]
            here, count, found = count, count + 1, -1
        edge, end, low = cuts.next_edge[here], offsets[cuts.node[here] + 1], cuts.low[here]
        while edge < end:
            other = neighbours[edge]
            edge += 1
            if label[other] >= 0:
                if cuts.position[other] < 0:
                    found = other
                    break
                if cuts.position[other] < low:
                    low = cuts.position[other]
        cuts.next_edge[here], cuts.low[here] = edge, low
        if found < 0:
            above = cuts.parent[here]
            if above >= 0 and low >= above:
                below = size - cuts.earlier[here]
                cuts.detached[above] += below
                cuts.gain[above] -= term(terms, below)
                cuts.largest_left[above] = max(cuts.largest_left[above], below)
            elif above >= 0 and low < cuts.low[above]:
                cuts.low[above] = low
            here = above
    cuts.earlier[count], whole = size, term(terms, size)
    for at in range(count):
        value = cuts.earlier[at + 1] - cuts.earlier[at]
        rest = size - value - cuts.detached[at]
        cuts.gain[at] += whole - term(terms, rest) - own_term(terms, value)
        cuts.largest_left[at] = max(cuts.largest_left[at], rest)
        cuts.position[cuts.node[at]] = -1
    label[root] = root_label
    return count
