"""What a user's move sees, and how the annealer judges what it proposes."""

from typing import Any, NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.methods import offer_methods
from ...engine.rng import Stream, below, uniform
from ...engine.spans import of_spans, window
from ...engine.terms import term
from ...framework.compiling.kernels import as_int64, inline, inner
from .audit import Audit, new_audit
from .blocks import DELETED, Blocks, delete_node, new_block, restore_node
from .energy import (
    STEPS_TO_DRAW,
    Penalties,
    delta_if_deleted,
    delta_if_grown,
    delta_if_restored,
    tolerance,
)
from .moves import absorb_around


@of_spans
class _Inner(NamedTuple):
    """The annealer's own arrays. They are set apart so that no move writes to one by a slip."""

    offsets: Counts
    neighbours: Nodes
    cost: Reals
    protected: Flags
    label: Nodes
    size: Reals
    deleted: Nodes
    marked: Counts  # by node: equal to `now.stamp` if this move has proposed to flip it
    proposed: Nodes  # `v` for a node to restore, and `~v` for one to delete
    stream: Stream
    now: Any
    audit: Audit


class Walk(NamedTuple):
    """The annealer's state, as a user's move sees it. It does not change while the move runs.

    A move proposes deletions and restorations, and the annealer then makes all of them or none.
    Nodes are positions from 0 to `node_count` - 1; any other raises IndexError. `node_count` and
    the methods are public.
    """

    node_count: int
    inner: _Inner

    def delete(self, node: int) -> None:
        """Propose to delete `node`. For a node that is already deleted, this does nothing."""
        if not self.is_deleted(node):
            _propose(self, as_int64(node), ~as_int64(node))

    def restore(self, node: int) -> None:
        """Propose to put `node` back. For a node that is kept, this does nothing."""
        if self.is_deleted(node):
            _propose(self, as_int64(node), as_int64(node))

    def random(self) -> float:
        """A uniform random number between 0 and 1, both excluded, that follows the seed."""
        return uniform(self.inner.stream)

    def random_node(self) -> int:
        """A node drawn uniformly from all, kept or deleted."""
        return below(self.inner.stream, self.node_count)

    def random_deleted(self) -> int:
        """A node drawn uniformly from the deleted ones, or from all if none is deleted."""
        if not self.inner.now.deleted:
            return self.random_node()
        return as_int64(self.inner.deleted[below(self.inner.stream, self.inner.now.deleted)])

    def random_neighbour(self, node: int) -> int:
        """A random neighbour of `node`, kept or deleted; `node` itself if it has none."""
        first, end = self.inner.offsets[_checked(self, node)], self.inner.offsets[node + 1]
        if first == end:
            return as_int64(node)
        return as_int64(self.inner.neighbours[first + below(self.inner.stream, end - first)])

    def neighbours_of(self, node: int) -> Nodes:
        """The neighbours of `node`, kept and deleted, as an array that must not be changed."""
        first, end = self.inner.offsets[_checked(self, node)], self.inner.offsets[node + 1]
        self.inner.now.steps += end - first
        found: Nodes = window(self.inner.neighbours, first, end)
        return found

    def part_of(self, node: int) -> int:
        """The number of the block that holds `node`, or -1 if it is deleted.

        A block is one or more whole components, so connected nodes have the same number.
        """
        return as_int64(self.inner.label[_checked(self, node)])

    def size_of(self, node: int) -> float:
        """The size of the block that holds `node`, as a sum of values; 0 if it is deleted."""
        return 0.0 if self.is_deleted(node) else float(self.inner.size[self.part_of(node)])

    def cost_of(self, node: int) -> float:
        """What deleting `node` costs: 1, unless the problem has costs."""
        return float(self.inner.cost[_checked(self, node)])

    def is_deleted(self, node: int) -> bool:
        """Whether `node` is deleted, not counting what this move has proposed."""
        return self.part_of(node) == DELETED

    def is_protected(self, node: int) -> bool:
        """Whether `node` must stay. A proposal that deletes such a node is rejected."""
        return bool(self.inner.protected[_checked(self, node)])


offer_methods(Walk, as_spans=True)


def new_walk(blocks: Blocks, stream: Stream, *, is_audited: bool = False) -> Walk:
    arrays = _Inner(
        blocks.offsets, blocks.neighbours, blocks.cost, blocks.protected, blocks.label,
        blocks.size, blocks.deleted, marked=blocks.marked, proposed=np.empty_like(blocks.label),
        stream=stream, now=blocks.now, audit=new_audit(blocks, is_audited),
    )  # fmt: skip
    return Walk(len(blocks.label), arrays)


@inline
def _checked(walk: Walk, node: int) -> int:
    if not 0 <= node < walk.node_count:
        raise IndexError("a node must be from 0 to walk.node_count - 1")
    return as_int64(node)


@inline
def _propose(walk: Walk, node: int, change: int) -> None:
    marked, now = walk.inner.marked, walk.inner.now
    if marked[node] != now.stamp:
        marked[node], walk.inner.proposed[now.proposed] = now.stamp, change
        now.proposed += 1


@inline
def open_proposal(blocks: Blocks) -> None:
    """Start an empty proposal, before a user's move is called."""
    blocks.now.stamp += 1
    blocks.now.proposed = 0
    blocks.now.steps += STEPS_TO_DRAW


@inline
def settle_proposal(blocks: Blocks, penalties: Penalties, proposed: Nodes, stream: Stream) -> bool:
    """Make all the proposed changes or none, by the Metropolis rule. Returns which.

    The delta takes O(the degrees of the nodes to restore).
    """
    count, delta, spent = blocks.now.proposed, 0.0, 0.0
    for at in range(count):
        if proposed[at] < 0:
            node = ~as_int64(proposed[at])
            delta += delta_if_deleted(blocks, penalties, spent, node)
            delta = np.inf if blocks.protected[node] else delta
            spent += blocks.cost[node]
            _shrink(blocks, node, 1.0)
    grown = 0.0
    for at in range(count):
        if proposed[at] >= 0:
            node = as_int64(proposed[at])
            more, grown = _delta_if_joined(blocks, penalties, node, spent, grown)
            delta, spent = delta + more, spent - blocks.cost[node]
    for at in range(count):
        if proposed[at] < 0:
            _shrink(blocks, ~as_int64(proposed[at]), -1.0)
    if not count or not delta <= tolerance(penalties, stream):
        return False
    _carry_out(blocks, proposed)
    return True


@inline
def _shrink(blocks: Blocks, node: int, sign: float) -> None:
    """Take a node and its leaves off its block's size (`sign` 1), or put them back (-1)."""
    blocks.size[blocks.label[node]] -= sign * (blocks.terms.value[node] + blocks.leaf_value[node])


@inline
def _delta_if_joined(
    blocks: Blocks, penalties: Penalties, node: int, spent: float, grown: float
) -> tuple[float, float]:
    """The delta of restoring `node`, and the size of the block that this makes.

    `grown` is the size of the block of the node restored before it. For each block that the
    proposal has met, `blocks.queue` says which node met it.
    """
    stamp, delta, size, is_linked = blocks.now.stamp, 0.0, 0.0, False
    for edge in range(blocks.offsets[node], blocks.offsets[node + 1]):
        other = as_int64(blocks.neighbours[edge])
        block = blocks.label[other]
        if block == DELETED or blocks.marked[other] == stamp:
            is_linked = is_linked or (block == DELETED and blocks.marked[other] == stamp)
        elif blocks.degree[other] == 1 and blocks.marked[blocks.neighbour_xor[other]] == stamp:
            value = blocks.terms.value[other]
            delta += delta_if_grown(blocks, penalties, size, value) - term(blocks.terms, value)
            size += value
        elif blocks.stamp[block] == stamp:
            is_linked = is_linked or blocks.queue[block] != node
        else:
            blocks.stamp[block], blocks.queue[block] = stamp, node
            delta += _delta_if_merged(blocks, penalties, size, blocks.size[block])
            size += blocks.size[block]
    blocks.now.steps += blocks.offsets[node + 1] - blocks.offsets[node]
    if is_linked:
        delta += _delta_if_merged(blocks, penalties, size, grown)
        size += grown
    return delta + delta_if_restored(
        blocks, penalties, spent, node, size
    ), size + blocks.terms.value[node]


@inline
def _delta_if_merged(blocks: Blocks, penalties: Penalties, size: float, other: float) -> float:
    return delta_if_grown(blocks, penalties, size, other) - delta_if_grown(
        blocks, penalties, 0.0, other
    )


@inner
def _carry_out(blocks: Blocks, proposed: Nodes) -> None:
    for at in range(blocks.now.proposed):
        if proposed[at] < 0:
            delete_node(blocks, ~as_int64(proposed[at]))
    for at in range(blocks.now.proposed):
        if proposed[at] >= 0:
            node, home = as_int64(proposed[at]), DELETED
            for edge in range(blocks.offsets[node], blocks.offsets[node + 1]):
                block = as_int64(blocks.label[blocks.neighbours[edge]])
                if block != DELETED and (
                    home == DELETED or blocks.members[block] > blocks.members[home]
                ):
                    home = block
            restore_node(blocks, node, new_block(blocks) if home == DELETED else home)
            absorb_around(blocks, node)
