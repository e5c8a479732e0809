"""The annealer's moves. Each says whether it changed the state."""

from math import exp
from typing import NamedTuple

from ...engine.cuts import price_cuts
from ...engine.rng import Stream, below, uniform
from ...engine.terms import term
from ...framework.compiling.kernels import as_int64, inline
from .blocks import DELETED, Parts, delete_node, move_node, move_piece, new_part, restore_node
from .energy import (
    STEPS_TO_DRAW,
    Climate,
    bill,
    rise_if_deleted,
    rise_if_grown,
    rise_if_restored,
    tolerance,
)

_NEGLIGIBLE = 12.0  # an option this many temperatures above the best is never drawn
_FROM_DELETED = 0.75  # of the recuts; the others start anywhere


class _Plan(NamedTuple):
    """A shift, as far as it has been worked out."""

    slack: float  # how much more the energy may rise
    grown: float  # the size of the node's new part
    spent: float
    queued: int
    largest: int  # of the parts that join; it keeps its label


@inline
def shift(parts: Parts, climate: Climate, appetite: float, stream: Stream) -> bool:
    """Restore a node into a random neighbour's part, or a new one. O(degree) to judge.

    Its followers come along. Each other neighbour in another part is deleted, or its part is
    absorbed if that costs less than `appetite` times as much. An appetite of 0 slides a
    separator; an endless one merges parts.
    """
    now, label = parts.now, parts.label
    now.steps += STEPS_TO_DRAW
    if not now.deleted:
        return False
    node = as_int64(parts.deleted[below(stream, now.deleted)])
    first, end = parts.offsets[node], parts.offsets[node + 1]
    chosen = first + below(stream, end - first + 1)
    home = as_int64(label[parts.neighbours[chosen]]) if chosen < end else DELETED
    size = parts.size[home] if home != DELETED else 0.0
    slack = tolerance(climate, stream) - rise_if_restored(parts, climate, 0.0, node, size)
    plan = _Plan(slack, size + parts.terms.value[node], -parts.cost[node], as_int64(0), home)
    now.stamp += 1
    followers = as_int64(parts.followers[node])
    for leaves_now in range(2):  # last, since deleting their one neighbour sets them free
        edge, passed_over = first, False
        while edge < end and (plan.slack >= 0 or edge - first < followers):
            other = as_int64(parts.neighbours[edge])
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
            return False
        if not passed_over:
            break
    _carry_out(parts, node, plan.largest, plan.queued)
    return True


@inline
def _plan_restoring(parts: Parts, climate: Climate, plan: _Plan, follower: int) -> _Plan:
    slack, grown, spent, queued, largest = plan
    rise = rise_if_restored(parts, climate, spent, follower, grown)
    if rise > 0:
        return plan
    parts.queue[queued] = follower
    grown += parts.terms.value[follower]
    return _Plan(slack - rise, grown, spent - parts.cost[follower], queued + 1, largest)


@inline
def _plan_for(
    parts: Parts, climate: Climate, plan: _Plan, other: int, followers: int, appetite: float
) -> _Plan:
    """Settle a neighbour in another part. If it is a follower, `followers` is their number."""
    slack, grown, spent, queued, largest = plan
    part, value = as_int64(parts.label[other]), parts.terms.value[other]
    size, members = parts.size[part], parts.members[part]
    if parts.degree[other] == 1 and parts.doomed[parts.neighbour_xor[other]] == parts.now.stamp:
        slack += term(parts.terms, value) - rise_if_grown(parts, climate, grown, value)
        return _Plan(slack, grown + value, spent, queued, largest)
    if 0 < followers < members:  # a smaller part may be all followers, and is priced as a whole
        parts.queue[queued] = other
        slack += rise_if_grown(parts, climate, size - value, value)
        slack -= rise_if_grown(parts, climate, grown, value)
        return _Plan(slack, grown + value, spent, queued + 1, largest)
    to_absorb = rise_if_grown(parts, climate, grown, size) - rise_if_grown(
        parts, climate, 0.0, size
    )
    to_delete = rise_if_deleted(parts, climate, spent, other)
    if to_absorb <= appetite * to_delete or parts.protected[other]:
        parts.stamp[part] = parts.now.stamp
        if largest == DELETED or members > parts.members[largest]:
            largest = part
        return _Plan(slack - to_absorb, grown + size, spent, queued, largest)
    parts.queue[queued], parts.doomed[other] = ~other, parts.now.stamp
    return _Plan(slack - to_delete, grown, spent + parts.cost[other], queued + 1, largest)


@inline
def _carry_out(parts: Parts, node: int, home: int, queued: int) -> None:
    """The queue holds the followers, and the complement of each node to delete."""
    for at in range(queued):
        if parts.queue[at] < 0:
            delete_node(parts, ~as_int64(parts.queue[at]))
    if home == DELETED or not parts.members[home]:  # deleting may empty it, and free its id
        home = new_part(parts)
    restore_node(parts, node, home)
    for at in range(queued):
        other = as_int64(parts.queue[at])
        if other >= 0 and parts.label[other] == DELETED:
            restore_node(parts, other, home)
        elif other >= 0 and parts.label[other] != home:
            move_node(parts, other, home)
    absorb_around(parts, node)


@inline
def delete(parts: Parts, climate: Climate, stream: Stream) -> bool:
    """Delete a kept node, drawn in proportion to 1 + its degree in the graph. O(1) to judge."""
    node = below(stream, len(parts.label) + len(parts.neighbours))
    if node >= len(parts.label):
        node = as_int64(parts.neighbours[node - len(parts.label)])
    parts.now.steps += STEPS_TO_DRAW
    if parts.label[node] == DELETED or parts.protected[node]:
        return False
    is_accepted = rise_if_deleted(parts, climate, 0.0, node) <= tolerance(climate, stream)
    if is_accepted:
        delete_node(parts, node)
    return is_accepted


@inline
def recut(parts: Parts, climate: Climate, stream: Stream) -> bool:
    """Draw a node and restore it if it is deleted; delete one node of its true component, or none.

    One low-link search prices all options exactly, and one is drawn with Boltzmann weights.
    O(component).
    """
    if parts.now.deleted and uniform(stream) < _FROM_DELETED:
        root = as_int64(parts.deleted[below(stream, parts.now.deleted)])
    else:
        root = below(stream, len(parts.label))
    was_deleted = parts.label[root] == DELETED
    count = price_cuts(parts.offsets, parts.neighbours, parts.terms, parts.label, root, parts.cuts)
    victim = _draw_cut(parts, climate, count, -parts.cost[root] * was_deleted, stream)
    if victim == (root if was_deleted else DELETED):
        return False
    if victim != DELETED:
        delete_node(parts, victim)
    if was_deleted:
        restore_node(parts, root, new_part(parts))
        absorb_around(parts, root)
    if victim != DELETED:
        parts.now.stamp += 1
        for edge in range(parts.offsets[victim], parts.offsets[victim + 1]):
            other = as_int64(parts.neighbours[edge])
            if parts.label[other] != DELETED and parts.stamp[parts.label[other]] != parts.now.stamp:
                piece = new_part(parts)
                parts.stamp[piece] = parts.now.stamp
                move_piece(parts, other, piece)
    return True


@inline
def _draw_cut(parts: Parts, climate: Climate, count: int, spent: float, stream: Stream) -> int:
    """Draw among the priced nodes and DELETED, which stands for none, in one pass."""
    cuts, reach = parts.cuts, _NEGLIGIBLE * climate.temperature
    victim, edges = DELETED, 0
    least, weight = climate.fine * max(cuts.earlier[count] - parts.now.size_cap, 0.0), 1.0
    for at in range(count):
        node = as_int64(cuts.node[at])
        edges += parts.offsets[node + 1] - parts.offsets[node]
        energy = bill(climate, spent, parts.cost[node]) - cuts.gain[at]
        energy += climate.fine * max(cuts.largest_left[at] - parts.now.size_cap, 0.0)
        if energy <= least + reach and not parts.protected[node]:
            own = exp(-abs(energy - least) / climate.temperature)
            if energy < least:
                least, weight, own = energy, weight * own, 1.0
            weight += own
            if uniform(stream) * weight < own:
                victim = node
    parts.now.steps += STEPS_TO_DRAW + 3 * count + edges
    return victim


@inline
def absorb_around(parts: Parts, node: int) -> None:
    """Move all the components that a restored node touches into its part."""
    home = as_int64(parts.label[node])
    for edge in range(parts.offsets[node], parts.offsets[node + 1]):
        other = as_int64(parts.neighbours[edge])
        if parts.label[other] != DELETED and parts.label[other] != home:
            move_piece(parts, other, home)
    parts.now.steps += 2 * STEPS_TO_DRAW + parts.offsets[node + 1] - parts.offsets[node]
