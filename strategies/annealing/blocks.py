"""The annealer's state: each kept node is labelled with a part, and no edge joins two parts.

A part need not be connected, so the sum of the parts' terms updates in O(1) a node. It is an upper
bound on the components' sum, for every objective that no split makes worse.
"""

from typing import Any, NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.components import flood
from ...engine.cuts import Cuts, new_cuts
from ...engine.spans import of_spans
from ...engine.terms import Terms, growth, own_term, term
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from ...problems import DeletionProblem
from .followers import followers_in

DELETED = -1
_COUNTS = "crowding deleted free_ids changed stamp steps relabelled_at turn proposed"
_AMOUNTS = "total excess size_cap spent price settled_price fine best_objective"
_TOTALS = np.dtype(
    [(name, np.int64) for name in _COUNTS.split()] + [(name, float) for name in _AMOUNTS.split()]
)


@of_spans
class Parts(NamedTuple):
    offsets: Counts
    neighbours: Nodes
    followers: Nodes  # how many of each node's neighbours, from the first
    cost: Reals
    protected: Flags
    terms: Terms
    now: Any  # a record of running totals; the lists below are as long as it says
    label: Nodes
    size: Reals  # by part
    members: Nodes  # by part; `now.crowding` is the sum of their squares
    degree: Nodes  # kept neighbours
    neighbour_xor: Nodes  # of the kept neighbours: the neighbour itself where there is one
    leaf_value: Reals  # of the kept neighbours that have no other
    leaf_terms: Reals  # their terms, were each alone
    free_ids: Nodes
    deleted: Nodes  # a list, to draw from
    place: Nodes  # where each deleted node is in that list
    stamp: Counts  # by part; equal to `now.stamp`: met in this move
    doomed: Counts  # by node; equal to `now.stamp`: to be deleted by this move
    queue: Nodes
    cuts: Cuts
    best: Flags
    changed: Nodes  # a list of the nodes that may differ from `best`
    is_changed: Flags


def new_parts(problem: DeletionProblem, terms: Terms, solution: Flags, size_cap: float) -> Parts:
    n, graph = problem.size, problem.graph
    members, free_ids, deleted, place, queue, changed = (
        np.empty(n + 2, np.int32) for _ in range(6)
    )
    now = np.zeros(1, _TOTALS).view(np.recarray)[0]
    gone = np.flatnonzero(solution)
    deleted[: len(gone)], place[gone] = gone, np.arange(len(gone))
    now.deleted, now.spent, now.best_objective = len(gone), problem.cost_of(solution), np.inf
    now.size_cap = min(size_cap, terms.value.sum())
    followers = followers_in(graph)
    parts = Parts(
        offsets=graph.offsets,
        neighbours=followers.neighbours,
        followers=followers.counts,
        cost=problem.cost,
        protected=problem.protected,
        terms=terms,
        now=now,
        label=np.where(solution, DELETED, 0).astype(np.int32),
        size=np.empty(n + 2),
        members=members,
        degree=np.zeros(n, np.int32),
        neighbour_xor=np.zeros(n, np.int32),
        leaf_value=np.zeros(n),
        leaf_terms=np.zeros(n),
        free_ids=free_ids,
        deleted=deleted,
        place=place,
        stamp=np.zeros(n + 2, np.int64),
        doomed=np.zeros(n, np.int64),
        queue=queue,
        cuts=new_cuts(n),
        best=solution.copy(),
        changed=changed,
        is_changed=np.zeros(n, np.bool_),
    )
    _count_leaves(parts)
    relabel(parts)
    return parts


@kernel_no_alloc
def _count_leaves(parts: Parts) -> None:
    for node in range(len(parts.label)):
        for edge in range(parts.offsets[node], parts.offsets[node + 1]):
            if parts.label[parts.neighbours[edge]] != DELETED:
                parts.degree[node] += 1
                parts.neighbour_xor[node] ^= parts.neighbours[edge]
        if parts.degree[node] == 1 and parts.label[node] != DELETED:
            _count_leaf(parts, node, 1.0)


@kernel_no_alloc
def relabel(parts: Parts) -> None:
    """Make the parts the true components, and so the bound exact. O(n + m)."""
    n, now = len(parts.label), parts.now
    unlabelled = n + 1
    count = now.crowding = 0
    now.total = now.excess = 0.0
    for node in range(n):
        if parts.label[node] != DELETED:
            parts.label[node] = unlabelled
            now.total -= own_term(parts.terms, parts.terms.value[node])
    for node in range(n):
        if parts.label[node] == unlabelled:
            members, size = _flood(parts, node, as_int64(count))
            parts.size[count], parts.members[count] = 0.0, 0
            resize(parts, as_int64(count), members, size)
            count += 1
    now.free_ids = n + 1 - count
    for at in range(now.free_ids):
        parts.free_ids[at] = n - at
    now.steps += n + len(parts.neighbours)
    now.relabelled_at = now.steps


@inline
def new_part(parts: Parts) -> int:
    parts.now.free_ids -= 1
    part = as_int64(parts.free_ids[parts.now.free_ids])
    parts.size[part], parts.members[part] = 0.0, 0
    return part


@inline
def resize(parts: Parts, part: int, count: int, value: float) -> None:
    """Account for nodes that joined or left a part. An emptied part's id is free again."""
    now, size, members = parts.now, parts.size[part], as_int64(parts.members[part])
    parts.size[part], parts.members[part] = size + value, members + count
    now.total += growth(parts.terms, size, value)
    now.excess += max(size + value, now.size_cap) - max(size, now.size_cap)
    now.crowding += (2 * members + count) * count
    if members + count == 0:
        parts.free_ids[now.free_ids] = part
        now.free_ids += 1


@inline
def delete_node(parts: Parts, node: int) -> None:
    """Delete a node. Its leaves become parts of their own."""
    now = parts.now
    _tell_neighbours(parts, node, as_int64(-1))
    value = parts.terms.value[node]
    resize(parts, as_int64(parts.label[node]), as_int64(-1), -value)
    now.total += own_term(parts.terms, value)
    parts.label[node] = DELETED
    parts.deleted[now.deleted], parts.place[node] = node, now.deleted
    now.deleted += 1
    now.spent += parts.cost[node]
    _note_change(parts, node)


@inline
def restore_node(parts: Parts, node: int, part: int) -> None:
    """Put a node back into `part`. The caller sees to its edges to other parts."""
    now, value = parts.now, parts.terms.value[node]
    resize(parts, part, as_int64(1), value)
    now.total -= own_term(parts.terms, value)
    _tell_neighbours(parts, node, as_int64(1))
    parts.label[node] = part
    now.deleted -= 1
    last = parts.deleted[now.deleted]
    parts.deleted[parts.place[node]], parts.place[last] = last, parts.place[node]
    now.spent -= parts.cost[node]
    _note_change(parts, node)


@inline
def move_node(parts: Parts, node: int, part: int) -> None:
    """Move a kept node into another part. The caller sees to its edges."""
    resize(parts, as_int64(parts.label[node]), as_int64(-1), -parts.terms.value[node])
    resize(parts, part, as_int64(1), parts.terms.value[node])
    parts.label[node] = part


@inline
def move_piece(parts: Parts, member: int, part: int) -> None:
    """Move the true component of `member` into `part`, in O(its edges)."""
    old = as_int64(parts.label[member])
    count, size = _flood(parts, member, part)
    resize(parts, part, count, size)
    resize(parts, old, -count, -size)
    parts.now.steps += count * (1 + len(parts.neighbours) // len(parts.label))


@inline
def keep_as_best(parts: Parts, objective: float) -> None:
    """Bring `best` up to date, at the cost of what has changed since it last was."""
    for at in range(parts.now.changed):
        node = parts.changed[at]
        parts.best[node] = parts.label[node] == DELETED
        parts.is_changed[node] = False
    parts.now.changed = 0
    parts.now.best_objective = objective


@inline
def _tell_neighbours(parts: Parts, node: int, change: int) -> None:
    """Keep degrees and leaves right as a node comes (1) or goes (-1)."""
    if parts.degree[node] == 1:
        _count_leaf(parts, node, float(change))
    for edge in range(parts.offsets[node], parts.offsets[node + 1]):
        other = as_int64(parts.neighbours[edge])
        kept = parts.label[other] != DELETED
        if kept and parts.degree[other] == 1:
            _count_leaf(parts, other, -1.0)
        parts.degree[other] += change
        parts.neighbour_xor[other] ^= node
        if kept and parts.degree[other] == 1:
            _count_leaf(parts, other, 1.0)
        elif kept and parts.degree[other] == 0:
            move_node(parts, other, new_part(parts))
    parts.now.steps += 2 * (parts.offsets[node + 1] - parts.offsets[node])


@inline
def _count_leaf(parts: Parts, leaf: int, sign: float) -> None:
    stem, value = parts.neighbour_xor[leaf], parts.terms.value[leaf]
    parts.leaf_value[stem] += sign * value
    parts.leaf_terms[stem] += sign * term(parts.terms, value)


@inline
def _flood(parts: Parts, root: int, part: int) -> tuple[int, float]:
    value, label = parts.terms.value, parts.label
    return flood(
        parts.offsets, parts.neighbours, value, label, parts.queue, root, part, as_int64(0)
    )


@inline
def _note_change(parts: Parts, node: int) -> None:
    parts.changed[parts.now.changed] = node
    parts.now.changed += not parts.is_changed[node]
    parts.is_changed[node] = True
