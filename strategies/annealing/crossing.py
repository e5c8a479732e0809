"""The move that slides a separator past a protected node. Where edges are deleted, all do so."""

from ...engine.rng import Stream, below
from ...engine.terms import own_term
from ...framework.compiling.kernels import as_int64, inline, inner
from .blocks import DELETED, Parts, delete_node, move_node, new_part, restore_node
from .energy import STEPS_TO_DRAW, Climate, bill, rise_if_grown, tolerance

_NEW_PART = 8  # one move in this many starts a part


@inner
def cross(parts: Parts, climate: Climate, stream: Stream) -> bool:
    """Move a kept node to the part beyond a deleted neighbour, or to a new one.

    Its kept neighbours are deleted, and the deleted ones that touch only that part are restored.
    O(the degrees of its deleted neighbours) to judge.
    """
    now, label, terms = parts.now, parts.label, parts.terms
    now.steps += STEPS_TO_DRAW
    if not now.deleted:
        return False
    gate = parts.deleted[below(stream, now.deleted)]
    first, degree = parts.offsets[gate], parts.offsets[gate + 1] - parts.offsets[gate]
    if degree < 2:
        return False
    near = below(stream, degree)
    far = (near + 1 + below(stream, degree - 1)) % degree
    node, home = (
        as_int64(parts.neighbours[first + near]),
        as_int64(label[parts.neighbours[first + far]]),
    )
    if label[node] == DELETED:
        return False
    if home == label[node] or not below(stream, as_int64(_NEW_PART)):
        home = DELETED
    queued, spent, own = 0, 0.0, 0.0
    lost = gained = terms.value[node]
    for edge in range(parts.offsets[node], parts.offsets[node + 1]):
        other = as_int64(parts.neighbours[edge])
        now.steps += 1
        if label[other] != DELETED:
            if parts.protected[other]:
                return False
            parts.queue[queued], sign = ~other, 1.0
            lost += terms.value[other]
        elif home != DELETED and _touches_only(parts, other, node, home):
            parts.queue[queued], sign = other, -1.0
            gained += terms.value[other]
        else:
            continue
        queued += 1
        spent += sign * parts.cost[other]
        own += sign * own_term(terms, terms.value[other])
    rise = bill(climate, 0.0, spent) + own
    rise += rise_if_grown(parts, climate, parts.size[home] if home != DELETED else 0.0, gained)
    rise -= rise_if_grown(parts, climate, parts.size[label[node]] - lost, lost)
    is_accepted = rise <= tolerance(climate, stream)
    if is_accepted:
        _carry_out(parts, node, home, queued)
    return is_accepted


@inline
def _touches_only(parts: Parts, gate: int, node: int, home: int) -> bool:
    """Whether all kept neighbours of `gate` but `node` are in that part."""
    for edge in range(parts.offsets[gate], parts.offsets[gate + 1]):
        other = parts.neighbours[edge]
        parts.now.steps += 1
        if other != node and parts.label[other] != DELETED and parts.label[other] != home:
            return False
    return True


@inline
def _carry_out(parts: Parts, node: int, home: int, queued: int) -> None:
    """The queue holds the nodes to restore, and the complement of each to delete."""
    for at in range(queued):
        if parts.queue[at] < 0:
            delete_node(parts, ~as_int64(parts.queue[at]))
    move_node(parts, node, new_part(parts) if home == DELETED else home)
    for at in range(queued):
        if parts.queue[at] >= 0:
            restore_node(parts, as_int64(parts.queue[at]), home)
