"""What the annealer's moves are judged by.

Energy is the sum of the parts' terms, plus a price for the cost deleted, plus a fine for the size
by which a part exceeds the cap.
"""

from typing import NamedTuple

import numpy as np

from ...engine.rng import Stream, below
from ...engine.terms import growth, own_term
from ...framework.compiling.kernels import inline
from .blocks import Parts

STEPS_TO_DRAW = 6  # a move's fixed cost, in edge visits
_EXPONENTIAL = -np.log((np.arange(4096) + 0.5) / 4096).astype(np.float32)  # quicker than a log


class Climate(NamedTuple):
    price: float  # of a unit of cost, at the margin
    stiffness: float  # the rise in that price with each unit deleted
    fine: float
    temperature: float


@inline
def bill(climate: Climate, spent: float, cost: float) -> float:
    """The rise in energy as `cost` more is deleted, after `spent` in the same move."""
    return cost * (climate.price + climate.stiffness * (spent + cost / 2))


@inline
def rise_if_grown(parts: Parts, climate: Climate, size: float, more: float) -> float:
    excess = max(size + more, parts.now.size_cap) - max(size, parts.now.size_cap)
    return float(growth(parts.terms, size, more) + climate.fine * excess)


@inline
def rise_if_restored(parts: Parts, climate: Climate, spent: float, node: int, size: float) -> float:
    """Into a part of `size`."""
    value = parts.terms.value[node]
    joining = rise_if_grown(parts, climate, size, value) - own_term(parts.terms, value)
    return bill(climate, spent, -parts.cost[node]) + joining


@inline
def rise_if_deleted(parts: Parts, climate: Climate, spent: float, node: int) -> float:
    """Its leaves are set free; any larger piece that it cuts off is not seen."""
    value = parts.terms.value[node]
    size, lost = parts.size[parts.label[node]], value + parts.leaf_value[node]
    left = parts.leaf_terms[node] + own_term(parts.terms, value)
    parting = left - rise_if_grown(parts, climate, size - lost, lost)
    return float(bill(climate, spent, parts.cost[node]) + parting)


@inline
def tolerance(climate: Climate, stream: Stream) -> float:
    """The rise in energy that the Metropolis rule accepts this time."""
    return float(climate.temperature * _EXPONENTIAL[below(stream, len(_EXPONENTIAL))])
