"""Relax the budget by a price: the X that maximises weight - price * cost is a minimum cut.

Such cuts are the corners of the concave hull of weight over cost. The two on either side of the
budget make good starts, above all for large budgets, and every price gives an upper bound.

The flows count in units of cost, so they take the `rate`, 1 / price. For any flow within the
capacities, finished or not, and any X,

    rate * weight(X) - cost(X)  <=  the sum of `need` over X,

where a node's need is rate * its weight, less its net inflow. All bounds are read from that.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Flags, Nodes, Reals
from ...engine.flows import OUTSIDE, UNREACHED, Flow, new_flow, wave
from ...engine.meter import Meter
from ...framework.compiling.kernels import kernel_no_alloc
from .model import Cuts
from .moves import delta

ROUNDING = 1e-13  # of the sum of the magnitudes in a bound: some 500 units in the last place
_CONVERGED = 1e-10  # of the weight


class Side(NamedTuple):
    """An X, with its figures."""

    nodes: Flags
    cost: float
    weight: float


class Bracket(NamedTuple):
    within: Side  # the budget
    beyond: Side
    price: float
    bound: float  # on the weight of any X within the budget


def side_of(cuts: Cuts, nodes: Flags) -> Side:
    listed = np.flatnonzero(nodes).astype(np.int32)
    return Side(nodes, *delta(cuts, np.zeros_like(nodes), nodes, listed, 0, len(listed)))


class Pricer:
    """Minimum cuts among the X that hold `inside`, and otherwise only nodes that are `free`.

    Each begins from the flow of the last.
    """

    def __init__(self, cuts: Cuts, meter: Meter) -> None:
        self._cuts, self._meter = cuts, meter
        self.flow = new_flow(cuts.graph, np.zeros(len(cuts.feed)))
        self._magnitude = np.zeros(len(cuts.feed))
        self._is_nested = bool((cuts.weight >= 0).all())  # a lower price then only adds nodes

    def cut(self, inside: Flags, free: Flags, rate: float) -> Side:
        """The largest best X at this rate, unless the run ends first."""
        nodes, steps = self._posed(inside, free, rate)
        meter, is_moving = self._meter, True
        while is_moving and not meter._run.done:
            most = meter.slice() // steps + 1
            waves = _settle(self._cuts, self.flow, nodes, most)
            meter.charge(steps * min(waves + 1, most))
            is_moving = waves == most
        return side_of(self._cuts, inside | (self.flow.level == UNREACHED))

    def reach(self, inside: Side, free: Flags, rate: float) -> float:
        """No less than rate * weight of any such X within the budget, by the present flow."""
        cuts, nodes = self._cuts, self._posed(inside.nodes, free, rate)[0]
        needs = np.maximum(self.flow.need[nodes] + ROUNDING * self._magnitude[nodes], 0).sum()
        weights = rate * cuts.weight[inside.nodes]
        magnitude = cuts.budget + inside.cost + np.abs(weights).sum() + needs
        return float(cuts.budget - inside.cost + weights.sum() + needs + ROUNDING * magnitude)

    def bracket(
        self, inside: Side, free: Flags, within: Side, price: float = 0, enough: float = -inf
    ) -> Bracket:
        """Price at the slope between two cuts, and replace one, until none is better or time ends.

        It starts from an X `within` the budget, and from a guess at the `price` if there is one.
        It also ends once the bound is below `enough`.
        """
        cuts, low, high = self._cuts, inside.nodes, inside.nodes | free
        beyond = side_of(cuts, low | (free & (cuts.weight >= 0)))
        bound = beyond.weight + ROUNDING * float(np.abs(cuts.weight[beyond.nodes]).sum())
        if beyond.cost <= cuts.budget:
            return Bracket(beyond, beyond, 0.0, bound)
        is_guess = price > 0
        while beyond.weight > within.weight and beyond.cost > within.cost:
            if bound < enough or self._meter._run.done:
                break
            if not is_guess:
                price = (beyond.weight - within.weight) / (beyond.cost - within.cost)
            found = self.cut(low, high & ~low, 1 / price)
            bound = min(bound, price * self.reach(inside, free, 1 / price))
            gain = found.weight - within.weight - price * (found.cost - within.cost)
            if gain <= _CONVERGED * abs(beyond.weight) and not is_guess:
                break
            if found.cost <= cuts.budget:
                within, low = found, found.nodes if self._is_nested else low
            else:
                beyond, high = found, found.nodes if self._is_nested else high
            is_guess = False
        return Bracket(within, beyond, price, bound)

    def _posed(self, inside: Flags, free: Flags, rate: float) -> tuple[Nodes, int]:
        """The free nodes, and the steps of one pass over them."""
        nodes = np.flatnonzero(free).astype(np.int32)
        steps = _pose(self._cuts, self.flow, inside, free, rate, self._magnitude)
        self._meter.charge(steps + len(free))
        return nodes, steps


@kernel_no_alloc
def _pose(cuts: Cuts, flow: Flow, inside: Flags, free: Flags, rate: float, magnitude: Reals) -> int:
    """Compute the free nodes' needs from the arcs' flows, so that no earlier rounding counts.

    An arc towards `inside`, or from a node that is neither, is filled. `magnitude` gets the sum
    of the absolute terms in each need. Returns the steps taken.
    """
    graph, steps = cuts.graph, 1
    for node in range(len(free)):
        flow.level[node] = UNREACHED if free[node] else OUTSIDE
        if not free[node]:
            continue
        need = rate * cuts.weight[node] - cuts.feed[node]
        total = rate * abs(cuts.weight[node]) + cuts.feed[node]
        for arc in range(graph.offsets[node], graph.offsets[node + 1]):
            other, twin = graph.head[arc], graph.twin[arc]
            ahead, back = graph.capacity[arc], graph.capacity[twin]
            if not free[other]:
                outflow = ahead if inside[other] else -back
                flow.room[arc], flow.room[twin] = ahead - outflow, back + outflow
            elif arc < twin:  # both ends read one number, so what leaves one reaches the other
                outflow = min(max(ahead - flow.room[arc], -back), ahead)
            else:
                outflow = -min(max(back - flow.room[twin], -ahead), back)
            need, total = need + outflow, total + abs(outflow)
        flow.need[node], magnitude[node] = need, total
        steps += 1 + graph.offsets[node + 1] - graph.offsets[node]
    return steps


@kernel_no_alloc
def _settle(cuts: Cuts, flow: Flow, nodes: Nodes, most: int) -> int:
    """Returns the number of waves that moved some need, which is `most` if more may follow."""
    for waves in range(most):
        if not wave(cuts.graph, flow, nodes, len(nodes)):
            return waves
    return most
