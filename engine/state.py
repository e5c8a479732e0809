"""A graph with nodes deleted, kept up to date as nodes go and come back."""

from typing import NamedTuple

import numpy as np

from ..framework.compiled import inline, lean, wide
from ..graphs import Graph
from .arrays import Counts, Flags, Nodes, Reals
from .connectivity import pairs_in
from .cuts import Cuts, new_cuts, price_cuts
from .methods import offer_methods

_PAIRS, _FREE_IDS, _STAMP = range(3)


class Scratch(NamedTuple):
    counters: Counts
    spent: Reals
    free_ids: Nodes
    queue: Nodes
    stamp: Counts  # equal to the current stamp: visited in this call
    group: Nodes
    waiting: Nodes


class State(NamedTuple):
    """Made by `problem.state(solution)`. Its methods work alike in Python and under `@njit`.

    Read the arrays freely, and change them only through `delete` and `restore`.
    """

    offsets: Counts
    neighbours: Nodes
    cost: Reals
    protected: Flags
    deleted: Flags  # the solution
    component: Nodes  # an id for each node, -1 where deleted
    size: Nodes  # by component id; 0 for an unused id
    scratch: Scratch
    cuts: Cuts

    def delete(self, node: int) -> None:
        """Delete a node, if it is kept. Costs about as much as the pieces that it cuts off."""
        delete(self, node)

    def restore(self, node: int) -> None:
        """Put a node back, if it is deleted. Costs as much as the smaller components it joins."""
        restore(self, node)

    def restore_cost(self, node: int) -> int:
        """The pairs that restoring a node would add, in O(degree)."""
        return restore_cost(self, node)

    def delete_gain(self, node: int) -> int:
        """The pairs that deleting a node would take away, in O(its component)."""
        return delete_gain(self, node)

    def pairs(self) -> int:
        """The connected pairs."""
        return pairs(self)

    def spent(self) -> float:
        """The total cost of the deleted nodes."""
        return spent(self)


def new_state(graph: Graph, cost: Reals, protected: Flags, deleted: Flags) -> State:
    n = graph.node_count
    free_ids, queue, group, waiting = (np.empty(n + 1, np.int32) for _ in range(4))
    counters, stamp = np.zeros(3, np.int64), np.zeros(n, np.int64)
    scratch = Scratch(counters, np.zeros(1), free_ids, queue, stamp, group, waiting)
    labels = np.empty(n, np.int32), np.empty(n, np.int32)
    own = np.array(deleted, dtype=np.bool_)
    state = State(
        graph.offsets, graph.neighbours, cost, protected, own, *labels, scratch, new_cuts(n)
    )
    _label_components(state)
    return state


@lean
def _label_components(state: State) -> None:
    n, scratch = len(state.deleted), state.scratch
    unlabelled = n
    for node in range(n):
        state.component[node] = -1 if state.deleted[node] else unlabelled
        state.size[node] = 0
        scratch.free_ids[node] = n - 1 - node
        scratch.spent[0] += state.cost[node] * state.deleted[node]
    scratch.counters[_FREE_IDS] = n
    for node in range(n):
        if state.component[node] == unlabelled:
            fresh = _take_id(state)
            state.size[fresh] = flood(state.offsets, state.neighbours, state.component,
                                      scratch.queue, node, fresh)  # fmt: skip
            scratch.counters[_PAIRS] += pairs_in(state.size[fresh])


@inline
def flood(
    offsets: Counts, neighbours: Nodes, label: Nodes, queue: Nodes, root: int, new: int
) -> int:
    """Give `new` to all that `root` reaches through its own label. `queue` then lists them."""
    old = label[root]
    label[root], queue[0] = new, root
    head, count = 0, 1
    while head < count:
        node = queue[head]
        head += 1
        for edge in range(offsets[node], offsets[node + 1]):
            other = neighbours[edge]
            if label[other] == old:
                label[other], queue[count] = new, other
                count += 1
    return count


@inline
def pairs(state: State) -> int:
    return wide(state.scratch.counters[_PAIRS])


@inline
def spent(state: State) -> float:
    return float(state.scratch.spent[0])


@inline
def restored(state: State, node: int) -> tuple[int, int]:
    """The size of the component that restoring a deleted node would make, and the pairs added."""
    stamp, size, inside = _next_stamp(state), 1, 0
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        touched = state.component[state.neighbours[edge]]
        if touched >= 0 and state.scratch.stamp[touched] != stamp:
            state.scratch.stamp[touched] = stamp
            size += state.size[touched]
            inside += pairs_in(state.size[touched])
    return size, pairs_in(size) - inside


@lean
def restore_cost(state: State, node: int) -> int:
    return restored(state, node)[1] if _is_deleted(state, node) else 0


@lean
def delete_gain(state: State, node: int) -> int:
    if _is_deleted(state, node):
        return 0
    size = price_cuts(state.offsets, state.neighbours, state.component, node, state.cuts)
    return pairs_in(size) - wide(state.cuts.pairs_left[0])


@lean
def restore(state: State, node: int) -> int:
    """Returns how many nodes were absorbed into the largest neighbour; the queue lists them."""
    if not _is_deleted(state, node):
        return 0
    size, added = restored(state, node)
    home, absorbed = -1, 0
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        touched = state.component[state.neighbours[edge]]
        if touched >= 0 and (home < 0 or state.size[touched] > state.size[home]):
            home = touched
    if home < 0:
        home = _take_id(state)
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        other = wide(state.neighbours[edge])
        touched = state.component[other]
        if touched >= 0 and touched != home:
            queue = state.scratch.queue[absorbed:]
            absorbed += flood(state.offsets, state.neighbours, state.component, queue, other, home)
            _release_id(state, touched)
    state.deleted[node], state.component[node], state.size[home] = False, home, size
    state.scratch.counters[_PAIRS] += added
    state.scratch.spent[0] -= state.cost[node]
    return absorbed


@lean
def delete(state: State, node: int) -> None:
    if _is_deleted(state, node):
        return
    scratch, home = state.scratch, state.component[node]
    state.deleted[node], state.component[node] = True, -1
    scratch.spent[0] += state.cost[node]
    scratch.counters[_PAIRS] -= pairs_in(state.size[home])
    state.size[home] -= 1
    for at in range(_explore_pieces(state, node)):
        member = scratch.queue[at]
        leader = _leader(scratch.group, member)
        if scratch.waiting[leader] == 0:  # explored to its end, so a piece of its own
            if state.component[leader] == home:
                _move(state, leader, home, _take_id(state))
            if member != leader:
                _move(state, member, home, state.component[leader])
    scratch.counters[_PAIRS] += pairs_in(state.size[home])
    if state.size[home] == 0:
        _release_id(state, home)


@inline
def _explore_pieces(state: State, node: int) -> int:
    """Search from all neighbours at once, until at most one group of them is still growing.

    Groups that meet are united, so the large remainder of a component is never walked.
    """
    queue, group, waiting = state.scratch.queue, state.scratch.group, state.scratch.waiting
    stamps, stamp, count = state.scratch.stamp, _next_stamp(state), 0
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        other = state.neighbours[edge]
        if not state.deleted[other]:
            queue[count], group[other], waiting[other], stamps[other] = other, other, 1, stamp
            count += 1
    growing, head = count, 0
    while growing > 1:
        member = queue[head]
        head += 1
        leader = _leader(group, member)
        for edge in range(state.offsets[member], state.offsets[member + 1]):
            other = state.neighbours[edge]
            if state.deleted[other]:
                continue
            if stamps[other] != stamp:
                queue[count], group[other], stamps[other] = other, leader, stamp
                count += 1
                waiting[leader] += 1
                continue
            met = _leader(group, other)
            if met != leader:
                group[met] = leader
                waiting[leader] += waiting[met]
                growing -= 1
        waiting[leader] -= 1
        growing -= waiting[leader] == 0
    return count


@inline
def _leader(group: Nodes, node: int) -> int:
    while group[node] != node:
        group[node] = group[group[node]]
        node = group[node]
    return node


@inline
def _move(state: State, node: int, home: int, piece: int) -> None:
    state.component[node] = piece
    state.scratch.counters[_PAIRS] += state.size[piece]
    state.size[piece] += 1
    state.size[home] -= 1


@inline
def _is_deleted(state: State, node: int) -> bool:
    if not 0 <= node < len(state.deleted):
        raise IndexError("a node is a position from 0 to n - 1, not a label")
    return bool(state.deleted[node])


@inline
def _next_stamp(state: State) -> int:
    state.scratch.counters[_STAMP] += 1
    return wide(state.scratch.counters[_STAMP])


@inline
def _take_id(state: State) -> int:
    state.scratch.counters[_FREE_IDS] -= 1
    return wide(state.scratch.free_ids[state.scratch.counters[_FREE_IDS]])


@inline
def _release_id(state: State, component: int) -> None:
    state.size[component] = 0
    state.scratch.free_ids[state.scratch.counters[_FREE_IDS]] = component
    state.scratch.counters[_FREE_IDS] += 1


offer_methods(State, "delete", "restore", "restore_cost", "delete_gain", "pairs", "spent")
