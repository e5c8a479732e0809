"""The annealer's energy, and the deltas by which its moves are judged.

A move is accepted by the Metropolis rule on

    E = total + price * spent + size_penalty * excess

- `total` is the objective over the blocks: the sum of `term(size)` for each block, less
  `own_term(value)` for each kept node. By default that is the pairs within blocks.
- `spent` is the cost of the deleted nodes, and `price` its Lagrange multiplier.
- `excess` is the sum of `max(size - size_cap, 0)` over the blocks.

All three quantities are fields of `Blocks.now`. The price rises by `price_slope` for each further
unit of cost, which adds a quadratic penalty around the deletion budget. `walk.py` steers `price`
and `size_penalty`.
"""

from typing import NamedTuple

import numpy as np

from ...engine.rng import Stream, below
from ...engine.terms import growth, own_term
from ...framework.compiling.kernels import inline
from .blocks import Blocks

STEPS_TO_DRAW = 6  # the fixed work of trying a move, in edge visits
_EXPONENTIAL = -np.log((np.arange(4096) + 0.5) / 4096).astype(np.float32)  # quicker than a log


class Penalties(NamedTuple):
    """The weights of the energy and the temperature, as they stand for one move."""

    price: float  # of a unit of cost, at the margin
    price_slope: float  # its rise with each unit of cost that this same move deletes
    size_penalty: float  # for each unit of size above the cap
    temperature: float  # in units of the energy


@inline
def cost_term(penalties: Penalties, spent: float, cost: float) -> float:
    """The energy delta of spending `cost`, after this move has already spent `spent`."""
    return cost * (penalties.price + penalties.price_slope * (spent + cost / 2))


@inline
def delta_if_grown(blocks: Blocks, penalties: Penalties, size: float, more: float) -> float:
    """The energy delta as a block of `size` grows by `more`."""
    excess = max(size + more, blocks.now.size_cap) - max(size, blocks.now.size_cap)
    return float(growth(blocks.terms, size, more) + penalties.size_penalty * excess)


@inline
def delta_if_restored(
    blocks: Blocks, penalties: Penalties, spent: float, node: int, size: float
) -> float:
    """The energy delta of restoring `node` into a block of `size`."""
    value = blocks.terms.value[node]
    joining = delta_if_grown(blocks, penalties, size, value) - own_term(blocks.terms, value)
    return cost_term(penalties, spent, -blocks.cost[node]) + joining


@inline
def delta_if_deleted(blocks: Blocks, penalties: Penalties, spent: float, node: int) -> float:
    """The energy delta of deleting `node`, in O(1).

    Its leaves count as cut off. A larger piece that it cuts off stays in its block.
    """
    value = blocks.terms.value[node]
    size, lost = blocks.size[blocks.label[node]], value + blocks.leaf_value[node]
    left = blocks.leaf_terms[node] + own_term(blocks.terms, value)
    parting = left - delta_if_grown(blocks, penalties, size - lost, lost)
    return float(cost_term(penalties, spent, blocks.cost[node]) + parting)


@inline
def tolerance(penalties: Penalties, stream: Stream) -> float:
    """Draw the largest delta that the Metropolis rule accepts: -temperature * log(uniform)."""
    return float(penalties.temperature * _EXPONENTIAL[below(stream, len(_EXPONENTIAL))])
