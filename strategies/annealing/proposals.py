"""What a user's move sees, and how the annealer judges what it proposes."""

from typing import Any, NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.methods import offer_methods
from ...engine.rng import Stream, below, uniform
from ...engine.spans import window
from ...engine.terms import term
from ...framework.compiling.kernels import as_int64, inline, inner
from .blocks import DELETED, Parts, delete_node, new_part, restore_node
from .energy import (
    STEPS_TO_DRAW,
    Climate,
    rise_if_deleted,
    rise_if_grown,
    rise_if_restored,
    tolerance,
)
from .moves import absorb_around


class Walk(NamedTuple):
    """The annealer's present state. It stays as it is while a move runs.

    `node_count` and the methods are public; the other fields are the annealer's own.
    """

    node_count: int
    offsets: Counts
    neighbours: Nodes
    cost: Reals
    protected: Flags
    label: Nodes
    size: Reals
    deleted: Nodes
    marked: Counts  # equal to `now.stamp`: proposed by this move
    proposed: Nodes  # the nodes to restore, and the complement of each to delete
    stream: Stream
    now: Any

    def delete(self, node: int) -> None:
        """Propose to delete a node, if it is kept."""
        if not self.is_deleted(node):
            _propose(self, as_int64(node), ~as_int64(node))

    def restore(self, node: int) -> None:
        """Propose to put a node back, if it is deleted."""
        if self.is_deleted(node):
            _propose(self, as_int64(node), as_int64(node))

    def random(self) -> float:
        """A number between 0 and 1."""
        return uniform(self.stream)

    def random_node(self) -> int:
        return below(self.stream, self.node_count)

    def random_deleted(self) -> int:
        """Any node where none is deleted."""
        if not self.now.deleted:
            return self.random_node()
        return as_int64(self.deleted[below(self.stream, self.now.deleted)])

    def random_neighbour(self, node: int) -> int:
        """Kept or deleted; the node itself where it has none."""
        first, end = self.offsets[_checked(self, node)], self.offsets[node + 1]
        if first == end:
            return as_int64(node)
        return as_int64(self.neighbours[first + below(self.stream, end - first)])

    def neighbours_of(self, node: int) -> Nodes:
        """Kept and deleted ones, as an array to read."""
        first, end = self.offsets[_checked(self, node)], self.offsets[node + 1]
        self.now.steps += end - first
        found: Nodes = window(self.neighbours, first, end)
        return found

    def part_of(self, node: int) -> int:
        """The same number for all nodes of a component; -1 for a deleted node."""
        return as_int64(self.label[_checked(self, node)])

    def size_of(self, node: int) -> float:
        """That of the node's part; 0 for a deleted node."""
        return 0.0 if self.is_deleted(node) else float(self.size[self.label[node]])

    def cost_of(self, node: int) -> float:
        return float(self.cost[_checked(self, node)])

    def is_deleted(self, node: int) -> bool:
        return self.part_of(node) == DELETED

    def is_protected(self, node: int) -> bool:
        return bool(self.protected[_checked(self, node)])


offer_methods(Walk, as_spans=True)


def new_walk(parts: Parts, stream: Stream) -> Walk:
    return Walk(
        len(parts.label), parts.offsets, parts.neighbours, parts.cost, parts.protected,
        parts.label, parts.size, parts.deleted, marked=parts.doomed,
        proposed=np.empty_like(parts.label), stream=stream, now=parts.now,
    )  # fmt: skip


@inline
def _checked(walk: Walk, node: int) -> int:
    if not 0 <= node < walk.node_count:
        raise IndexError("a node must be from 0 to walk.node_count - 1")
    return as_int64(node)


@inline
def _propose(walk: Walk, node: int, change: int) -> None:
    if walk.marked[node] != walk.now.stamp:
        walk.marked[node], walk.proposed[walk.now.proposed] = walk.now.stamp, change
        walk.now.proposed += 1


@inline
def open_proposal(parts: Parts) -> None:
    parts.now.stamp += 1
    parts.now.proposed = 0
    parts.now.steps += STEPS_TO_DRAW


@inline
def settle_proposal(parts: Parts, climate: Climate, proposed: Nodes, stream: Stream) -> bool:
    """Make all the proposed changes or none, by the Metropolis rule.

    O(the degrees of the nodes to restore) to judge.
    """
    count, rise, spent = parts.now.proposed, 0.0, 0.0
    for at in range(count):
        if proposed[at] < 0:
            node = ~as_int64(proposed[at])
            rise += rise_if_deleted(parts, climate, spent, node)
            rise = np.inf if parts.protected[node] else rise
            spent += parts.cost[node]
            _shrink(parts, node, 1.0)
    grown = 0.0
    for at in range(count):
        if proposed[at] >= 0:
            node = as_int64(proposed[at])
            more, grown = _rise_if_joined(parts, climate, node, spent, grown)
            rise, spent = rise + more, spent - parts.cost[node]
    for at in range(count):
        if proposed[at] < 0:
            _shrink(parts, ~as_int64(proposed[at]), -1.0)
    if not count or not rise <= tolerance(climate, stream):
        return False
    _carry_out(parts, proposed)
    return True


@inline
def _shrink(parts: Parts, node: int, sign: float) -> None:
    """Take a node and its leaves out of its part's size for the pricing, or put them back."""
    parts.size[parts.label[node]] -= sign * (parts.terms.value[node] + parts.leaf_value[node])


@inline
def _rise_if_joined(
    parts: Parts, climate: Climate, node: int, spent: float, grown: float
) -> tuple[float, float]:
    """The rise and the new part's size. `grown` is the part of the node restored before it.

    The queue says, for each part that has been met, which node met it.
    """
    stamp, rise, size, is_linked = parts.now.stamp, 0.0, 0.0, False
    for edge in range(parts.offsets[node], parts.offsets[node + 1]):
        other = as_int64(parts.neighbours[edge])
        part = parts.label[other]
        if part == DELETED or parts.doomed[other] == stamp:
            is_linked = is_linked or (part == DELETED and parts.doomed[other] == stamp)
        elif parts.degree[other] == 1 and parts.doomed[parts.neighbour_xor[other]] == stamp:
            value = parts.terms.value[other]
            rise += rise_if_grown(parts, climate, size, value) - term(parts.terms, value)
            size += value
        elif parts.stamp[part] == stamp:
            is_linked = is_linked or parts.queue[part] != node
        else:
            parts.stamp[part], parts.queue[part] = stamp, node
            rise += _rise_if_merged(parts, climate, size, parts.size[part])
            size += parts.size[part]
    parts.now.steps += parts.offsets[node + 1] - parts.offsets[node]
    if is_linked:
        rise += _rise_if_merged(parts, climate, size, grown)
        size += grown
    return rise + rise_if_restored(parts, climate, spent, node, size), size + parts.terms.value[
        node
    ]


@inline
def _rise_if_merged(parts: Parts, climate: Climate, size: float, other: float) -> float:
    return rise_if_grown(parts, climate, size, other) - rise_if_grown(parts, climate, 0.0, other)


@inner
def _carry_out(parts: Parts, proposed: Nodes) -> None:
    for at in range(parts.now.proposed):
        if proposed[at] < 0:
            delete_node(parts, ~as_int64(proposed[at]))
    for at in range(parts.now.proposed):
        if proposed[at] >= 0:
            node, home = as_int64(proposed[at]), DELETED
            for edge in range(parts.offsets[node], parts.offsets[node + 1]):
                part = as_int64(parts.label[parts.neighbours[edge]])
                if part != DELETED and (
                    home == DELETED or parts.members[part] > parts.members[home]
                ):
                    home = part
            restore_node(parts, node, new_part(parts) if home == DELETED else home)
            absorb_around(parts, node)
