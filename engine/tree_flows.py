"""Bounds on what deletions can gain, from trees of paths.

Fix one path for each pair that is connected, or for each node that a root reaches. The *flow* of a
node is the worth of the paths that hold it. What keeps its path stays connected, so a set of
deletions gains at most the sum of its flows.
"""

import numpy as np

from ..framework.compiling.kernels import kernel
from .arrays import Counts, Flags, Nodes, Reals


@kernel
def forest_flows(
    offsets: Counts,
    head: Nodes,
    value: Reals,
    deleted: Flags,
    may_go: Flags,
    roots: Counts,
    of_pairs: bool,
    flows: Reals,
) -> float:
    """Fill `flows` with the value of each node's subtree, or `of_pairs`, the pairs through it.

    A tree grows along the CSR arcs from each of the `roots` that no earlier tree has reached. Its
    paths hold as few nodes that `may_go` as they can, which keeps their flows low.
    Returns the greatest value of a tree, or `of_pairs`, the pairs in all. O(n + m).
    """
    n, total = len(deleted), 0.0
    seen, below = deleted.copy(), value.copy()
    deque = np.empty(2 * n + 1, np.int32)
    order, parent = np.empty(n, np.int32), np.empty(n, np.int32)
    for node in range(n):
        flows[node] = 0.0
    for root in roots:
        if seen[root]:
            continue
        front, back, count = n, n + 1, 0
        deque[front], seen[root] = root, True
        while front < back:
            node = order[count] = deque[front]
            front, count = front + 1, count + 1
            for arc in range(offsets[node], offsets[node + 1]):
                other = head[arc]
                if not seen[other]:
                    seen[other], parent[other] = True, node
                    if may_go[other]:
                        deque[back], back = other, back + 1
                    else:
                        deque[front - 1], front = other, front - 1
        for at in range(count - 1, 0, -1):
            node = order[at]
            meeting = below[node] * below[parent[node]]  # pairs whose paths turn at the parent
            flows[parent[node]] += meeting
            total += meeting * of_pairs
            below[parent[node]] += below[node]
        for at in range(count):
            node = order[at]
            leaving = below[node] * (below[root] - below[node])
            flows[node] = flows[node] + leaving if of_pairs else below[node]
        total = total if of_pairs else max(total, below[root])
    return total


@kernel
def add_ball_flows(
    offsets: Counts,
    head: Nodes,
    value: Reals,
    deleted: Flags,
    radius: int,
    first: int,
    most_steps: int,
    flows: Reals,
) -> tuple[int, int, float]:
    """Add to `flows` the ordered pairs that are at most `radius` arcs apart, root by root.

    It begins at the root `first`, and ends after about `most_steps`. Returns the next root, the
    steps and the pairs.
    """
    n, steps, pairs, root = len(deleted), 0, 0.0, first
    depth, below = np.empty(n, np.int32), np.empty(n)
    order, parent = np.empty(n, np.int32), np.empty(n, np.int32)
    for node in range(n):
        depth[node] = -1
    while root < n and steps < most_steps:
        if not deleted[root] and value[root]:
            order[0], depth[root], below[root], front, count = root, 0, 0.0, 0, 1
            while front < count and depth[order[front]] < radius:
                node, front = order[front], front + 1
                steps += 1 + offsets[node + 1] - offsets[node]
                for arc in range(offsets[node], offsets[node + 1]):
                    other = head[arc]
                    if depth[other] < 0 and not deleted[other]:
                        depth[other], parent[other] = depth[node] + 1, node
                        order[count], below[other] = other, value[root] * value[other]
                        count += 1
            for at in range(count - 1, -1, -1):
                node, depth[order[at]] = order[at], -1
                flows[node] += below[node]
                if at:
                    below[parent[node]] += below[node]
            pairs += below[root]
        root += 1
    return root, steps, pairs
