"""The move that slides a separator past a protected node, as any cut of edges has to."""

from ...engine.rng import Stream, below
from ...engine.terms import own_term
from ...framework.compiling.kernels import as_int64, inline, inner
from .blocks import DELETED, Blocks, delete_node, move_node, new_block, restore_node
from .energy import STEPS_TO_DRAW, Penalties, cost_term, delta_if_grown, tolerance

_NEW_BLOCK = 8  # one move in this many starts a new block


@inner
def cross(blocks: Blocks, penalties: Penalties, stream: Stream) -> bool:
    """Move a kept node to the block beyond a deleted neighbour, or to a new block.

    Its kept neighbours are deleted, and the deleted ones that touch only that block are restored.
    Returns whether the move was accepted. The delta takes O(the degrees of its deleted neighbours).
    """
    now, label, terms = blocks.now, blocks.label, blocks.terms
    now.steps += STEPS_TO_DRAW
    if not now.deleted:
        return False
    gate = blocks.deleted[below(stream, now.deleted)]
    first, degree = blocks.offsets[gate], blocks.offsets[gate + 1] - blocks.offsets[gate]
    if degree < 2:
        return False
    near = below(stream, degree)
    far = (near + 1 + below(stream, degree - 1)) % degree
    node, home = (
        as_int64(blocks.neighbours[first + near]),
        as_int64(label[blocks.neighbours[first + far]]),
    )
    if label[node] == DELETED:
        return False
    if home == label[node] or not below(stream, as_int64(_NEW_BLOCK)):
        home = DELETED
    queued, spent, own = 0, 0.0, 0.0
    lost = gained = terms.value[node]
    for edge in range(blocks.offsets[node], blocks.offsets[node + 1]):
        other = as_int64(blocks.neighbours[edge])
        now.steps += 1
        if label[other] != DELETED:
            if blocks.protected[other]:
                return False
            blocks.queue[queued], sign = ~other, 1.0
            lost += terms.value[other]
        elif home != DELETED and _touches_only(blocks, other, node, home):
            blocks.queue[queued], sign = other, -1.0
            gained += terms.value[other]
        else:
            continue
        queued += 1
        spent += sign * blocks.cost[other]
        own += sign * own_term(terms, terms.value[other])
    delta = cost_term(penalties, 0.0, spent) + own
    delta += delta_if_grown(
        blocks, penalties, blocks.size[home] if home != DELETED else 0.0, gained
    )
    delta -= delta_if_grown(blocks, penalties, blocks.size[label[node]] - lost, lost)
    is_accepted = delta <= tolerance(penalties, stream)
    if is_accepted:
        _carry_out(blocks, node, home, queued)
    return is_accepted


@inline
def _touches_only(blocks: Blocks, gate: int, node: int, home: int) -> bool:
    """Whether all kept neighbours of `gate` but `node` are in the block `home`."""
    for edge in range(blocks.offsets[gate], blocks.offsets[gate + 1]):
        other = blocks.neighbours[edge]
        blocks.now.steps += 1
        if other != node and blocks.label[other] != DELETED and blocks.label[other] != home:
            return False
    return True


@inline
def _carry_out(blocks: Blocks, node: int, home: int, queued: int) -> None:
    """Apply the move. The queue holds `v` for a node to restore, and `~v` for one to delete."""
    for at in range(queued):
        if blocks.queue[at] < 0:
            delete_node(blocks, ~as_int64(blocks.queue[at]))
    move_node(blocks, node, new_block(blocks) if home == DELETED else home)
    for at in range(queued):
        if blocks.queue[at] >= 0:
            restore_node(blocks, as_int64(blocks.queue[at]), home)
