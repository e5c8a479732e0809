"""Maximum flows and minimum cuts with real capacities, by push-relabel in short waves.

Each node has a `need`: positive where it still wants flow, and negative where it has some to spare.
A wave finds each node's distance from spare flow, and then passes all need towards it, from the
furthest node inwards. Distances never fall, and that of a node whose need got stuck rises, so the
waves end. Then the nodes that spare flow cannot reach are the largest set X that maximises

    the first needs within X - the capacities of the arcs into X.

Needs may be changed between waves, and the flow so far remains a valid start.
"""

from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import kernel_no_alloc
from .arrays import Counts, Nodes, Reals
from .spans import of_spans

UNREACHED, OUTSIDE = -1, -2  # levels; a wave leaves out the nodes that are OUTSIDE


@of_spans
class Paired(NamedTuple):
    """A directed graph in CSR form, in which each arc has a `twin` that leads back."""

    offsets: Counts
    head: Nodes
    twin: Nodes
    capacity: Reals  # 0 for an arc that is there only as a twin


@of_spans
class Flow(NamedTuple):
    room: Reals  # by arc: its residual capacity
    need: Reals
    level: Nodes  # by node: its distance from spare flow, as of the last wave
    queue: Nodes


def paired(count: int, tail: Nodes, head: Nodes, capacity: Reals) -> Paired:
    """The graph of these arcs, of which none is a loop. Parallel ones add up."""
    from scipy.sparse import csr_array

    both = np.append(tail, head), np.append(head, tail)
    matrix = csr_array((np.append(capacity, np.zeros(len(tail))), both), shape=(count, count))
    del both
    matrix.sum_duplicates()
    places = np.arange(len(matrix.data), dtype=np.int32), matrix.indices, matrix.indptr
    twin = csr_array(places, shape=matrix.shape).tocsc().data
    heads = matrix.indices.astype(np.int32, copy=False)
    return Paired(matrix.indptr.astype(np.int64), heads, twin, matrix.data)


def new_flow(graph: Paired, need: Reals) -> Flow:
    """No flow yet, on the whole graph."""
    level = np.full(len(need), UNREACHED, np.int32)
    return Flow(graph.capacity.copy(), need, level, np.empty_like(level))


@kernel_no_alloc
def wave(graph: Paired, flow: Flow, nodes: Nodes, count: int) -> bool:
    """One wave on the first `count` of `nodes`, in one pass over their arcs and a part of another.

    Returns whether any need has moved. If none has, the flow is a maximum and the levels are true.
    """
    room, need, level, queue = flow
    end = 0
    for at in range(count):
        level[nodes[at]] = UNREACHED
        if need[nodes[at]] < 0:
            level[nodes[at]], queue[end] = 0, nodes[at]
            end += 1
    at, spare = 0, end
    while at < end:
        node = queue[at]
        for arc in range(graph.offsets[node], graph.offsets[node + 1]):
            if level[graph.head[arc]] == UNREACHED and room[arc] > 0:
                level[graph.head[arc]], queue[end] = level[node] + 1, graph.head[arc]
                end += 1
        at += 1
    has_moved = False
    for at in range(end - 1, spare - 1, -1):
        node = queue[at]
        if need[node] > 0:
            has_moved = True
            for arc in range(graph.offsets[node], graph.offsets[node + 1]):
                if level[graph.head[arc]] == level[node] - 1:
                    amount = min(need[node], room[graph.twin[arc]])
                    room[graph.twin[arc]] -= amount
                    room[arc] += amount
                    need[graph.head[arc]] += amount
                    need[node] -= amount
    return has_moved
