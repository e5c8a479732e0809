"""Which nodes the roots of a directed graph reach, and which nodes every such path must pass."""

from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import as_int64, inner, kernel_no_alloc
from .arrays import Counts, Flags, Nodes, Reals


def reached(offsets: Counts, head: Nodes, item: Nodes, deleted: Flags, roots: Flags) -> Flags:
    """The `roots` and all that they reach along CSR arcs whose `item` is not `deleted`."""
    seen, queue = roots.copy(), np.empty(len(roots), np.int32)
    first = np.flatnonzero(roots)
    queue[: len(first)] = first
    _spread(offsets, head, item, deleted, seen, queue, len(first))
    return seen


@kernel_no_alloc
def _spread(
    offsets: Counts, head: Nodes, item: Nodes, deleted: Flags, seen: Flags, queue: Nodes, end: int
) -> None:
    at = 0
    while at < end:
        for arc in range(offsets[queue[at]], offsets[queue[at] + 1]):
            if not seen[head[arc]] and not deleted[item[arc]]:
                seen[head[arc]], queue[end] = True, head[arc]
                end += 1
        at += 1


class DominatorTree(NamedTuple):
    """Node u dominates v if every path from the roots to v passes u.

    The tree hangs from an added node, whose number is the count of the others.
    """

    order: Nodes  # the nodes that are reached, each after its parent; the added one is first
    parent: Nodes  # by node, its immediate dominator; -1 if it is not reached

    def sums(self, amounts: Reals) -> Reals:
        """For each node, the amounts of all that it dominates, with its own; 0 if not reached."""
        sums: Reals = np.append(amounts, 0.0) * (self.parent >= 0)
        _add_up(self.order, self.parent, sums)
        return sums[:-1]

    def ranges(self) -> tuple[Nodes, Nodes]:
        """In a preorder of the tree, where each node's subtree begins and ends.

        Both are 0 for a node that is not reached.
        """
        size, first = self.sums(np.ones(len(self.parent) - 1)), np.zeros(len(self.parent))
        _number(self.order, self.parent, size, first, np.zeros_like(first))
        return first[:-1].astype(np.int32), (first[:-1] + size).astype(np.int32)


class _Forest(NamedTuple):
    """Lengauer and Tarjan's arrays, by node."""

    number: Nodes  # in the depth-first search
    semi: Nodes  # the number of its semidominator
    ancestor: Nodes  # in the forest of finished nodes, whose paths are compressed
    least: Nodes  # the node of least `semi` on the path up to that
    bucket: Nodes  # the first node whose semidominator it is
    next_in_bucket: Nodes
    stack: Nodes


def dominator_tree(count: int, tail: Nodes, head: Nodes, roots: Flags) -> DominatorTree:
    """For `count` nodes and the arcs from `tail` to `head`, in O(m log n)."""
    from scipy.sparse import csr_array

    first = np.flatnonzero(roots).astype(np.int32)
    ends = np.append(tail, np.full_like(first, count)), np.append(head, first)
    out = csr_array((np.ones(len(ends[0]), np.bool_), ends), shape=(count + 1, count + 1))
    into = out.tocsc()
    onward = out.indptr.astype(np.int64), out.indices.astype(np.int32, copy=False)
    backward = into.indptr.astype(np.int64), into.indices.astype(np.int32, copy=False)
    return dominators_along(*onward, *backward)


def dominators_along(offsets: Counts, head: Nodes, back: Counts, tail: Nodes) -> DominatorTree:
    """From the last node, for the arcs in CSR form: those out of each node, and those into it."""
    order, parent, *arrays = np.full((2 + len(_Forest._fields), len(offsets) - 1), -1, np.int32)
    forest = _Forest(*arrays)
    order = order[: _search(offsets, head, offsets.copy(), order, parent, forest.number)]
    _dominate(back, tail, order, parent, forest)
    return DominatorTree(order.copy(), parent.copy())


@kernel_no_alloc
def _search(
    offsets: Counts, head: Nodes, cursor: Counts, order: Nodes, parent: Nodes, number: Nodes
) -> int:
    """Number the nodes depth first from the last one. Returns how many it reaches."""
    node, count = len(parent) - 1, 1
    order[0], number[node] = node, 0
    while node >= 0:
        if cursor[node] == offsets[node + 1]:
            node = as_int64(parent[node])
            continue
        other = as_int64(head[cursor[node]])
        cursor[node] += 1
        if number[other] < 0:
            order[count], number[other], parent[other] = other, count, node
            node, count = other, count + 1
    return count


@kernel_no_alloc
def _dominate(offsets: Counts, tail: Nodes, order: Nodes, parent: Nodes, forest: _Forest) -> None:
    """Turn each `parent` of the search into the immediate dominator."""
    semi = forest.semi
    for at in range(len(order)):
        semi[order[at]], forest.least[order[at]] = at, order[at]
    for at in range(len(order) - 1, 0, -1):
        node = order[at]
        for arc in range(offsets[node], offsets[node + 1]):
            if forest.number[tail[arc]] >= 0:
                semi[node] = min(semi[node], semi[_least_above(forest, tail[arc])])
        owner, above = order[semi[node]], parent[node]
        forest.next_in_bucket[node], forest.bucket[owner] = forest.bucket[owner], node
        forest.ancestor[node] = above
        while forest.bucket[above] >= 0:
            waiting = forest.bucket[above]
            forest.bucket[above] = forest.next_in_bucket[waiting]
            least = _least_above(forest, waiting)
            parent[waiting] = least if semi[least] < semi[waiting] else above
    for at in range(1, len(order)):
        node = order[at]
        if parent[node] != order[semi[node]]:
            parent[node] = parent[parent[node]]


@inner
def _least_above(forest: _Forest, node: np.int32) -> np.int32:
    """The node of least `semi` on the path to the root of its tree, which is left out."""
    ancestor, least, depth, upper = forest.ancestor, forest.least, 0, node
    while ancestor[upper] >= 0 and ancestor[ancestor[upper]] >= 0:
        forest.stack[depth], upper = upper, ancestor[upper]
        depth += 1
    for at in range(depth - 1, -1, -1):
        lower = forest.stack[at]
        if forest.semi[least[ancestor[lower]]] < forest.semi[least[lower]]:
            least[lower] = least[ancestor[lower]]
        ancestor[lower] = ancestor[ancestor[lower]]
    found: np.int32 = least[node]
    return found


@kernel_no_alloc
def _add_up(order: Nodes, parent: Nodes, sums: Reals) -> None:
    for at in range(len(order) - 1, 0, -1):
        sums[parent[order[at]]] += sums[order[at]]


@kernel_no_alloc
def _number(order: Nodes, parent: Nodes, size: Reals, first: Reals, free: Reals) -> None:
    for at in range(1, len(order)):
        node = order[at]
        first[node] = free[parent[node]]
        free[parent[node]] += size[node]
        free[node] = first[node] + 1
