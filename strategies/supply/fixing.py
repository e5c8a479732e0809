"""Find the nodes that no better X holds, by drawing spare flow to each in turn.

A bound counts only the positive needs, so an X that holds a node with spare flow falls short of it
by that much. If more can be drawn to a node than the bound has in hand, the node stays outside.
What was drawn stays where it is, and the next node may draw on it.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes
from ...engine.flows import OUTSIDE, Flow
from ...engine.meter import Meter
from ...engine.spans import of_spans
from ...framework.compiling.kernels import as_int64, inner, kernel_no_alloc
from .model import Cuts

_MOST_PATHS = 30  # to one node; with fractional flows, ever thinner ones could follow
_MARGIN = 1e-10  # of the budget: above what the flows lose to rounding in one sweep


@of_spans
class _Sweep(NamedTuple):
    free: Flags
    is_settled: Flags  # by node: it is known that too little can be drawn to it
    onward: Nodes  # by node of the present search, its arc towards the target; else -1
    queue: Nodes
    steps: Counts  # one number


def still_free(cuts: Cuts, flow: Flow, in_hand: float, meter: Meter) -> Flags:
    """Those nodes of a posed `flow` to which no more than `in_hand` could be drawn."""
    free: Flags = flow.level != OUTSIDE
    count = len(free)
    sweep = _Sweep(
        free, flow.need > 0, np.full(count, -1, np.int32), flow.queue, np.zeros(1, np.int64)
    )
    node = 0
    while node < count and not meter._run.done:
        node = _fix_from(cuts, flow, sweep, node, in_hand + _MARGIN * cuts.budget, meter.slice())
        meter.charge(int(sweep.steps[0]))
    return free


@kernel_no_alloc
def _fix_from(cuts: Cuts, flow: Flow, sweep: _Sweep, first: int, limit: float, steps: int) -> int:
    """Try the nodes from `first`, for about so many `steps`. Returns the next one."""
    graph = cuts.graph
    sweep.steps[0] = 0
    for node in range(first, len(sweep.free)):
        if sweep.steps[0] >= steps:
            return node
        if not sweep.free[node] or sweep.is_settled[node]:
            continue
        most = -flow.need[node]
        for arc in range(graph.offsets[node], graph.offsets[node + 1]):
            most += flow.room[graph.twin[arc]]
        sweep.steps[0] += 1 + graph.offsets[node + 1] - graph.offsets[node]
        for _ in range(_MOST_PATHS if most > limit else 0):
            if -flow.need[node] > limit or not _draw(cuts, flow, sweep, node):
                break
        if -flow.need[node] > limit:
            sweep.free[node], flow.need[node] = False, -inf
    return len(sweep.free)


@inner
def _draw(cuts: Cuts, flow: Flow, sweep: _Sweep, target: int) -> bool:
    """Bring the nearest spare flow to `target`. If there is none, settle all that were searched."""
    graph, onward, queue = cuts.graph, sweep.onward, sweep.queue
    queue[0], onward[target] = target, 0
    at, end, source = 0, 1, as_int64(-1)
    while at < end and source < 0:
        for arc in range(graph.offsets[queue[at]], graph.offsets[queue[at] + 1]):
            other, inward = graph.head[arc], graph.twin[arc]
            if flow.level[other] != OUTSIDE and onward[other] < 0 and flow.room[inward] > 0:
                queue[end], onward[other] = other, inward
                end += 1
                if flow.need[other] < 0:
                    source = as_int64(other)
        sweep.steps[0] += 1 + graph.offsets[queue[at] + 1] - graph.offsets[queue[at]]
        at += 1
    if source >= 0:
        amount, node = -flow.need[source], source
        while node != target:
            amount, node = min(amount, flow.room[onward[node]]), as_int64(graph.head[onward[node]])
        flow.need[source] += amount
        flow.need[target] -= amount
        node = source
        while node != target:
            flow.room[onward[node]] -= amount
            flow.room[graph.twin[onward[node]]] += amount
            node = as_int64(graph.head[onward[node]])
    for at in range(end):
        onward[queue[at]] = -1
        sweep.is_settled[queue[at]] |= source < 0
    return source >= 0
