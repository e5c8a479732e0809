"""The rows of the packing program: cliques that cover the edges, and then the protected nodes."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from ...engine.arrays import Counts, Nodes
from ...framework.compiling.kernels import as_int64, inner, kernel_no_alloc
from ...graphs import Graph
from ...problems import DeletionProblem
from .columns import Columns


def rows_by_node(problem: DeletionProblem) -> Any:
    """A sparse matrix of nodes by rows."""
    alone = eye_array(problem.size, format="csr")[np.flatnonzero(problem.protected)]
    return csr_array(vstack([clique_cover(problem.graph), alone]).T)


def distinct_rows(rows: Any, columns: Columns, problem: DeletionProblem) -> Any:
    """Without the cliques that meet the same `columns` as another, which are most."""
    meets = csr_array((columns.nodes @ rows).T)
    meets.data[:] = 1
    meets.sort_indices()
    cliques = rows.shape[1] - int(problem.protected.sum())
    # Sums of the plain keys would be equal wherever the components have the same union.
    _, needed = np.unique((meets @ np.sqrt(columns.keys))[:cliques], return_index=True)
    return rows[:, np.append(np.sort(needed), np.arange(cliques, rows.shape[1]))]


def clique_cover(graph: Graph) -> Any:
    """A sparse matrix of cliques by nodes. Each edge and each node lies within a clique."""
    members = np.empty(len(graph.neighbours) + graph.node_count, np.int32)
    starts, covered = np.zeros(len(members) + 1, np.int64), np.zeros(len(members), np.int32)
    count = _cover(graph.offsets, graph.neighbours, covered, members, starts)
    members, starts = members[: starts[count]], starts[: count + 1]
    return csr_array((np.ones(len(members)), members, starts), (count, graph.node_count))


@kernel_no_alloc
def _cover(
    offsets: Counts, neighbours: Nodes, covered: Nodes, members: Nodes, starts: Counts
) -> int:
    """Grow a clique greedily from each edge that none covers yet. Returns their number.

    Each edge is taken at its end of lower degree, so a hub's neighbours are seldom scanned.
    `members` has room for two nodes for each edge, and a clique stops growing before it uses more.
    """
    count = end = room = 0
    for node in range(len(offsets) - 1):
        first, last = offsets[node], offsets[node + 1]
        if first == last:
            members[end], end, count = node, end + 1, count + 1
            starts[count] = end
        for edge in range(first, last):
            other = as_int64(neighbours[edge])
            if covered[edge] or offsets[other + 1] - offsets[other] < last - first:
                continue
            begin, members[end], members[end + 1] = end, node, other
            end, covered[edge] = end + 2, 1
            covered[_arc(offsets, neighbours, other, node)] = 1
            for shift in range(1, last - first):
                third = as_int64(neighbours[first + (edge - first + shift) % (last - first)])
                at = begin + 1
                while at < end and _arc(offsets, neighbours, third, as_int64(members[at])) >= 0:
                    at += 1
                if at < end:
                    continue
                for at in range(begin, end):
                    arc = _arc(offsets, neighbours, third, as_int64(members[at]))
                    room += 2 * (not covered[arc])
                if room:
                    for at in range(begin, end):
                        member = as_int64(members[at])
                        covered[_arc(offsets, neighbours, third, member)] = 1
                        covered[_arc(offsets, neighbours, member, third)] = 1
                    members[end], end, room = third, end + 1, room - 1
            count += 1
            starts[count] = end
    return count


@inner
def _arc(offsets: Counts, neighbours: Nodes, tail: int, head: int) -> int:
    """The place of `head` among the sorted neighbours of `tail`, or -1."""
    low, high = offsets[tail], offsets[tail + 1]
    while low < high:
        middle = (low + high) // 2
        if neighbours[middle] < head:
            low = middle + 1
        else:
            high = middle
    return as_int64(low if low < offsets[tail + 1] and neighbours[low] == head else -1)
