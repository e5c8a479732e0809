"""What the kernels that find cuts share: the point, room for rows, and a growing tree."""

from typing import Any, NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...framework.compiling.kernels import as_int64, inline

WORTHWHILE = 1e-3  # the least violation of a cut that only tightens
_HOP = 1e-9  # added to each step of a path, so that of equal paths the shortest wins


class SupportGraph(NamedTuple):
    """The graph and a point. The positive u(i, j) are held as the graph's edges are."""

    offsets: Counts
    neighbours: Nodes
    weight: Reals
    deleted: Reals
    link_offsets: Counts
    partners: Counts
    linked: Reals


class Found(NamedTuple):
    """Room for rows. `used` counts the rows, the terms and the steps taken."""

    ends: Counts
    keys: Counts
    values: Reals
    lower: Reals
    used: Counts


class Scratch(NamedTuple):
    """An entry for each node. `seen`, `inside` and `level` are all zero between roots."""

    root: Counts
    order: Counts
    parent: Counts
    heap: Counts
    below: Reals
    distance: Reals
    level: Reals
    gain: Reals
    seen: Flags
    inside: Flags


def new_scratch(size: int) -> Scratch:
    kinds: list[Any] = [np.int64] * 4 + [np.float64] * 4 + [np.bool_] * 2
    return Scratch(*(np.zeros(size + 1, kind) for kind in kinds))


@inline
def add_term(support: SupportGraph, found: Found, one: int, other: int, value: float) -> None:
    """Add value * u(one, other) to the open row, or value * v(one) if the two are the same."""
    term = found.used[1]
    if term < len(found.keys):
        found.keys[term] = min(one, other) * len(support.deleted) + max(one, other)
        found.values[term] = value
    found.used[1] += 1


@inline
def end_row(found: Found, lower: float) -> None:
    """Close the open row. One that did not fit is left out."""
    if found.used[1] <= len(found.keys):
        found.ends[found.used[0]] = found.used[1]
        found.lower[found.used[0]] = lower
        found.used[0] += 1


@inline
def plant(support: SupportGraph, work: Scratch, roots: int) -> int:
    """Start a tree of the paths with the least sum of v from `work.root`. Gives the heap's size."""
    for place in range(roots):
        _reach(support, work, place, work.root[place], as_int64(-1))
    return roots


@inline
def grow(support: SupportGraph, work: Scratch, found: Found, size: int, waiting: int) -> int:
    """Make the nearest waiting node `work.order[size]`. Gives the heap's new size.

    Lengths sit on nodes, so the first path to reach a node is its shortest.
    """
    node = _pop(work, waiting)
    waiting -= 1
    work.order[size] = node
    for edge in range(support.offsets[node], support.offsets[node + 1]):
        other = as_int64(support.neighbours[edge])
        if not work.seen[other] and work.distance[node] + support.deleted[other] < 1:
            _reach(support, work, waiting, other, node)
            waiting += 1
    found.used[2] += 1 + support.offsets[node + 1] - support.offsets[node]
    return waiting


@inline
def fell(work: Scratch, size: int, waiting: int) -> None:
    for place in range(size):
        work.seen[work.order[place]] = False
    for place in range(waiting):
        work.seen[work.heap[place]] = False


@inline
def _reach(support: SupportGraph, work: Scratch, place: int, node: int, parent: int) -> None:
    distance = support.deleted[node] + (work.distance[parent] + _HOP if parent >= 0 else 0.0)
    work.seen[node], work.parent[node], work.distance[node] = True, parent, distance
    while place and work.distance[work.heap[(place - 1) >> 1]] > distance:
        work.heap[place] = work.heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    work.heap[place] = node


@inline
def _pop(work: Scratch, waiting: int) -> int:
    heap, distance = work.heap, work.distance
    nearest, moved = heap[0], heap[waiting - 1]
    place, child = 0, 1
    while child < waiting - 1:
        child += child + 2 < waiting and distance[heap[child + 1]] < distance[heap[child]]
        if distance[heap[child]] >= distance[moved]:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = moved
    return as_int64(nearest)
