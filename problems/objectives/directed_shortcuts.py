"""Shortcuts for the objectives that follow the links' direction."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.path_sums import PathSums
from ...engine.paths import Roads, Roots
from ...engine.reach import dominators_along
from ...engine.tree_flows import forest_flows
from ..network import Arcs, Network
from .shortcuts import SECONDS_PER_CALL, Charge, Shortcuts, seconds_for_pass

_DOMINATOR_PASSES = 3  # the time of a tree of dominators, in passes over the graph


class _Rows(NamedTuple):
    """Arcs between the places of a solution, in CSR form."""

    offsets: Counts
    head: Nodes


def _both_ways(network: Network, arcs: Arcs, sources: Counts | None = None) -> tuple[_Rows, _Rows]:
    """The arcs out of each place, and those into it. A link or an edge is a node on its arcs.

    With `sources`, an added last place has an arc to each of them.
    """
    first, count = network.items.first, network.items.first + network.size
    tail, head = np.repeat(np.arange(len(arcs.offsets) - 1), np.diff(arcs.offsets)), arcs.head
    if first:
        tail, head = np.append(tail, arcs.item + first), np.append(arcs.item + first, head)
    if sources is not None:
        tail, head = np.append(tail, np.full(len(sources), count)), np.append(head, sources)
        count += 1

    def rows(one: Counts | Nodes, other: Counts | Nodes) -> _Rows:
        order = np.argsort(one, kind="stable")
        offsets = np.append(0, np.bincount(one, minlength=count).cumsum())
        return _Rows(offsets, other[order].astype(np.int32))

    return rows(tail, head), rows(head, tail)


class ReachShortcuts(Shortcuts):
    """For the `demand` that the `roots` reach. A deletion cuts off just what it dominates."""

    is_one_pass = has_flows = True

    def __init__(
        self, charge: Charge, network: Network, arcs: Arcs, roots: Flags, demand: Reals
    ) -> None:
        super().__init__(charge)
        self._network, self._arcs, self._roots = network, arcs, roots
        self._top = network.items.first + network.size  # the place that feeds the roots
        self._demand = np.pad(demand, (0, self._top + 1 - len(demand)))
        self.seconds = SECONDS_PER_CALL + _DOMINATOR_PASSES * seconds_for_pass(network.items.graph)

    def values_after(self, solution: Flags, items: Counts) -> Reals:
        self.charge(1)
        (out, into), top = self._rows, np.int32(self._top)
        # An arc into a deleted place leads back to the top, so that place is never reached.
        head = np.where(solution[out.head], top, out.head)
        tree = dominators_along(out.offsets, head, into.offsets, into.head)
        served: float = self._demand[tree.order].sum()
        return served - tree.sums(self._demand[:-1])[items]

    def flows(self, solution: Flags, may_go: Flags) -> tuple[float, Reals]:
        self.charge(1)
        out, flows = self._rows[0], np.empty(self._top + 1)
        flags, top = (np.append(solution, False), np.append(may_go, False)), np.array([self._top])
        served = forest_flows(out.offsets, out.head, self._demand, *flags, top, False, flows)
        return served, flows[:-1]

    @cached_property
    def _rows(self) -> tuple[_Rows, _Rows]:
        return _both_ways(self._network, self._arcs, np.flatnonzero(self._roots))


class StrongShortcuts(Shortcuts):
    """For strongly connected pairs. Nodes that keep their paths to and from a root stay joined."""

    has_flows = True

    def __init__(
        self, charge: Charge, network: Network, arcs: Arcs, components: Callable[[Flags], Nodes]
    ) -> None:
        super().__init__(charge)
        self._network, self._arcs, self._components = network, arcs, components

    def flows(self, solution: Flags, may_go: Flags) -> tuple[float, Reals]:
        self.charge(3)
        network, flows = self._network, np.empty((2, len(solution)))
        component = self._components(solution[network.items.first :]) + 1
        value = network.value * (component > 0)
        pairs = np.zeros(len(solution))  # that each node is in
        pairs[: len(value)] = value * (np.bincount(component, value)[component] - value)
        # Arcs lead to lower components, so in these orders each tree stays within its own.
        orders = (np.lexsort((-network.graph.degrees, way * component)) for way in (1, -1))
        for rows, roots, found in zip(self._rows, orders, flows, strict=True):
            forest_flows(rows.offsets, rows.head, pairs, solution, may_go, roots, False, found)
        return pairs.sum() / 2, flows.sum(axis=0) - pairs

    @cached_property
    def _rows(self) -> tuple[_Rows, _Rows]:
        return _both_ways(self._network, self._arcs)


class PathShortcuts(Shortcuts):
    """For a sum over shortest paths. A pair keeps its distance while its path in a tree is whole.

    One scoring takes so many `steps`, at that `pace`.
    """

    has_flows = True

    def __init__(self, charge: Charge, roads: Roads, roots: Roots, steps: int, pace: float) -> None:
        super().__init__(charge)
        self._roads, self._roots, self._steps = roads, roots, steps
        self._all, self._count = np.arange(len(roots.node)), len(roads.ends) // 2
        self.seconds = SECONDS_PER_CALL + steps / pace

    def values_after(self, solution: Flags, items: Counts) -> Reals:
        first, totals = len(solution) - self._count, np.empty(len(self._all))
        deltas = self._sums.survey(
            self._roots, solution[first:], self._all, items - first, totals=totals
        )
        return float(totals.sum()) + deltas

    def flows(self, solution: Flags, may_go: Flags) -> tuple[float, Reals]:
        first, totals = len(solution) - self._count, np.empty(len(self._all))
        self._sums.survey(self._roots, solution[first:], self._all, totals=totals)
        flows = self._sums.gains(self._roots, solution[first:])[0]
        return totals.sum(), np.append(np.zeros(first), flows)

    @cached_property
    def _sums(self) -> PathSums:
        return PathSums(self._roads, lambda steps: self.charge(steps / self._steps))
