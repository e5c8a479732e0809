"""Greedy reordering within stretches, the consecutive ranges of a removal order.

The graph before and after a stretch does not depend on the order inside it, so one pass from the
end reorders them all.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from ..framework.running.deadline import is_overdue
from ..graphs import Graph
from .arrays import Counts, Nodes, Reals
from .greedy import TINY_COST
from .heap import Heap, new_heap, pop, put
from .orders import ABSENT, Forest, bring_back, leader_of, new_forest
from .rng import Stream, new_stream, uniform
from .spans import of_spans
from .terms import Terms, own_term, term

_BATCH = 8  # one in so many of a stretch's nodes come back before all are rated again
_OUT_OF_REACH = 4.0  # a node this many times worse than the last batch keeps its old rating
_STEPS_IN_A_SLICE = 2_000_000
_LEFT, _STRETCH, _STAMP = range(3)


@of_spans
class _Work(NamedTuple):
    order: Counts
    starts: Counts  # of the stretches, rising from 0
    is_kept: Counts  # by stretch
    cost: Reals
    weight: Reals  # by node: its noise, over its cost
    rating: Reals  # by node: its last `_rating`; the lowest comes back first
    stamp: Counts
    parent: Nodes
    counters: Counts
    by_size: bool


def reordered(
    graph: Graph, terms: Terms, cost: Reals, order: Counts, starts: Counts, is_kept: Counts,
    rng: Generator, noise: float = 0.0, by_size: bool = False,
) -> tuple[Counts, int]:  # fmt: skip
    """A copy of `order` with its stretches reordered greedily, and the steps that this took.

    The stretches begin at `starts`, and those flagged in `is_kept` stay as they are. In the others,
    the node with the least restore delta for its cost is removed last; with `by_size`, the node
    that makes the smallest component. `noise` scales each node's rating by a random factor from 1
    to 1 + `noise`.
    """
    n, steps = graph.node_count, 0
    work = _Work(
        order.copy(), starts, is_kept, cost, np.zeros(n), np.zeros(n), np.zeros(n, np.int64),
        np.empty(n, np.int32), np.array([n, len(starts) - 1, 0]), by_size,
    )  # fmt: skip
    forest, heap, stream = new_forest(graph, terms), new_heap(n), new_stream(rng)
    while work.counters[_LEFT] and not is_overdue():
        steps += _reorder_some(forest, work, heap, stream, float(noise))
    return work.order, steps


@kernel_no_alloc
def _reorder_some(forest: Forest, work: _Work, heap: Heap, stream: Stream, noise: float) -> int:
    steps, end, bar = 0, work.counters[_LEFT], np.inf
    while end and steps < _STEPS_IN_A_SLICE:
        while work.starts[work.counters[_STRETCH]] >= end:
            work.counters[_STRETCH] -= 1
            bar = np.inf
        first = work.starts[work.counters[_STRETCH]]
        if work.is_kept[work.counters[_STRETCH]] or end == first + 1:
            end -= 1
            bring_back(forest, work.order[end], work.parent)
            steps += _degree(forest, work.order[end]) + 1
            continue
        # The heap collects the next batch, with its worst node on top.
        for at in range(first, end):
            node = work.order[at]
            if not work.weight[node]:
                work.weight[node] = (1 + noise * uniform(stream)) / (work.cost[node] + TINY_COST)
                work.rating[node] = -np.inf
            if work.rating[node] <= bar:
                work.rating[node] = _rating(forest, work, node)
                steps += _degree(forest, node)
            if heap.length[0] <= (end - first) // _BATCH or -work.rating[node] > heap.key[0]:
                put(heap, node, -work.rating[node])
                if heap.length[0] > (end - first) // _BATCH + 1:
                    pop(heap)
        steps += 3 * (end - first)
        most, count, waiting = -heap.key[0], heap.length[0], first
        bar = most + _OUT_OF_REACH * abs(most)
        for at in range(first, end):
            if heap.position[work.order[at]] < 0:
                work.order[waiting] = work.order[at]
                waiting += 1
        for at in range(waiting, end):
            work.order[at] = pop(heap)
        for at in range(end - 1, end - count - 1, -1):
            node = work.order[at]
            steps += 2 * _degree(forest, node) + 10
            if at == end - 1 or _rating(forest, work, node) <= most + abs(most) / _BATCH:
                end -= 1
                work.order[at], work.order[end] = work.order[end], node
                bring_back(forest, node, work.parent)
    work.counters[_LEFT] = end
    return as_int64(steps)


@inline
def _rating(forest: Forest, work: _Work, node: int) -> float:
    """The delta of bringing `node` back, or the size that it makes, times its weight."""
    work.counters[_STAMP] += 1
    stamp, size = work.counters[_STAMP], forest.terms.value[node]
    replaced = own_term(forest.terms, size)
    for edge in range(forest.offsets[node], forest.offsets[node + 1]):
        if forest.leader[forest.neighbours[edge]] != ABSENT:
            other = leader_of(forest, as_int64(forest.neighbours[edge]))
            if work.stamp[other] != stamp:
                work.stamp[other] = stamp
                size += forest.size[other]
                replaced += term(forest.terms, forest.size[other])
    rating = size if work.by_size else term(forest.terms, size) - replaced
    # Among equals, a node of few edges is the least likely to join components later.
    tie = forest.terms.unit * 1e-3 * (1 - 1 / (2 + _degree(forest, node)))
    return float((rating + tie) * work.weight[node])


@inline
def _degree(forest: Forest, node: int) -> int:
    return as_int64(forest.offsets[node + 1] - forest.offsets[node])
