"""Every form of `supply` as one problem: choose the side X of a cut in a directed graph.

    maximise the weight of X, while the arcs into X cost at most the budget

A node's weight is its demand less its capacity, since by the max-flow min-cut theorem the unserved
demand is the greatest such weight of a set that no open arc enters. Sources without a capacity are
one root, which is never in X. Where nodes are deleted, each is split into an entry and an exit, and
the arc between the two has its cost.
"""

from math import floor
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Flags, Nodes, Reals
from ...engine.flows import Paired, paired
from ...engine.spans import of_spans
from ...engine.terms import common_step
from ...problems import CNP
from ...problems.objectives.supply import Supply

NO_ITEM = -1

_FREE = 1e-10  # of the budget: what all free items cost together, as an arc of cost 0 is no arc
_GRAINS = 4  # in the typical cost, where costs differ
_ROUNDING = 1e-12  # relative
_MOST_TIDYING = 2_000_000  # deletions times arcs, up to which each is restored on trial


class Arcs(NamedTuple):
    """The cut problem before any nodes are merged. Each arc is cut by deleting its `item`."""

    tail: Nodes
    head: Nodes
    item: Nodes
    weight: Reals
    is_root: Flags


class Digraph(NamedTuple):
    """The last node is the root. No arc enters it."""

    tail: Nodes
    head: Nodes
    cost: Reals
    weight: Reals
    place: Nodes  # for each node of the network, or each entry and then each exit: its node here

    def merged(self, group: Nodes) -> "Digraph":
        """With each node v merged into `group[v]`, where the root's group is the last."""
        root, tail, head = group[-1], group[self.tail], group[self.head]
        kept = (tail != head) & (head != root)
        weight = np.bincount(group, self.weight).astype(np.float64)
        return Digraph(tail[kept], head[kept], self.cost[kept], weight, group[self.place])


@of_spans
class Cuts(NamedTuple):
    """The problem as kernels take it, without the root. `graph.capacity` is each arc's cost."""

    graph: Paired
    weight: Reals
    feed: Reals  # by node: the cost of the arcs from the root
    budget: float


def wall_for(budget: float) -> float:
    """The cost of an arc that cannot be cut."""
    return 2 * budget


def cuts_of(arcs: Digraph, budget: float) -> Cuts:
    root = len(arcs.weight) - 1
    fed = arcs.tail == root
    feed = np.bincount(arcs.head[fed], arcs.cost[fed], root).astype(np.float64)
    graph = paired(root, arcs.tail[~fed], arcs.head[~fed], arcs.cost[~fed])
    return Cuts(graph, arcs.weight[:root], feed, budget)


def _usable(budget: float, prices: Reals) -> float:
    """The budget, less what no set of items can spend, which would only weaken the bounds."""
    step = common_step(prices)
    most = step * floor(budget / step * (1 + _ROUNDING)) if step else budget
    return min(min(most, float(prices.sum())) * (1 + 2 * _FREE), budget)


class Translation:
    """The way from a problem to its cut problem, and back.

    - `budget`: that of the cut problem, which is positive.
    - `grain`: the least difference in cost that the search tells apart.
    - `demand`: the objective is at most this less the weight of X, and equal at the optimum.
    - `step`: what every weight is a multiple of, or 0.
    """

    def __init__(self, problem: CNP, supply: Supply) -> None:
        self._supply, self._first = supply, problem.items.first
        self._splits, self._nodes = supply.network.delete == "nodes", len(supply._roots)
        self.has_capacities = supply._capacity is not None
        self.demand = float(supply._demand.sum() if self.has_capacities else supply._intact)
        if supply._capacity is None:
            self._demands = supply._served(np.zeros(supply.network.size, np.bool_))
            self._capacities = np.zeros(self._nodes)
        else:  # a source with more than all demand has no limit, and would only add rounding
            self._demands = supply._demand
            self._capacities = np.minimum(supply._capacity, self.demand)
        self.step = common_step(np.append(self._demands, self._capacities))
        cost, can_go = problem.cost[self._first :], problem.affordable[self._first :]
        prices = cost[can_go & (cost > 0)]
        self.budget = _usable(float(problem.limits.budget), prices) if len(prices) else 1.0
        self.grain = float(np.median(prices)) if len(prices) else 1.0
        self.grain /= _GRAINS if (prices != self.grain).any() else 1
        least = _FREE * self.budget / len(cost)
        self._cost = np.where(can_go, np.maximum(cost, least), wall_for(self.budget))

    def arcs(self) -> Arcs:
        supply, count = self._supply, self._nodes
        tail, head, item = supply._tails, supply._arcs.head, supply._arcs.item
        if supply.network.delete == "edges":  # parallel links are paid for once
            chosen = np.full(2 * len(self._cost), -1)
            chosen[2 * item + (tail < head)] = np.arange(len(item))
            tail, head, item = (each[chosen[chosen >= 0]] for each in (tail, head, item))
        if self._splits:
            entries = np.arange(count, dtype=np.int32)
            item = np.append(entries, np.full_like(tail, NO_ITEM))
            tail, head = np.append(entries, tail + count), np.append(entries + count, head)
            weight = np.append(-self._capacities, self._demands)
        else:
            weight = self._demands - self._capacities
        is_root = np.zeros(len(weight), np.bool_)
        is_root[:count] = supply._roots & (not self.has_capacities)
        return Arcs(tail, head, item, weight, is_root)

    def digraph(self) -> Digraph:
        tail, head, item, weight, is_root = self.arcs()
        cost = np.where(item == NO_ITEM, wall_for(self.budget), self._cost[item])
        is_apart = np.append(~is_root, False)
        group = np.where(is_apart, np.cumsum(is_apart) - 1, is_apart.sum()).astype(np.int32)
        place = np.arange(len(weight), dtype=np.int32)
        return Digraph(tail, head, cost, np.append(weight, 0), place).merged(group)

    def side_of(self, solution: Flags, place: Nodes, count: int) -> Flags:
        """The side that a solution cuts off, among `count` merged nodes."""
        deleted = solution[self._first :]
        short = self._supply._short(deleted)
        side = np.zeros(count + 1, np.bool_)
        side[place[np.append(short & ~deleted, short) if self._splits else short]] = True
        return side[:count]

    def solution_of(self, side: Flags, place: Nodes) -> Flags:
        """The items on the arcs into `side`, less those that make no difference."""
        supply, inside = self._supply, np.append(side, False)[place]
        if self._splits:
            deleted = inside[self._nodes :] & ~inside[: self._nodes]
        else:
            deleted = np.zeros(len(self._cost), np.bool_)
            deleted[supply._arcs.item[inside[supply._arcs.head] & ~inside[supply._tails]]] = True
        if not self.has_capacities:
            deleted = supply._needed(deleted)
        elif deleted.sum() * len(supply._tails) <= _MOST_TIDYING:
            most = supply.value(deleted) * (1 + _ROUNDING)
            for item in np.flatnonzero(deleted).tolist():
                deleted[item] = False
                deleted[item] = supply.value(deleted) > most
        return np.append(np.zeros(self._first, np.bool_), deleted)
