"""The annealer's state: each kept node is labelled with a part, and no edge joins two parts.

A part need not be connected, so the pairs within parts are an upper bound on the connected pairs
that updates in O(1) a node.
"""

from typing import Any, NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.connectivity import pairs_in
from ...engine.cuts import Cuts, new_cuts
from ...engine.state import flood
from ...framework.compiled import inline, lean, wide
from ...problems import DeletionProblem
from .followers import followers_in

DELETED = -1
_COUNTS = "pairs excess size_cap deleted free_ids changed stamp steps relabelled_at"
_AMOUNTS = "spent price settled_price fine recut_credit delete_credit best_objective"
_TOTALS = np.dtype(
    [(name, np.int64) for name in _COUNTS.split()] + [(name, float) for name in _AMOUNTS.split()]
)


class Parts(NamedTuple):
    offsets: Counts
    neighbours: Nodes
    followers: Nodes  # how many of each node's neighbours, from the first
    cost: Reals
    protected: Flags
    now: Any  # a record of running totals; the lists below are as long as it says
    label: Nodes
    size: Nodes  # by part
    degree: Nodes  # kept neighbours
    neighbour_xor: Nodes  # of the kept neighbours: the neighbour itself where there is one
    leaves: Nodes  # kept neighbours that have no other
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


def new_parts(problem: DeletionProblem, solution: Flags, size_cap: int) -> Parts:
    n, graph = problem.size, problem.graph
    size, free_ids, deleted, place, queue, changed = (np.empty(n + 2, np.int32) for _ in range(6))
    now = np.zeros(1, _TOTALS).view(np.recarray)[0]
    gone = np.flatnonzero(solution)
    deleted[: len(gone)], place[gone] = gone, np.arange(len(gone))
    now.deleted, now.spent, now.best_objective = len(gone), problem.cost_of(solution), np.inf
    now.size_cap = min(size_cap, n)
    followers = followers_in(graph)
    parts = Parts(
        offsets=graph.offsets,
        neighbours=followers.neighbours,
        followers=followers.counts,
        cost=problem.cost,
        protected=problem.protected,
        now=now,
        label=np.where(solution, DELETED, 0).astype(np.int32),
        size=size,
        degree=np.zeros(n, np.int32),
        neighbour_xor=np.zeros(n, np.int32),
        leaves=np.zeros(n, np.int32),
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


@lean
def _count_leaves(parts: Parts) -> None:
    for node in range(len(parts.label)):
        for edge in range(parts.offsets[node], parts.offsets[node + 1]):
            if parts.label[parts.neighbours[edge]] != DELETED:
                parts.degree[node] += 1
                parts.neighbour_xor[node] ^= parts.neighbours[edge]
        if parts.degree[node] == 1 and parts.label[node] != DELETED:
            parts.leaves[parts.neighbour_xor[node]] += 1


@lean
def relabel(parts: Parts) -> None:
    """Make the parts the true components, and so the bound exact. O(n + m)."""
    n, now = len(parts.label), parts.now
    unlabelled = n + 1
    for node in range(n):
        parts.label[node] = DELETED if parts.label[node] == DELETED else unlabelled
    count = now.pairs = now.excess = 0
    for node in range(n):
        if parts.label[node] == unlabelled:
            size = flood(parts.offsets, parts.neighbours, parts.label, parts.queue, node, count)
            parts.size[count] = size
            now.pairs += pairs_in(size)
            now.excess += max(size - now.size_cap, 0)
            count += 1
    now.free_ids = n + 1 - count
    for at in range(now.free_ids):
        parts.free_ids[at] = n - at
    now.steps += n + len(parts.neighbours)
    now.relabelled_at = now.steps


@inline
def new_part(parts: Parts) -> int:
    parts.now.free_ids -= 1
    part = wide(parts.free_ids[parts.now.free_ids])
    parts.size[part] = 0
    return part


@inline
def resize(parts: Parts, part: int, change: int) -> None:
    """Account for nodes that joined or left a part. An emptied part's id is free again."""
    size = wide(parts.size[part])
    parts.size[part] = size + change
    parts.now.pairs += pairs_in(size + change) - pairs_in(size)
    cap = parts.now.size_cap
    parts.now.excess += max(size + change, cap) - max(size, cap)
    if size + change == 0:
        parts.free_ids[parts.now.free_ids] = part
        parts.now.free_ids += 1


@inline
def delete_node(parts: Parts, node: int) -> None:
    """Delete a node. Its leaves become parts of their own."""
    now = parts.now
    _tell_neighbours(parts, node, -1)
    resize(parts, wide(parts.label[node]), -1)
    parts.label[node] = DELETED
    parts.deleted[now.deleted], parts.place[node] = node, now.deleted
    now.deleted += 1
    now.spent += parts.cost[node]
    _note_change(parts, node)


@inline
def restore_node(parts: Parts, node: int, part: int) -> None:
    """Put a node back into `part`. The caller sees to its edges to other parts."""
    now = parts.now
    resize(parts, part, 1)
    _tell_neighbours(parts, node, 1)
    parts.label[node] = part
    now.deleted -= 1
    last = parts.deleted[now.deleted]
    parts.deleted[parts.place[node]], parts.place[last] = last, parts.place[node]
    now.spent -= parts.cost[node]
    _note_change(parts, node)


@inline
def move_piece(parts: Parts, member: int, part: int) -> None:
    """Move the true component of `member` into `part`, in O(its edges)."""
    old = wide(parts.label[member])
    count = flood(parts.offsets, parts.neighbours, parts.label, parts.queue, member, part)
    resize(parts, part, count)
    resize(parts, old, -count)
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
        parts.leaves[parts.neighbour_xor[node]] += change
    for edge in range(parts.offsets[node], parts.offsets[node + 1]):
        other = parts.neighbours[edge]
        kept = parts.label[other] != DELETED
        if kept and parts.degree[other] == 1:
            parts.leaves[parts.neighbour_xor[other]] -= 1
        parts.degree[other] += change
        parts.neighbour_xor[other] ^= node
        if kept and parts.degree[other] == 1:
            parts.leaves[parts.neighbour_xor[other]] += 1
        elif kept and parts.degree[other] == 0:
            resize(parts, wide(parts.label[other]), -1)
            parts.label[other] = new_part(parts)
            resize(parts, wide(parts.label[other]), 1)
    parts.now.steps += 2 * (parts.offsets[node + 1] - parts.offsets[node])


@inline
def _note_change(parts: Parts, node: int) -> None:
    parts.changed[parts.now.changed] = node
    parts.now.changed += not parts.is_changed[node]
    parts.is_changed[node] = True
