"""Choose many moves at once, by a knapsack with conflicts.

Two moves conflict if they flip the same node, or two neighbours in opposite directions. For any
others the weights add up, and the cost is at most the sum. So one step can give up some regions
and spend their cost on others, anywhere in the network.
"""

from math import asinh, ceil
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ...engine.arrays import Counts, Flags, Reals
from ...framework.compiling.kernels import inline, kernel_no_alloc
from .model import Cuts
from .moves import Pool, appraise, entries_of, flip_of

Bits = NDArray[np.int64]  # in each row, a bit for each move of the shortlist

_WORDS = 4
_SHORTLIST = 64 * _WORDS
_REMEMBERED = 4 * _SHORTLIST
_ORDERS = 3  # a state keeps one choice, which may bar better moves; another order gives another
_FINE = 24  # grains: costs up to about this have a class each, and then classes widen


class Terms(NamedTuple):
    """What a choice is judged by."""

    slack: float  # the budget that is left; negative if X is over it
    grain: float
    price: float  # the weight that a unit of cost is worth, among the costs of one class


class _Table(NamedTuple):
    """The best choice in each class of cost, with the budget midway; last, the best of all."""

    cost: Reals
    weight: Reals
    chosen: Bits
    barred: Bits


def combined(
    cuts: Cuts, pool: Pool, side: Flags, terms: Terms, rng: Generator, this_round: int
) -> Flags:
    """`side` after the heaviest choice of moves that was found within the budget, if any."""
    cost, weight = np.empty((2, pool.length[0]))
    appraise(cuts, pool, side, cost, weight)
    moves = _ranked(cuts, pool, side, cost, weight, terms, rng)
    pool.used_at[moves[:_REMEMBERED]] = this_round
    moves = moves[:_SHORTLIST]
    conflicts = np.zeros((len(moves), _WORDS), np.int64)
    _find_conflicts(cuts, pool, side, moves, np.zeros((len(side), _WORDS), np.int64), conflicts)
    rows = 2 * ceil(_FINE * asinh(max(cuts.budget, -terms.slack) / terms.grain / _FINE)) + 2
    table = _Table(np.zeros(rows), np.full(rows, -np.inf), *np.zeros((2, rows, _WORDS), np.int64))
    table.weight[-1] = 0 if terms.slack >= 0 else -np.inf
    for _ in range(_ORDERS):
        table.weight[:-1] = -np.inf
        _fill(table, cost[moves], weight[moves], conflicts, rng.permutation(len(moves)), terms)
    places = np.arange(len(moves))
    entries = entries_of(pool, moves[table.chosen[-1, places >> 6] >> (places & 63) & 1 > 0])[0]
    nodes, after = np.where(entries >= 0, entries, ~entries), side.copy()
    flips = nodes[side[nodes] != (entries >= 0)]
    after[flips] = ~side[flips]
    return after


def _ranked(
    cuts: Cuts, pool: Pool, side: Flags, cost: Reals, weight: Reals, terms: Terms, rng: Generator
) -> Counts:
    """The useful moves, with the best of each class of cost first, and more of the cheap ones."""
    moves = np.flatnonzero((cost <= cuts.budget) & ((weight > 0) | (cost < 0)))
    moves = moves[np.lexsort((cost[moves], -weight[moves]))]
    cheapest = np.full(len(side), np.inf)
    moves = moves[: _drop_covered(pool, side, cost, moves, cheapest, rng.uniform(0.5, 1))]
    kind = np.rint(_FINE / 3 * np.arcsinh(cost[moves] / terms.grain / (_FINE / 3)))
    order = np.lexsort((terms.price * cost[moves] - weight[moves], kind))
    moves, kind = moves[order], kind[order]
    rank = np.arange(len(moves)) - np.searchsorted(kind, kind)
    ranked: Counts = moves[np.argsort(rank * np.sqrt(1 + np.abs(kind)), kind="stable")]
    return ranked


@kernel_no_alloc
def _drop_covered(
    pool: Pool, side: Flags, cost: Reals, moves: Counts, cheapest: Reals, share: float
) -> int:
    """Drop each move of which a `share` lies in earlier ones that cost no more.

    The others are brought to the front of `moves`, and their number is returned.
    """
    kept = 0
    for move in moves:
        flips = covered = 0
        for at in range(pool.start[move], pool.start[move + 1]):
            node = flip_of(pool.entry[at], side)
            if node >= 0:
                flips, covered = flips + 1, covered + (cheapest[node] <= cost[move])
        if covered < share * flips:
            moves[kept] = move
            kept += 1
            for at in range(pool.start[move], pool.start[move + 1]):
                node = flip_of(pool.entry[at], side)
                if node >= 0:
                    cheapest[node] = min(cheapest[node], cost[move])
    return kept


@kernel_no_alloc
def _find_conflicts(
    cuts: Cuts, pool: Pool, side: Flags, moves: Counts, flipping: Bits, conflicts: Bits
) -> None:
    """Each move conflicts with itself too. `flipping` is scratch: the moves that flip each node."""
    graph = cuts.graph
    for place in range(len(moves)):
        for at in range(pool.start[moves[place]], pool.start[moves[place] + 1]):
            node = flip_of(pool.entry[at], side)
            if node >= 0:
                flipping[node, place >> 6] |= 1 << (place & 63)
    for place in range(len(moves)):
        for at in range(pool.start[moves[place]], pool.start[moves[place] + 1]):
            node = flip_of(pool.entry[at], side)
            if node >= 0:
                for word in range(_WORDS):
                    conflicts[place, word] |= flipping[node, word]
                for arc in range(graph.offsets[node], graph.offsets[node + 1]):
                    if side[graph.head[arc]] != side[node]:
                        for word in range(_WORDS):
                            conflicts[place, word] |= flipping[graph.head[arc], word]


@inline
def _row_of(cost: float, terms: Terms, middle: int) -> int:
    over = (cost - terms.slack) / terms.grain
    away = ceil(_FINE * asinh(abs(over) / _FINE) - 1e-6)
    return middle + away if over > 0 else middle - away


@kernel_no_alloc
def _fill(
    table: _Table, cost: Reals, weight: Reals, conflicts: Bits, order: Counts, terms: Terms
) -> None:
    """The knapsack's dynamic program, on the moves in this `order`."""
    best = len(table.cost) - 1
    row = min(max(_row_of(0.0, terms, best // 2), 0), best - 1)
    table.cost[row] = table.weight[row] = 0
    for word in range(_WORDS):
        table.chosen[row, word] = table.barred[row, word] = 0
    for move in order:
        for step in range(best):
            row = best - 1 - step if cost[move] > 0 else step  # each is read before it is written
            if table.weight[row] == -np.inf or table.barred[row, move >> 6] >> (move & 63) & 1:
                continue
            spent, gained = table.cost[row] + cost[move], table.weight[row] + weight[move]
            is_tied = gained == table.weight[best] and spent < table.cost[best]
            if spent <= terms.slack and (gained > table.weight[best] or is_tied):
                _extend(table, row, best, move, conflicts, spent, gained)
            to = _row_of(spent, terms, best // 2)
            if 0 <= to < best and (
                gained - table.weight[to] > terms.price * (spent - table.cost[to])
            ):
                _extend(table, row, to, move, conflicts, spent, gained)


@inline
def _extend(
    table: _Table, row: int, to: int, move: int, conflicts: Bits, cost: float, weight: float
) -> None:
    table.cost[to], table.weight[to] = cost, weight
    for word in range(_WORDS):
        table.chosen[to, word] = table.chosen[row, word]
        table.barred[to, word] = table.barred[row, word] | conflicts[move, word]
    table.chosen[to, move >> 6] |= 1 << (move & 63)
