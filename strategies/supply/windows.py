"""Find moves by minimum cuts within a window, a ball of nodes outside which X stays as it is.

A probe first finds the side that maximises weight / price - cost, for a random price. Then it
pierces that cut again and again: it forces a node at the cut across, and finds the best cut anew
from the flow so far. So it meets a chain of cuts of rising cost, among them those that are best at
no price, as the few links around a district in a large network are.
"""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.flows import OUTSIDE, UNREACHED, Flow, new_flow, wave
from ...engine.rng import Stream, below, uniform
from ...engine.spans import of_spans
from ...framework.compiling.kernels import as_int64, inner, kernel_no_alloc
from .model import Cuts
from .moves import Pool, collect

_SMALLEST, _GROWTH = 16, 4  # the nodes in a window of the first scale, and from scale to scale
_MOST_PIERCINGS = 12
_MOST_STEPS = 60_000_000  # a probe is given up after these, so that it cannot take the whole run
_WAVES_AHEAD = 20  # each scale begins with the steps of these, so that the small ones go first
_UNPRICED = 0.35  # the share of probes that ignore the demand, and so find the plain minimum cuts
_FORCE = 4  # budgets: the need that pierces
# The places in `Window.probe`.
_SIZE, _ARCS, _SCALE, _CENTRE, _PIERCED, _PIERCINGS, _GROWS, _STEPS = range(8)


@of_spans
class Window(NamedTuple):
    """A probe in progress, which lasts from call to call. Its size is 0 between probes."""

    flow: Flow
    nodes: Nodes
    target: Flags  # X, as the latest cut in the window would have it
    changed: Nodes  # scratch
    probe: Counts
    scale_size: Counts
    scale_steps: Counts  # all scales get the same steps

    @property
    def is_open(self) -> bool:
        return bool(self.probe[_SIZE])


def new_window(cuts: Cuts) -> Window:
    count = len(cuts.weight)
    flow, sizes = new_flow(cuts.graph, np.zeros(count)), [_SMALLEST]
    flow.level[:] = OUTSIDE
    while sizes[-1] < count:
        sizes.append(sizes[-1] * _GROWTH)
    nodes, changed = np.empty((2, count), np.int32)
    scales, probe = np.array(sizes, np.int64), np.zeros(_STEPS + 1, np.int64)
    return Window(
        flow, nodes, np.zeros(count, np.bool_), changed, probe, scales, scales * _WAVES_AHEAD
    )


@kernel_no_alloc
def pose(
    cuts: Cuts, flow: Flow, side: Flags, nodes: Nodes, count: int, gain: float, loss: float
) -> None:
    """Begin a flow on the first `nodes`, with all that are OUTSIDE held where `side` has them.

    A positive weight counts `gain` times, and a negative one `loss` times.
    """
    graph = cuts.graph
    for at in range(count):
        node = nodes[at]
        need = cuts.weight[node] * (gain if cuts.weight[node] > 0 else loss) - cuts.feed[node]
        for arc in range(graph.offsets[node], graph.offsets[node + 1]):
            flow.room[arc], other = graph.capacity[arc], graph.head[arc]
            if flow.level[other] == OUTSIDE:
                need += graph.capacity[arc] if side[other] else -graph.capacity[graph.twin[arc]]
        flow.need[node] = need


@kernel_no_alloc
def explore(
    cuts: Cuts,
    window: Window,
    pool: Pool,
    side: Flags,
    centres: Nodes,
    prices: Reals,
    stream: Stream,
    steps: int,
) -> int:
    """Probe around `centres`, at some of the `prices`, for about so many `steps`; returns those.

    With no centres, it only goes on with the open probe. `window.target` must equal `side` outside
    the window.
    """
    probe, taken = window.probe, 0
    while taken < steps:
        if not probe[_SIZE]:
            if not len(centres) or pool.start[pool.length[0]] > len(pool.entry) * 0.8:
                break
            _open(cuts, window, centres[below(stream, len(centres))], stream)
            probe[_GROWS] = not side[probe[_CENTRE]] or uniform(stream) < 0.5
            gain = loss = 1 / prices[below(stream, len(prices))]
            if uniform(stream) < 0.5:
                loss = 1 / prices[below(stream, len(prices))]
            if uniform(stream) < _UNPRICED:
                gain = 0.0
            pose(cuts, window.flow, side, window.nodes, probe[_SIZE], gain, loss)
        taken += probe[_ARCS]
        probe[_STEPS] += probe[_ARCS]
        is_settled = not wave(cuts.graph, window.flow, window.nodes, probe[_SIZE])
        if (is_settled and not _go_on(cuts, window, pool, side, stream)) or (
            probe[_STEPS] > _MOST_STEPS
        ):
            _close(window, side)
    return taken


@inner
def _open(cuts: Cuts, window: Window, centre: np.int32, stream: Stream) -> None:
    """Take the nodes nearest to `centre`, at the scale that has had the fewest steps."""
    graph, level, nodes, probe = cuts.graph, window.flow.level, window.nodes, window.probe
    scale = 0
    for other in range(len(window.scale_steps)):
        if window.scale_steps[other] < window.scale_steps[scale]:
            scale = other
    most = window.scale_size[scale] * (0.5 + uniform(stream))
    nodes[0], level[centre] = centre, UNREACHED
    at, end, arcs = 0, 1, 0
    while at < end:
        first, last = graph.offsets[nodes[at]], graph.offsets[nodes[at] + 1]
        for arc in range(first, last):
            if end < most and level[graph.head[arc]] == OUTSIDE:
                nodes[end], level[graph.head[arc]] = graph.head[arc], UNREACHED
                end += 1
        at, arcs = at + 1, arcs + last - first
    probe[_SIZE], probe[_ARCS], probe[_SCALE], probe[_STEPS] = end, end + arcs + _SMALLEST, scale, 0
    probe[_CENTRE], probe[_PIERCED], probe[_PIERCINGS] = centre, -1, 0


@inner
def _close(window: Window, side: Flags) -> None:
    for at in range(window.probe[_SIZE]):
        node = window.nodes[at]
        window.flow.level[node], window.target[node] = OUTSIDE, side[node]
    window.scale_steps[window.probe[_SCALE]] += window.probe[_STEPS]
    window.probe[_SIZE] = 0


@inner
def _go_on(cuts: Cuts, window: Window, pool: Pool, side: Flags, stream: Stream) -> bool:
    """Collect the moves of a settled flow, and pierce its cut. Returns whether it did pierce."""
    probe, target, count = window.probe, window.target, as_int64(0)
    for at in range(probe[_SIZE]):
        node = window.nodes[at]
        if target[node] != (window.flow.level[node] == UNREACHED):
            target[node], window.changed[count] = not target[node], node
            count += 1
    cost = collect(cuts, pool, side, target, window.changed, count)
    grows = probe[_GROWS] > 0
    if probe[_PIERCED] >= 0 and (cost > cuts.budget or target[probe[_PIERCED]] != grows):
        return False
    pierced = _across(cuts, window, pool.flipped, stream)
    if pierced < 0 or probe[_PIERCINGS] == _MOST_PIERCINGS:
        return False
    window.flow.need[pierced] += (_FORCE if grows else -_FORCE) * cuts.budget
    probe[_PIERCED], probe[_PIERCINGS] = pierced, probe[_PIERCINGS] + 1
    return True


@inner
def _across(cuts: Cuts, window: Window, seen: Flags, stream: Stream) -> int:
    """The centre if it has not crossed yet; else a random node just beyond its region, or -1."""
    graph, queue = cuts.graph, window.changed
    centre, grows = window.probe[_CENTRE], window.probe[_GROWS] > 0
    if window.target[centre] != grows:
        return as_int64(centre)
    queue[0], seen[centre] = centre, True
    at, end, met, chosen = 0, 1, as_int64(0), -1
    while at < end:
        for arc in range(graph.offsets[queue[at]], graph.offsets[queue[at] + 1]):
            other = graph.head[arc]
            if seen[other] or window.flow.level[other] == OUTSIDE:
                continue
            if window.target[other] == grows:
                queue[end], seen[other] = other, True
                end += 1
            else:
                met += 1
                if not below(stream, met):
                    chosen = as_int64(other)
        at += 1
    for at in range(end):
        seen[queue[at]] = False
    return chosen
