"""Greedy reordering within the stretches of a removal order.

What is left before and after a stretch does not depend on the order inside it, so one pass from
the end redoes them all.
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

_BATCH = 8  # one in so many of a stretch's nodes come back before all are priced again
_OUT_OF_REACH = 4.0  # a node whose harm was so many times that of the last taken is not priced
_STEPS_IN_A_SLICE = 2_000_000
_LEFT, _STRETCH, _STAMP = range(3)


@of_spans
class _Work(NamedTuple):
    order: Counts
    starts: Counts  # of the stretches, rising from 0
    is_kept: Counts  # by stretch
    cost: Reals
    weight: Reals  # by node: its noise, over its cost
    harm: Reals
    stamp: Counts
    parent: Nodes
    counters: Counts
    by_size: bool


def reordered(
    graph: Graph, terms: Terms, cost: Reals, order: Counts, starts: Counts, is_kept: Counts,
    rng: Generator, noise: float = 0.0, by_size: bool = False,
) -> tuple[Counts, int]:  # fmt: skip
    """In each stretch that is not kept, the node that adds least for its cost goes last.

    With `by_size` it is the node that makes the smallest component. Also returns the steps taken.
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
        # The heap holds the batch, by places in the order, with its worst on top.
        for at in range(first, end):
            node = work.order[at]
            if not work.weight[node]:
                work.weight[node] = (1 + noise * uniform(stream)) / (work.cost[node] + TINY_COST)
                work.harm[node] = -np.inf
            if work.harm[node] <= bar:
                work.harm[node] = _harm(forest, work, node)
                steps += _degree(forest, node)
            if heap.length[0] <= (end - first) // _BATCH or -work.harm[node] > heap.key[0]:
                put(heap, node, -work.harm[node])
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
            if at == end - 1 or _harm(forest, work, node) <= most + abs(most) / _BATCH:
                end -= 1
                work.order[at], work.order[end] = work.order[end], node
                bring_back(forest, node, work.parent)
    work.counters[_LEFT] = end
    return as_int64(steps)


@inline
def _harm(forest: Forest, work: _Work, node: int) -> float:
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
    harm = size if work.by_size else term(forest.terms, size) - replaced
    # Among equals, a node of few edges is the least likely to do harm later.
    tie = forest.terms.unit * 1e-3 * (1 - 1 / (2 + _degree(forest, node)))
    return float((harm + tie) * work.weight[node])


@inline
def _degree(forest: Forest, node: int) -> int:
    return as_int64(forest.offsets[node + 1] - forest.offsets[node])
