"""The annealer's checking mode: it counts all that `Blocks` keeps from scratch, and compares.

It draws no number and is charged no step, so a checked run makes the very moves of a plain one.
"""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Reals
from ...engine.spans import of_spans
from ...engine.terms import own_term, term
from ...framework.compiling.kernels import inline, inner
from .blocks import DELETED, Blocks

_STEPS_PER_MOVE = 1000  # of auditing, at most; so a small graph is audited after every move
_ROUNDING = 1e-9  # relative to the largest that a running sum can have been


class AuditError(Exception):
    """The annealer's state contradicts itself. That is a fault in critnode."""


@of_spans
class Audit(NamedTuple):
    """When the next audit is due, and scratch by block. With `every` 0, there is none."""

    every: int  # accepted moves
    unaudited: Counts  # those since the last audit, in its one entry
    slack: float  # by which a sum of terms may be off
    members: Counts
    size: Reals


def new_audit(blocks: Blocks, is_on: bool) -> Audit:
    terms, count = blocks.terms, (len(blocks.label) + 1) * is_on
    every = 1 + (len(blocks.label) + len(blocks.neighbours)) // _STEPS_PER_MOVE if is_on else 0
    largest = np.abs(terms.table).max() if len(terms.table) else terms.value.sum() ** 2
    slack = float(_ROUNDING * largest)
    return Audit(every, np.zeros(1, np.int64), slack, np.zeros(count, np.int64), np.zeros(count))


@inline
def audit_if_due(blocks: Blocks, audit: Audit, is_last_chance: bool) -> None:
    """After an accepted move; or, as the last chance, before `relabel` wipes out the traces."""
    audit.unaudited[0] += 1
    if audit.every and (is_last_chance or audit.unaudited[0] >= audit.every):
        audit.unaudited[0] = 0
        verify(blocks, audit)


@inner
def verify(blocks: Blocks, audit: Audit) -> None:
    """Raise AuditError at the first thing that is wrong. O(n + m)."""
    _verify_nodes(blocks, audit)
    _verify_blocks(blocks, audit)
    _verify_lists(blocks)


@inline
def _verify_nodes(blocks: Blocks, audit: Audit) -> None:
    """Each node's label, and what it knows of its neighbours."""
    label, terms = blocks.label, blocks.terms
    for node in range(len(label)):
        if not DELETED <= label[node] <= len(label):
            raise AuditError("a node's label is no block's id")
        degree, neighbour_xor, leaf_value, leaf_terms = 0, 0, 0.0, 0.0
        for edge in range(blocks.offsets[node], blocks.offsets[node + 1]):
            other = blocks.neighbours[edge]
            if label[other] == DELETED:
                continue
            if label[node] != DELETED and label[node] != label[other]:
                raise AuditError("an edge joins two blocks")
            degree, neighbour_xor = degree + 1, neighbour_xor ^ other
            if blocks.degree[other] == 1 and label[node] != DELETED:
                leaf_value += terms.value[other]
                leaf_terms += term(terms, terms.value[other])
        if degree != blocks.degree[node] or neighbour_xor != blocks.neighbour_xor[node]:
            raise AuditError("a node's kept neighbours are miscounted")
        is_off = abs(leaf_terms - blocks.leaf_terms[node]) > audit.slack
        if is_off or leaf_value != blocks.leaf_value[node]:
            raise AuditError("a node's leaves are miscounted")


@inline
def _verify_blocks(blocks: Blocks, audit: Audit) -> None:
    """Each block's members and size, the sums over them, and the free ids."""
    now, terms = blocks.now, blocks.terms
    total, excess, crowding, unused = 0.0, 0.0, 0, 0
    for block in range(len(audit.members)):
        audit.members[block], audit.size[block] = 0, 0.0
    for node in range(len(blocks.label)):
        if blocks.label[node] != DELETED:
            audit.members[blocks.label[node]] += 1
            audit.size[blocks.label[node]] += terms.value[node]
            total -= own_term(terms, terms.value[node])
    for block in range(len(audit.members)):
        members, size = audit.members[block], audit.size[block]
        if members and (members != blocks.members[block] or size != blocks.size[block]):
            raise AuditError("a block's members or its size are miscounted")
        total += term(terms, size)
        excess += max(size - now.size_cap, 0.0)
        crowding, unused = crowding + members * members, unused + (members == 0)
    for at in range(min(now.free_ids, len(blocks.free_ids))):
        block = blocks.free_ids[at]
        if not 0 <= block < len(audit.members) or audit.members[block]:
            raise AuditError("a free id is in use, or is listed twice")
        audit.members[block] = -1
    if now.free_ids != unused:
        raise AuditError("the free ids are not those of the empty blocks")
    if not abs(total - now.total) <= audit.slack + _ROUNDING * abs(total):
        raise AuditError("the objective is not the sum over the blocks")
    if abs(excess - now.excess) > _ROUNDING * (now.size_cap + excess) or crowding != now.crowding:
        raise AuditError("the excess or the crowding is not the sum over the blocks")


@inline
def _verify_lists(blocks: Blocks) -> None:
    """The deleted nodes with their cost, and the nodes that differ from the incumbent."""
    now, deleted, changed, spent, all_costs = blocks.now, 0, 0, 0.0, 0.0
    for node in range(len(blocks.label)):
        is_deleted = blocks.label[node] == DELETED
        if is_deleted:
            place = blocks.place[node]
            if not 0 <= place < now.deleted or blocks.deleted[place] != node:
                raise AuditError("a deleted node is not at its place in the list")
            if blocks.protected[node]:
                raise AuditError("a protected node is deleted")
        if blocks.best[node] != is_deleted and not blocks.is_changed[node]:
            raise AuditError("a change since the incumbent was not noted")
        deleted, changed = deleted + is_deleted, changed + blocks.is_changed[node]
        spent, all_costs = spent + blocks.cost[node] * is_deleted, all_costs + blocks.cost[node]
    if deleted != now.deleted or changed != now.changed:
        raise AuditError("the list of the deleted or of the changed nodes has the wrong length")
    if abs(spent - now.spent) > _ROUNDING * all_costs:
        raise AuditError("what is spent is not the cost of the deleted nodes")
