"""The annealer's moves.

Energy is the pairs within parts, plus a price for the cost deleted, plus a fine for each node by
which a part exceeds the cap.
"""

from math import exp
from typing import NamedTuple

import numpy as np

from ...engine.connectivity import pairs_in
from ...engine.cuts import price_cuts
from ...engine.draws import Stream, below, uniform
from ...framework.compiled import inline, wide
from .parts import DELETED, Parts, delete_node, move_piece, new_part, resize, restore_node

_STEPS_TO_DRAW = 6  # a move's fixed cost, in edge visits
_NEGLIGIBLE = 12.0  # an option this many temperatures above the best is never drawn
_EXPONENTIAL = -np.log((np.arange(4096) + 0.5) / 4096).astype(np.float32)  # quicker than a log


class Climate(NamedTuple):
    price: float  # of a unit of cost, at the margin
    stiffness: float  # the rise in that price with each unit deleted
    fine: float
    temperature: float


class _Plan(NamedTuple):
    """A shift, as far as it has been worked out."""

    slack: float  # how much more the energy may rise
    grown: int  # the size of the node's new part
    spent: float
    queued: int
    largest: int  # of the parts that join; it keeps its label


@inline
def shift(parts: Parts, climate: Climate, appetite: float, stream: Stream) -> None:
    """Restore a node into a random neighbour's part, or a new one. O(degree) to judge.

    Its followers come along. Each other neighbour in another part is deleted, or its part is
    absorbed if that costs less than `appetite` times as much. An appetite of 0 slides a
    separator; an endless one merges parts.
    """
    now, label = parts.now, parts.label
    node = wide(parts.deleted[below(stream, now.deleted)])
    first, end = parts.offsets[node], parts.offsets[node + 1]
    chosen = first + below(stream, end - first + 1)
    home = wide(label[parts.neighbours[chosen]]) if chosen < end else DELETED
    size, spent = wide(parts.size[home]) if home != DELETED else 0, -parts.cost[node]
    slack = _tolerance(climate, stream) - _bill(climate, 0.0, spent)
    plan = _Plan(slack - _growth(parts, climate, size, 1), size + 1, spent, 0, home)
    now.stamp += 1
    now.steps += _STEPS_TO_DRAW
    followers = wide(parts.followers[node])
    for leaves_now in range(2):  # last, since deleting their one neighbour sets them free
        edge, passed_over = first, False
        while edge < end and (plan.slack >= 0 or edge - first < followers):
            other = wide(parts.neighbours[edge])
            may_follow = followers if edge - first < followers else 0
            edge += 1
            if label[other] == DELETED:
                if may_follow and not leaves_now:
                    plan = _plan_restoring(parts, climate, plan, other)
            elif label[other] != home and parts.stamp[label[other]] != now.stamp:
                if (parts.degree[other] == 1) == leaves_now:
                    plan = _plan_for(parts, climate, plan, other, may_follow, appetite)
                else:
                    passed_over = True
        now.steps += edge - first
        if plan.slack < 0:
            return
        if not passed_over:
            break
    _carry_out(parts, node, plan.largest, plan.queued)


@inline
def _plan_restoring(parts: Parts, climate: Climate, plan: _Plan, follower: int) -> _Plan:
    slack, grown, spent, queued, largest = plan
    rise = _bill(climate, spent, -parts.cost[follower]) + _growth(parts, climate, grown, 1)
    if rise > 0:
        return plan
    parts.queue[queued] = follower
    return _Plan(slack - rise, grown + 1, spent - parts.cost[follower], queued + 1, largest)


@inline
def _plan_for(
    parts: Parts, climate: Climate, plan: _Plan, other: int, followers: int, appetite: float
) -> _Plan:
    """Settle a neighbour in another part. If it is a follower, `followers` is their number."""
    slack, grown, spent, queued, largest = plan
    part = wide(parts.label[other])
    size, to_join = wide(parts.size[part]), _growth(parts, climate, grown, 1)
    if parts.degree[other] == 1 and parts.doomed[parts.neighbour_xor[other]] == parts.now.stamp:
        return _Plan(slack - to_join, grown + 1, spent, queued, largest)
    if 0 < followers < size:  # a smaller part may be all followers, and is priced as a whole
        parts.queue[queued] = other
        slack += _growth(parts, climate, size - 1, 1) - to_join
        return _Plan(slack, grown + 1, spent, queued + 1, largest)
    to_absorb = _growth(parts, climate, grown, size) - _growth(parts, climate, 0, size)
    to_delete = _rise_if_deleted(parts, climate, spent, other)
    if to_absorb <= appetite * to_delete or parts.protected[other]:
        parts.stamp[part] = parts.now.stamp
        if largest == DELETED or size > parts.size[largest]:
            largest = part
        return _Plan(slack - to_absorb, grown + size, spent, queued, largest)
    parts.queue[queued], parts.doomed[other] = ~other, parts.now.stamp
    return _Plan(slack - to_delete, grown, spent + parts.cost[other], queued + 1, largest)


@inline
def _carry_out(parts: Parts, node: int, home: int, queued: int) -> None:
    """The queue holds the followers, and the complement of each node to delete."""
    for at in range(queued):
        if parts.queue[at] < 0:
            delete_node(parts, ~wide(parts.queue[at]))
    home = new_part(parts) if home == DELETED else home
    restore_node(parts, node, home)
    for at in range(queued):
        other = wide(parts.queue[at])
        if other >= 0 and parts.label[other] == DELETED:
            restore_node(parts, other, home)
        elif other >= 0 and parts.label[other] != home:
            resize(parts, wide(parts.label[other]), -1)
            resize(parts, home, 1)
            parts.label[other] = home
    _absorb_around(parts, node)


@inline
def delete(parts: Parts, climate: Climate, stream: Stream) -> None:
    """Delete a kept node, drawn in proportion to 1 + its degree in the graph. O(1) to judge."""
    node = below(stream, len(parts.label) + len(parts.neighbours))
    if node >= len(parts.label):
        node = wide(parts.neighbours[node - len(parts.label)])
    parts.now.steps += _STEPS_TO_DRAW
    if parts.label[node] == DELETED or parts.protected[node]:
        return
    if _rise_if_deleted(parts, climate, 0.0, node) <= _tolerance(climate, stream):
        delete_node(parts, node)


@inline
def recut(parts: Parts, climate: Climate, root: int, stream: Stream) -> None:
    """Restore `root` if it is deleted, then delete one node of its true component, or none.

    One low-link search prices all options exactly, and one is drawn with Boltzmann weights.
    O(component).
    """
    was_deleted = parts.label[root] == DELETED
    count = price_cuts(parts.offsets, parts.neighbours, parts.label, root, parts.cuts)
    victim = _draw_cut(parts, climate, count, -parts.cost[root] * was_deleted, stream)
    if victim == (root if was_deleted else DELETED):
        return
    if victim != DELETED:
        delete_node(parts, victim)
    if was_deleted:
        restore_node(parts, root, new_part(parts))
        _absorb_around(parts, root)
    if victim != DELETED:
        parts.now.stamp += 1
        for edge in range(parts.offsets[victim], parts.offsets[victim + 1]):
            other = wide(parts.neighbours[edge])
            if parts.label[other] != DELETED and parts.stamp[parts.label[other]] != parts.now.stamp:
                piece = new_part(parts)
                parts.stamp[piece] = parts.now.stamp
                move_piece(parts, other, piece)


@inline
def _draw_cut(parts: Parts, climate: Climate, count: int, spent: float, stream: Stream) -> int:
    """Draw among the priced nodes and DELETED, which stands for none, in one pass."""
    cuts, reach = parts.cuts, _NEGLIGIBLE * climate.temperature
    victim, edges = DELETED, 0
    least, weight = _growth(parts, climate, 0, count), 1.0
    for at in range(count):
        node = wide(cuts.node[at])
        edges += parts.offsets[node + 1] - parts.offsets[node]
        energy = cuts.pairs_left[at] + _bill(climate, spent, parts.cost[node])
        energy += climate.fine * max(cuts.largest_left[at] - parts.now.size_cap, 0)
        if energy <= least + reach and not parts.protected[node]:
            own = exp(-abs(energy - least) / climate.temperature)
            if energy < least:
                least, weight, own = energy, weight * own, 1.0
            weight += own
            if uniform(stream) * weight < own:
                victim = node
    parts.now.steps += _STEPS_TO_DRAW + 3 * count + edges
    return victim


@inline
def _absorb_around(parts: Parts, node: int) -> None:
    """Move all the components that a restored node touches into its part."""
    home = wide(parts.label[node])
    for edge in range(parts.offsets[node], parts.offsets[node + 1]):
        other = wide(parts.neighbours[edge])
        if parts.label[other] != DELETED and parts.label[other] != home:
            move_piece(parts, other, home)
    parts.now.steps += 2 * _STEPS_TO_DRAW + parts.offsets[node + 1] - parts.offsets[node]


@inline
def _rise_if_deleted(parts: Parts, climate: Climate, spent: float, node: int) -> float:
    size, lost = wide(parts.size[parts.label[node]]), 1 + parts.leaves[node]
    return _bill(climate, spent, parts.cost[node]) - _growth(parts, climate, size - lost, lost)


@inline
def _bill(climate: Climate, spent: float, cost: float) -> float:
    """The rise in energy as `cost` more is deleted, after `spent` in the same move."""
    return cost * (climate.price + climate.stiffness * (spent + cost / 2))


@inline
def _growth(parts: Parts, climate: Climate, size: int, more: int) -> float:
    """The rise in energy as a part of `size` gains `more` nodes."""
    excess = max(size + more, parts.now.size_cap) - max(size, parts.now.size_cap)
    return float(wide(size) * more + pairs_in(more) + climate.fine * excess)


@inline
def _tolerance(climate: Climate, stream: Stream) -> float:
    """The rise in energy that the Metropolis rule accepts this time."""
    return float(climate.temperature * _EXPONENTIAL[below(stream, len(_EXPONENTIAL))])
