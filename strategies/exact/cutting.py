"""The default model, whose rows are made only once a point violates them."""

import numpy as np

from ...engine.meter import Meter
from ...framework import Run
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from .reduction import Core, adjacent
from .rows import TOLERANCE, Point, Rows
from .stars import star_cut
from .support_graph import Found, Scratch, SupportGraph, new_scratch
from .trees import cover_cut, path_cuts

_PATHS, _STARS, _COVERS = range(3)
_TERMS_IN_A_ROUND = 100_000
_PATHS_PER_ROOT = 5  # in one round; with 16 the LPs of the forest fire graphs took thrice as long
_LARGEST_CLIQUE = 32


class CuttingPlanes:
    """Paths define the pairs, and stars tighten them. A cap on size needs covers alone."""

    def __init__(self, core: Core, run: Run) -> None:
        self._core, self._run = core, run
        self._meter = Meter(run, core.graph)
        self._scratch = new_scratch(core.size)
        room = _TERMS_IN_A_ROUND + core.size
        whole, real = np.empty((2, room), np.int64), np.empty((2, room))
        self._found = Found(whole[0], whole[1], real[0], real[1], np.zeros(3, np.int64))
        self._next_root = [0, 0, 0]  # a round that runs out of room is taken up where it ended

    def violated(self, point: Point) -> Rows:
        core, found, support = self._core, self._found, self._support_graph(point)
        nodes_and_arcs = core.size + len(core.graph.neighbours)
        found.used[:] = 0
        if core.size_cap is not None:
            self._sweep(_COVERS, support, nodes_and_arcs, core.size_cap)
        else:
            self._sweep(_PATHS, support, core.size, float(_PATHS_PER_ROOT))
            # Stars mislead while many pairs are still too low.
            if found.used[0] < np.count_nonzero(core.weight) / 2:
                self._sweep(_STARS, support, nodes_and_arcs, 0.0)
        ends = found.ends[: found.used[0]]
        terms = ends.max(initial=0)
        lengths = np.diff(ends, prepend=0)
        rows = Rows(lengths, found.keys[:terms], found.values[:terms], found.lower[: len(ends)])
        return (rows.scaled() if core.has_values else rows).distinct()

    def _sweep(self, family: int, support: SupportGraph, roots: int, setting: float) -> None:
        found, left = self._found, roots
        while left and found.used[1] < _TERMS_IN_A_ROUND and not self._run.done:
            first = self._next_root[family]
            last, steps = min(first + left, roots), self._meter.slice()
            found.used[2] = 0
            reached = _separate(family, support, self._scratch, found, first, last, steps, setting)
            self._meter.charge(int(found.used[2]))
            self._next_root[family] = reached % roots
            left -= reached - first

    def _support_graph(self, point: Point) -> SupportGraph:
        core = self._core
        one, other = np.divmod(point.keys, core.size)
        positive = (one != other) & (point.values > TOLERANCE)
        owners = np.append(one[positive], other[positive])
        order = np.argsort(owners, kind="stable")
        return SupportGraph(
            core.graph.offsets,
            core.graph.neighbours,
            core.weight,
            point.deleted,
            np.searchsorted(owners[order], np.arange(core.size + 1)),
            np.append(other[positive], one[positive])[order],
            np.tile(point.values[positive], 2)[order],
        )


@kernel_no_alloc
def _separate(
    family: int, support: SupportGraph, work: Scratch, found: Found,
    first: int, last: int, steps: int, setting: float,
) -> int:  # fmt: skip
    """Try the roots from `first` while the steps and the room last. Gives the next root."""
    for number in range(first, last):
        if found.used[2] >= steps or found.used[1] >= _TERMS_IN_A_ROUND:
            return number
        found.used[2] += 1
        roots = _choose_root(support, work, found, number)
        if roots and family == _PATHS:
            path_cuts(support, work, found, as_int64(setting))
        elif roots and family == _STARS:
            star_cut(support, work, found, roots)
        elif roots:
            cover_cut(support, work, found, roots, setting)
    return last


@inline
def _choose_root(support: SupportGraph, work: Scratch, found: Found, number: int) -> int:
    """Fill `work.root` and give its size: the first numbers are nodes, the rest arcs.

    An arc grows to a maximal clique of nodes that are partly deleted. A node that is wholly kept
    is as good a root alone.
    """
    offsets, neighbours, size = support.offsets, support.neighbours, len(support.deleted)
    if number < size:
        work.root[0] = number
        return as_int64(support.deleted[number] < 1 - TOLERANCE)
    other = as_int64(neighbours[number - size])
    if not _is_partial(support, other):
        return 0
    one, beyond = 0, size
    while beyond - one > 1:
        middle = (one + beyond) >> 1
        one, beyond = (middle, beyond) if offsets[middle] <= number - size else (one, middle)
    if one > other or not _is_partial(support, one):
        return 0
    work.root[0], work.root[1], roots = one, other, 2
    for edge in range(offsets[one], offsets[one + 1]):
        node = as_int64(neighbours[edge])
        joins = roots < _LARGEST_CLIQUE and _is_partial(support, node)
        for place in range(1, roots):
            joins = joins and adjacent(offsets, neighbours, work.root[place], node)
        work.root[roots] = node
        roots += joins
        found.used[2] += roots
    return roots


@inline
def _is_partial(support: SupportGraph, node: int) -> bool:
    return bool(TOLERANCE < support.deleted[node] < 1 - TOLERANCE)
