"""The move of `anneal-levels`: a node goes to another level, and the pieces beside it follow."""

from math import log
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Nodes
from ...engine.rng import Stream, below, uniform
from ...engine.spans import of_spans
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from .levels import Levels, is_within, set_slopes

_MOST_EXPLORED = 100  # edges searched to find where a piece ends; 16 lost 3% on social networks
_HUB = 12  # a node of a higher degree is tried with a chance of about this over its degree
_STEPS_TO_DRAW = 5
_MOVED, _STAMP, _STEPS, _NEXT = range(4)


@of_spans
class LevelMove(NamedTuple):
    """Scratch for the move that is being tried."""

    nodes: Nodes  # a list of those that move; the first is the one that was drawn
    origin: Nodes  # by place in `nodes`: the level before the move
    recount: Nodes  # by place in `nodes`: `Levels.lower` after the move
    stamp: Counts  # by node: the current stamp if it moves, and one more if it is known not to
    counters: Counts


def new_level_move(n: int) -> LevelMove:
    nodes, origin, recount = (np.empty(n + 1, np.int32) for _ in range(3))
    return LevelMove(nodes, origin, recount, np.zeros(n, np.int64), np.zeros(4, np.int64))


@kernel_no_alloc
def walk(levels: Levels, move: LevelMove, stream: Stream, heat: float, steps: int) -> int:
    """Try a move of each node in turn, for about `steps`. Returns the steps taken.

    `heat` is the temperature, in units of cost.
    """
    tree, node = levels.tree, move.counters[_NEXT]
    move.counters[_STEPS] = 0
    while move.counters[_STEPS] < steps:
        if not node:
            set_slopes(levels)
            node = len(levels.level)
            move.counters[_STEPS] += node // 8 + 2 * len(tree.above)
        node -= 1
        origin, target = as_int64(levels.level[node]), _target(levels, node, stream)
        move.counters[_STEPS] += 1
        if target != origin:
            _gather(levels, move, node, target)
            tolerance = -heat * tree.cost_slope[min(origin, target)] * log(uniform(stream))
            if _shift(levels, move, 1) <= tolerance and _has_room(levels, move):
                for at in range(move.counters[_MOVED]):
                    levels.lower[move.nodes[at]] = move.recount[at]
            else:
                _shift(levels, move, -1)
                for at in range(move.counters[_MOVED]):
                    levels.level[move.nodes[at]] = move.origin[at]
    move.counters[_NEXT] = node
    return as_int64(move.counters[_STEPS])


@inline
def _target(levels: Levels, node: int, stream: Stream) -> int:
    """Draw a level for `node`: a neighbour's, or if it is removed, perhaps one near its own."""
    first, level = levels.offsets[node], as_int64(levels.level[node])
    degree, tree = levels.offsets[node + 1] - first, levels.tree
    if degree < 2 or (degree > _HUB and below(stream, degree) > _HUB):
        return level
    if levels.lower[node] and below(stream, 2):
        if below(stream, 2):
            return min(
                level + 1 + below(stream, 1 << below(stream, 5)), as_int64(tree.end[level]) - 1
            )
        for _ in range(1 + below(stream, 1 << below(stream, 4))):
            level = as_int64(tree.above[level])
        return level
    return as_int64(levels.level[levels.neighbours[first + below(stream, degree)]])


@inline
def _gather(levels: Levels, move: LevelMove, node: int, target: int) -> None:
    """List the nodes that move, and give them their new levels."""
    tree, origin = levels.tree, as_int64(levels.level[node])
    move.counters[_STAMP] += 2
    move.counters[_MOVED] = 0
    move.counters[_STEPS] += _STEPS_TO_DRAW
    _enlist(levels, move, node)
    levels.level[node] = target
    for edge in range(levels.offsets[node], levels.offsets[node + 1]):
        other = as_int64(levels.neighbours[edge])
        level = as_int64(levels.level[other])
        is_below = is_within(tree, level, target)
        is_new = move.stamp[other] < move.counters[_STAMP]
        if is_new and not levels.lower[other] and (level == origin or not is_below):
            _settle_piece(levels, move, other, target)
        if not is_below and not is_within(tree, target, levels.level[other]):
            if move.stamp[other] != move.counters[_STAMP]:
                _enlist(levels, move, other)
            while not is_within(tree, target, level):
                level = as_int64(tree.above[level])
            levels.level[other] = level


@inline
def _settle_piece(levels: Levels, move: LevelMove, root: int, target: int) -> None:
    """Move the small piece around `root` to the lowest level that it borders.

    It stays if it is too large to explore, or if removing `root` adds less area.
    """
    tree, stamp, first = levels.tree, move.counters[_STAMP], move.counters[_MOVED]
    origin, head, edges, size, is_free = levels.level[root], first, 0, 0.0, True
    _enlist(levels, move, root)
    while head < move.counters[_MOVED] and is_free:
        node = move.nodes[head]
        head, size = head + 1, size + levels.terms.value[node]
        edges += levels.offsets[node + 1] - levels.offsets[node]
        is_free = edges <= _MOST_EXPLORED
        for edge in range(levels.offsets[node], levels.offsets[node + 1] * is_free):
            other = as_int64(levels.neighbours[edge])
            level = as_int64(levels.level[other])
            if other == move.nodes[0]:
                continue
            if level == origin and not levels.lower[other]:
                if move.stamp[other] < stamp:
                    _enlist(levels, move, other)
                is_free &= move.stamp[other] == stamp
            elif is_within(tree, level, target):
                target = level
            else:
                is_free &= is_within(tree, target, level)
    move.counters[_STEPS] += min(edges, _MOST_EXPLORED)
    delay = size * (tree.value_slope[target] - tree.value_slope[origin])
    is_free &= target != origin and delay <= levels.cost[root] * tree.cost_slope[origin]
    for at in range(first, move.counters[_MOVED]):
        if is_free:
            levels.level[move.nodes[at]] = target
        else:
            move.stamp[move.nodes[at]] = stamp + 1
    if not is_free:
        move.counters[_MOVED] = first


@inline
def _enlist(levels: Levels, move: LevelMove, node: int) -> None:
    """Add `node` to the move, and remember its level."""
    at = move.counters[_MOVED]
    move.nodes[at], move.origin[at] = node, levels.level[node]
    move.stamp[node], move.counters[_MOVED] = move.counters[_STAMP], at + 1


@inline
def _shift(levels: Levels, move: LevelMove, sign: int) -> float:
    """Apply the move to `held` and `lower` (`sign` 1), or undo that (-1). Returns its delta."""
    tree, delta = levels.tree, 0.0
    for at in range(move.counters[_MOVED]):
        node, old = move.nodes[at], move.origin[at]
        new, value, lower = levels.level[node], levels.terms.value[node], 0
        for edge in range(levels.offsets[node], levels.offsets[node + 1]):
            other = levels.neighbours[edge]
            level = levels.level[other]
            lower += level > new
            change = sign * (as_int64(new > level) - as_int64(old > level))
            if change and move.stamp[other] != move.counters[_STAMP]:
                before = levels.lower[other]
                levels.lower[other] = before + change
                if not before or not before + change:
                    delta += change * levels.cost[other] * tree.cost_slope[level]
        move.recount[at] = lower
        move.counters[_STEPS] += levels.offsets[node + 1] - levels.offsets[node]
        tree.held[new] += sign * value
        tree.held[old] -= sign * value
        delta += value * (tree.value_slope[new] - tree.value_slope[old])
        delta += levels.cost[node] * tree.cost_slope[new] * (lower > 0)
        delta -= levels.cost[node] * tree.cost_slope[old] * (levels.lower[node] > 0)
    return delta


@inline
def _has_room(levels: Levels, move: LevelMove) -> bool:
    fits = True
    for at in range(move.counters[_MOVED]):
        level = levels.level[move.nodes[at]]
        fits &= levels.tree.held[level] <= levels.tree.room[level]
    return fits
