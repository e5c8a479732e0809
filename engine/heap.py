"""A min-heap of nodes whose keys can change."""

import threading
from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import as_int64, inner
from .arrays import Counts, Nodes, Reals
from .spans import of_spans, typed_once

# Up to this many nodes, making a heap's arrays is a fair share of a repair's time.
_spare, _MOST_SPARED = threading.local(), 2000


@of_spans
class Heap(NamedTuple):
    """A binary heap. `node` and `key` are in heap order, and `length[0]` of them are in use."""

    node: Nodes
    key: Reals
    position: Nodes  # by node; -1 when absent
    length: Counts


def new_heap(n: int) -> Heap:
    position = np.empty(n, np.int32)
    position.fill(-1)
    return Heap(np.empty(n, np.int32), np.empty(n), position, np.zeros(1, np.int64))


def spare_heap(n: int) -> Heap:
    """An empty heap for brief use: this thread's next call may empty it and return it again."""
    if n > _MOST_SPARED:
        return new_heap(n)
    heap: Heap | None = getattr(_spare, "heap", None)
    if heap is None:
        _spare.heap = heap = typed_once(new_heap(_MOST_SPARED))
    heap.position[:n] = -1
    heap.length[0] = 0
    return heap


@inner
def put(heap: Heap, node: int, key: float) -> None:
    """Add a node, or change its key."""
    at = as_int64(heap.position[node])
    if at < 0:
        at = heap.length[0]
        heap.length[0] += 1
    while at > 0 and heap.key[(at - 1) >> 1] > key:
        above = (at - 1) >> 1
        heap.node[at], heap.key[at] = heap.node[above], heap.key[above]
        heap.position[heap.node[at]] = at
        at = above
    while 2 * at + 1 < heap.length[0]:
        under = 2 * at + 1
        if under + 1 < heap.length[0] and heap.key[under + 1] < heap.key[under]:
            under += 1
        if heap.key[under] >= key:
            break
        heap.node[at], heap.key[at] = heap.node[under], heap.key[under]
        heap.position[heap.node[at]] = at
        at = under
    heap.node[at], heap.key[at], heap.position[node] = node, key, at


@inner
def pop(heap: Heap) -> int:
    """Take out the node with the least key."""
    top = as_int64(heap.node[0])
    heap.length[0] -= 1
    last = heap.length[0]
    if last > 0:
        heap.position[heap.node[last]] = 0
        put(heap, as_int64(heap.node[last]), heap.key[last])
    heap.position[top] = -1
    return top
