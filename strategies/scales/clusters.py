"""A graph with weights on its edges, and its ever coarser graphs of clusters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...engine.arrays import Counts, Nodes, Reals
from ...engine.meter import Meter
from ...engine.rng import Stream, new_stream, uniform
from ...engine.spans import of_spans
from ...framework import Run
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc

Weights = NDArray[np.float32]

_GROWTH = 4  # the factor on the cap of a cluster's size, from level to level
_PASSES = 2  # of label propagation on each level
_STRONG = 0.5  # a node joins a cluster only if their link is this share of its strongest
_HEAD_START = 0.3  # of the cap, added to each size: small clusters are favoured, but not by much
_STRIDE = 256  # nodes that are visited in a row, which spares the cache


@of_spans
class Level(NamedTuple):
    """A graph in CSR form, with a weight for each arc and a value for each node."""

    offsets: Counts
    neighbours: Nodes
    weight: Weights  # above 0
    value: Reals


@of_spans
class Groups(NamedTuple):
    """A partition of a level's nodes, with scratch for one node's links to the groups."""

    label: Nodes
    size: Reals
    link: Weights  # by group: the weight of the node's edges to it; 0 between nodes
    linked: Nodes  # a list of the groups with such an edge


def new_groups(level: Level, label: Nodes) -> Groups:
    n = len(label)
    size = np.bincount(label, level.value, n + 1).astype(np.float64)
    return Groups(label, size, np.zeros(n + 1, np.float32), np.empty(n + 2, np.int32))


def coarsened(
    run: Run, meter: Meter, level: Level, typical: float, widest: float
) -> tuple[list[Level], list[Nodes]]:
    """Cluster `level` again and again, under a size cap that grows from `typical` to `widest`.

    Returns the levels from the finest, and for each but the last, its nodes' clusters in the next.
    """
    levels, places, cap, stream = [level], [], typical, new_stream(run.rng)
    while (cap := cap * _GROWTH) <= widest and len(level.weight):
        n = len(level.value)
        stride = _STRIDE if n > _STRIDE**2 else 1
        order = (run.rng.permutation(n // stride + 1)[:, None] * stride + np.arange(stride)).ravel()
        order, groups = order[order < n], new_groups(level, np.arange(n, dtype=np.int32))
        for first, end in meter.slices(level.offsets, _PASSES):
            _propagate(level, groups, order[first:end], cap, stream)
        place = (np.cumsum(np.bincount(groups.label) > 0, dtype=np.int32) - 1)[groups.label]
        if run.done:
            break
        level = _aggregated(meter, level, place)
        if run.done:
            break
        levels.append(level)
        places.append(place)
    return levels, places


@inline
def gather_links(level: Level, groups: Groups, node: int) -> int:
    """Sum a node's weights by group, and list those groups. Returns their number."""
    count = 0
    for edge in range(level.offsets[node], level.offsets[node + 1]):
        group = groups.label[level.neighbours[edge]]
        groups.linked[count] = group
        count += groups.link[group] == 0
        groups.link[group] += level.weight[edge]
    return count


@kernel_no_alloc
def _propagate(level: Level, groups: Groups, order: Counts, cap: float, stream: Stream) -> None:
    """Move each node to the cluster with room to which it has the most weight for its size."""
    for node in order:
        own, value, count = groups.label[node], level.value[node], gather_links(level, groups, node)
        groups.size[own] -= value
        best, most, strongest = own, 0.0, 0.0
        for at in range(count):
            strongest = max(strongest, groups.link[groups.linked[at]])
        for at in range(count):
            group = groups.linked[at]
            link, size = groups.link[group], groups.size[group] + value
            groups.link[group] = 0
            if (size <= cap or group == own) and link >= _STRONG * strongest:
                rating = link * (1 + 0.1 * uniform(stream)) / (size + _HEAD_START * cap)
                if rating > most:
                    best, most = group, rating
        groups.label[node] = best
        groups.size[best] += value


def _aggregated(meter: Meter, level: Level, place: Nodes) -> Level:
    """The graph of the clusters in `place`, with values and weights summed."""
    value = np.bincount(place, level.value).astype(np.float64)
    arcs = np.empty_like(level.neighbours), np.empty_like(level.weight)
    coarse = Level(np.zeros(len(value) + 1, np.int64), *arcs, value)
    members, slot = np.argsort(place, kind="stable"), np.full(len(value), -1)
    end = 0
    for first, last in meter.slices(level.offsets):
        end = _add_members(level, place, members[first:last], coarse, slot, end)
    return Level(coarse.offsets, arcs[0][:end].copy(), arcs[1][:end].copy(), value)


@kernel_no_alloc
def _add_members(
    level: Level, place: Nodes, members: Counts, coarse: Level, slot: Counts, end: int
) -> int:
    """`members` are in the order of their clusters. Returns the arcs that `coarse` now has."""
    for node in members:
        home = place[node]
        for edge in range(level.offsets[node], level.offsets[node + 1]):
            other = place[level.neighbours[edge]]
            if other != home:
                if slot[other] < coarse.offsets[home]:
                    slot[other], coarse.neighbours[end], coarse.weight[end] = end, other, 0
                    end += 1
                coarse.weight[slot[other]] += level.weight[edge]
        coarse.offsets[home + 1] = end
    return as_int64(end)
