"""Merge the nodes that lie on the same side of the largest optimal cut.

Three rules say that if one node is in X, then so is another:

- An arc from v to u costs more than the budget: u implies v.
- v has no negative weight, and its arc to u costs at least as much as its arcs from all but u. Then
  adding v to an X that holds u raises no cost: u implies v.
- There are no capacities, and u dominates v: u implies v. An arc from v to u is then never cut.

Nodes that imply each other are merged. With equal costs, that folds the trees and the chains.
"""

import numpy as np

from ...engine.arrays import Counts, Nodes
from ...engine.flows import paired
from ...engine.reach import DominatorTree, dominator_tree
from .model import Digraph

_DISTRICTS = 200


def reduced(arcs: Digraph, budget: float, has_capacities: bool) -> tuple[Digraph, list[Nodes]]:
    """One round of the rules, and the best districts: the nodes that one of them dominates."""
    count = len(arcs.weight)
    implied, districts = [], []
    if not has_capacities:
        tree = dominator_tree(count, arcs.tail, arcs.head, np.arange(count) == count - 1)
        first, end = tree.ranges()
        begins = first[arcs.tail]
        is_backward = (first[arcs.head] <= begins) & (begins < end[arcs.head])
        kept = (end[arcs.tail] > 0) & ~is_backward
        arcs = arcs._replace(tail=arcs.tail[kept], head=arcs.head[kept], cost=arcs.cost[kept])
        below, unreached = tree.order[2:], np.flatnonzero(end == 0).astype(np.int32)
        root = np.full_like(unreached, count - 1)  # they have no weight and no arcs by now
        implied += [(tree.parent[below], below), (root, unreached), (unreached, root)]
        districts = _districts(arcs, tree, first, end, budget)
    implied.append(_never_cut(arcs, budget))
    group = _groups(count, *map(np.concatenate, zip(*implied, strict=True)))
    inside = (np.unique(group[nodes]) for nodes in districts)
    return arcs.merged(group), [nodes[nodes != group[-1]] for nodes in inside]


def _never_cut(arcs: Digraph, budget: float) -> tuple[Nodes, Nodes]:
    """The heads and the tails of the arcs that the first two rules spare."""
    count = len(arcs.weight)
    offsets, head, twin, cost = paired(count, arcs.tail, arcs.head, arcs.cost)
    tail = np.repeat(np.arange(count, dtype=np.int32), np.diff(offsets))
    inward = np.bincount(arcs.head, arcs.cost, count).astype(np.float64)
    inward[arcs.weight < 0] = inward[-1] = np.inf
    is_spared = (cost > budget) | ((cost > 0) & (cost + cost[twin] >= inward[tail]))
    return head[is_spared], tail[is_spared]


def _groups(count: int, tail: Nodes, head: Nodes) -> Nodes:
    """The strong components, numbered so that the last node's is the last."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    matrix = csr_array((np.ones(len(tail)), (tail, head)), shape=(count, count))
    found, group = connected_components(matrix, connection="strong")
    return np.asarray((group + (found - 1 - group[-1])) % found, np.int32)


def _districts(
    arcs: Digraph, tree: DominatorTree, first: Nodes, end: Nodes, budget: float
) -> list[Nodes]:
    """Those of most weight for their cost, until they hold as many nodes as the graph."""
    cost = np.bincount(arcs.head, arcs.cost, len(first))
    tops: Counts = np.flatnonzero((end - first > 1) & (cost > 0) & (cost <= budget))
    tops = tops[np.argsort(-tree.sums(arcs.weight)[tops] / cost[tops], kind="stable")[:_DISTRICTS]]
    tops = tops[np.cumsum((end - first)[tops]) <= len(first)]
    preorder = np.empty(len(first), np.int32)
    preorder[first[tree.order[1:]]] = tree.order[1:]
    return [preorder[first[top] : end[top]] for top in tops.tolist()]
