"""Belief propagation on the 2-core, for the chance that each node is in a feedback vertex set.

The model is Zhou's, of the forest that is left when such a set is deleted (2013). A message has two
numbers: `free`, how freely its sender goes without the receiver as its parent, and `parent`, how
well the sender would serve as the receiver's parent.

The nodes take turns in a fixed order, so the two ends of an edge alternate. One *slot* therefore
holds the messages of both directions: each end reads it, and overwrites it with its reply. The
order is by the colours of a proper colouring. Nodes of one colour share no slot, so threads can
divide them, and their number changes no result. Within a colour it is by degree, which lets the
processor predict the loops. A node's index in this order is its *turn*.
"""

from functools import partial
from itertools import pairwise
from threading import Event
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...engine.arrays import Counts, Nodes, Reals
from ...engine.meter import Meter
from ...engine.spans import of_spans, prefetch
from ...framework import Run
from ...framework.compiling.kernels import as_int64, kernel_no_alloc
from ...framework.running.threads import on_threads
from .core import TwoCore

Singles = NDArray[np.float32]
Stage = list[tuple[int, int]]  # ranges of turns that threads may take at the same time

_TINY, _HUGE = 1e-25, 1e25  # so that singles can hold a message or the odds
_AHEAD = 48  # arcs; fetching their slots early makes a large graph's sweep three times as fast
_DEGREES = 16  # that the order tells apart
# The arcs of a kernel call: enough to pay for starting a thread, and few enough to hear Ctrl-C.
_FEWEST_ARCS, _MOST_ARCS = 100_000, 4_000_000


@of_spans
class Beliefs(NamedTuple):
    node: Nodes  # by turn
    turn: Nodes  # by node; -1 outside the first core
    offsets: Counts  # by turn, into `slots`
    slots: Nodes  # of each node's edges
    messages: Singles  # by slot: `free`, and then `parent`
    reward: Singles  # by turn, for keeping the node; 0 once it has left the core, and then -1
    odds: Singles  # by turn, of being kept


def new_beliefs(
    run: Run, meter: Meter, core: TwoCore, reward: Reals
) -> tuple[Beliefs, list[Stage]]:
    """Random messages, and the stages of a sweep. They are unfinished if the run is done."""
    colour = np.full(len(core.degree), -1, np.int32)
    taken_by = np.full(core.degree.max() + 1, -1, np.int32)
    for first, end in meter.slices(core.offsets):
        _colour(core, colour, taken_by, first, end)
    node = np.flatnonzero(colour >= 0).astype(np.int32)
    key = colour[node] * _DEGREES + np.minimum(core.degree[node], _DEGREES - 1)
    sizes = np.bincount(key // _DEGREES)
    node = node[np.argsort(key.astype(np.min_scalar_type(key.max(initial=0))), kind="stable")]
    turn, offsets = np.full_like(colour, -1), np.zeros(len(node) + 1, np.int64)
    turn[node] = np.arange(len(node), dtype=np.int32)
    np.cumsum(core.degree[node], out=offsets[1:])
    beliefs = Beliefs(
        node,
        turn,
        offsets,
        slots=np.zeros(offsets[-1], np.int32),
        messages=run.rng.random(offsets[-1], np.float32),
        reward=reward.astype(np.float32)[node],
        odds=np.zeros(len(node), np.float32),
    )
    beliefs.messages[:] += 0.1
    filled, count = offsets.copy(), 0
    for first, end in meter.slices(offsets):
        count = _number_slots(core, beliefs, filled, count, first, end)
    return beliefs, _stages(offsets, sizes, run.workers)


def sweep(run: Run, beliefs: Beliefs, stages: list[Stage]) -> None:
    """Give each node a turn, for one evaluation. It ends early if the run does."""
    for stage in stages:
        if run.done:
            return
        tasks = [partial(_take_turns, beliefs, first, end) for first, end in stage]
        on_threads(tasks, len(tasks), Event())
    run.spend(1)


def _stages(offsets: Counts, sizes: Counts, workers: int) -> list[Stage]:
    """For colours of these `sizes`. From the first that is too small to share, one thread works."""
    stages, first = [], 0
    for end in sizes.cumsum().tolist():
        threads = min(int(offsets[end] - offsets[first]) // _FEWEST_ARCS, workers)
        if threads < 2:
            break
        stages += _divided(offsets, first, end, threads)
        first = end
    return stages + _divided(offsets, first, len(offsets) - 1, 1)


def _divided(offsets: Counts, first: int, end: int, threads: int) -> list[Stage]:
    count = threads * (int(offsets[end] - offsets[first]) // (threads * _MOST_ARCS) + 1)
    bounds = offsets.searchsorted(np.linspace(offsets[first], offsets[end], count + 1, dtype=int))
    ranges = list(pairwise(bounds.tolist()))
    return [ranges[at : at + threads] for at in range(0, count, threads)]


@kernel_no_alloc
def _colour(core: TwoCore, colour: Nodes, taken_by: Nodes, first: int, end: int) -> None:
    """Give each node of the core the least colour that no earlier neighbour has."""
    for node in range(first, end):
        if core.degree[node]:
            for edge in range(core.offsets[node], core.offsets[node + 1]):
                other = core.neighbours[edge]
                if other < node and colour[other] >= 0:
                    taken_by[colour[other]] = node
            least = 0
            while taken_by[least] == node:
                least += 1
            colour[node] = least


@kernel_no_alloc
def _number_slots(
    core: TwoCore, beliefs: Beliefs, filled: Counts, count: int, first: int, end: int
) -> int:
    """Add each edge to the lists of both ends, at the earlier one's turn. Returns the new count."""
    for turn in range(first, end):
        node = beliefs.node[turn]
        for edge in range(core.offsets[node], core.offsets[node + 1]):
            later = beliefs.turn[core.neighbours[edge]]
            if later > turn:
                beliefs.slots[filled[turn]] = beliefs.slots[filled[later]] = count
                filled[turn] += 1
                filled[later] += 1
                count += 1
    return count


@kernel_no_alloc
def _take_turns(beliefs: Beliefs, first: int, end: int) -> None:
    """A node that has left the core sends (1, 0) once. That has no effect, and gets no reply."""
    messages, last = beliefs.messages, len(beliefs.slots) - 1
    for turn in range(first, end):
        start, stop, reward = beliefs.offsets[turn], beliefs.offsets[turn + 1], beliefs.reward[turn]
        for arc in range(start, stop):
            prefetch(messages, 2 * as_int64(beliefs.slots[min(arc + _AHEAD, last)]))
        if reward <= 0:
            for arc in range(start, stop if reward == 0 else start):
                at = 2 * as_int64(beliefs.slots[arc])
                messages[at], messages[at + 1] = 1.0, 0.0
            beliefs.reward[turn], beliefs.odds[turn] = -1.0, np.inf
            continue
        product, total = np.float64(reward), 1.0
        for arc in range(start, stop):
            at = 2 * as_int64(beliefs.slots[arc])
            product *= messages[at]
            total += messages[at + 1]
        beliefs.odds[turn] = min(product * total, _HUGE)
        for arc in range(start, stop):
            at = 2 * as_int64(beliefs.slots[arc])
            free, parent = messages[at], messages[at + 1]
            if parent > 0:
                kept = product * max(total - parent, 1.0)
                messages[at] = max((free + product) / (free + kept), _TINY)
                messages[at + 1] = min(max(kept / (free + product), _TINY), _HUGE)
