"""Relax the budget by a price: the X that maximises weight - price * cost is a minimum cut.

Such cuts are the corners of the concave hull of weight over cost. The two on either side of the
budget make good starts, above all for large budgets, and every price gives an upper bound.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Flags
from ...engine.flows import OUTSIDE, UNREACHED, new_flow, wave
from ...engine.meter import Meter
from ...framework import Run
from .model import Cuts
from .moves import delta
from .windows import pose

_ROUNDING = 1e-9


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


def bracket(cuts: Cuts, run: Run, scoring: int) -> Bracket:
    """Price at the slope between the two cuts, and replace one, until none is better or time ends.

    `scoring` is the number of steps that count as an evaluation.
    """
    within, beyond = (
        side_of(cuts, np.zeros(len(cuts.feed), np.bool_)),
        side_of(cuts, cuts.weight >= 0),
    )
    if beyond.cost <= cuts.budget:
        return Bracket(beyond, beyond, 0.0, beyond.weight)
    is_nested = bool(beyond.nodes.all())  # with no negative weight, a lower price only adds nodes
    flow, meter = new_flow(cuts.graph, np.zeros(len(cuts.feed))), Meter(run, scoring)
    degrees, price, bound = np.diff(cuts.graph.offsets), 0.0, inf
    while beyond.weight > within.weight and not run.done:
        price = (beyond.weight - within.weight) / (beyond.cost - within.cost)
        is_free = (beyond.nodes & ~within.nodes) | (not is_nested)
        free = np.flatnonzero(is_free).astype(np.int32)
        flow.level[:] = np.where(is_free, UNREACHED, OUTSIDE)
        pose(cuts, flow, within.nodes, free, len(free), 1 / price, 1 / price)
        steps = len(free) + int(degrees[free].sum())
        while (is_moving := wave(cuts.graph, flow, free, len(free))) and not run.done:
            meter.charge(steps)
        found = side_of(cuts, np.where(is_free, flow.level == UNREACHED, within.nodes))
        if not is_moving:
            bound = min(bound, found.weight + price * (cuts.budget - found.cost))
        if found.weight - within.weight - price * (found.cost - within.cost) <= (
            _ROUNDING * beyond.weight
        ):
            break
        within, beyond = (found, beyond) if found.cost <= cuts.budget else (within, found)
    return Bracket(within, beyond, price, bound)
