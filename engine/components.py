"""The components of a graph with nodes deleted, kept up to date as nodes go and come back."""

from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from ..graphs import Graph
from .arrays import Counts, Flags, Nodes, Reals
from .cuts import Cuts, cut_gains, new_cuts
from .spans import of_spans
from .terms import Terms, own_term, term

_FREE_IDS, _STAMP = range(2)  # places in `counters`
_SPENT, _TOTAL, _PAIRS = 0, 1, 3  # in `sums`; the last two are each followed by a rounding error


@of_spans
class Components(NamedTuple):
    """A graph in CSR form, the components that its deletions leave, and scratch for updates."""

    offsets: Counts
    neighbours: Nodes
    cost: Reals
    protected: Flags
    terms: Terms
    deleted: Flags
    component: Nodes  # an id for each node, -1 where deleted
    size: Reals  # by component id: the sum of its nodes' values; 0 for an unused id
    members: Nodes  # by component id: the number of its nodes
    counters: Counts
    sums: Reals
    free_ids: Nodes
    queue: Nodes
    stamp: Counts  # equal to the current stamp if visited in this call
    group: Nodes  # a union-find forest over the searches of `_explore_pieces`
    waiting: Nodes  # by group leader: how many of its nodes are still to be expanded
    cuts: Cuts


def new_components(
    graph: Graph, cost: Reals, protected: Flags, terms: Terms, deleted: Flags
) -> Components:
    """The state for a copy of `deleted`, in O(n + m)."""
    n = graph.node_count
    free_ids, queue, group, waiting = (np.empty(n + 1, np.int32) for _ in range(4))
    state = Components(
        graph.offsets, graph.neighbours, cost, protected, terms,
        deleted=deleted.copy(), component=np.empty(n, np.int32), size=np.empty(n),
        members=np.empty(n, np.int32), counters=np.zeros(2, np.int64), sums=np.empty(5),
        free_ids=free_ids, queue=queue, stamp=np.zeros(n, np.int64), group=group, waiting=waiting,
        cuts=new_cuts(n),
    )  # fmt: skip
    label_components(state)
    return state


@kernel_no_alloc
def label_components(state: Components) -> None:
    """Recompute the components and the sums from `state.deleted`, in O(n + m)."""
    n = len(state.deleted)
    unlabelled = n
    for at in range(len(state.sums)):
        state.sums[at] = 0.0
    for node in range(n):
        state.size[node], state.members[node] = 0.0, 0
        state.component[node] = -1 if state.deleted[node] else unlabelled
        state.free_ids[node] = n - 1 - node
        state.sums[_SPENT] += state.cost[node] * state.deleted[node]
    state.counters[_FREE_IDS] = n
    for node in range(n):
        if state.component[node] == unlabelled:
            fresh = _take_id(state)
            state.members[fresh], state.size[fresh] = spread(state, node, fresh, as_int64(0))
            _count_component(state, fresh, 1.0)
        if not state.deleted[node]:
            _count_node(state, node, 1.0)


@inline
def flood(
    offsets: Counts, neighbours: Nodes, value: Reals, label: Nodes, queue: Nodes,
    root: int, new: int, first: int,
) -> tuple[int, float]:  # fmt: skip
    """Breadth-first search from `root` over the nodes with its label, which get the label `new`.

    They are listed in `queue` from the index `first`. Returns their number and their total value.
    """
    old = label[root]
    label[root], queue[first] = new, root
    head, end, size = first, first + 1, 0.0
    while head < end:
        node = queue[head]
        head += 1
        size += value[node]
        for edge in range(offsets[node], offsets[node + 1]):
            other = neighbours[edge]
            if label[other] == old:
                label[other], queue[end] = new, other
                end += 1
    return end - first, size


@inline
def spread(state: Components, root: int, new: int, first: int) -> tuple[int, float]:
    """`flood` on the component labels of a state."""
    value, label = state.terms.value, state.component
    return flood(state.offsets, state.neighbours, value, label, state.queue, root, new, first)


@inline
def cut_gains_at(state: Components, root: int) -> int:
    """Fill `state.cuts` for the component of `root`, and return its number of nodes."""
    return cut_gains(
        state.offsets, state.neighbours, state.terms, state.component, root, state.cuts
    )


@inline
def total(state: Components) -> float:
    """The objective: the sum of the components' terms."""
    return float(state.sums[_TOTAL] + state.sums[_TOTAL + 1])


@inline
def pairs(state: Components) -> float:
    """The connected pairs, whatever the objective."""
    return float(state.sums[_PAIRS] + state.sums[_PAIRS + 1])


@inline
def spent(state: Components) -> float:
    """The cost of the deleted nodes."""
    return float(state.sums[_SPENT])


@inline
def restore_delta(state: Components, node: int) -> tuple[float, float]:
    """For restoring a deleted node: the size of its component, and the delta of `total`.

    It changes nothing, and takes O(degree).
    """
    stamp, size = _next_stamp(state), state.terms.value[node]
    replaced = own_term(state.terms, size)
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        touched = state.component[state.neighbours[edge]]
        if touched >= 0 and state.stamp[touched] != stamp:
            state.stamp[touched] = stamp
            size += state.size[touched]
            replaced += term(state.terms, state.size[touched])
    return size, term(state.terms, size) - replaced


@kernel_no_alloc
def restore(state: Components, node: int) -> int:
    """Put a node back, and merge the components around it into the largest of them.

    Returns how many nodes changed component. `state.queue` lists them.
    """
    if not state.deleted[node]:
        return 0
    home, absorbed = -1, 0
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        touched = as_int64(state.component[state.neighbours[edge]])
        if touched >= 0 and (home < 0 or state.members[touched] > state.members[home]):
            home = touched
    if home < 0:
        home = _take_id(state)
    _count_component(state, home, -1.0)
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        other = as_int64(state.neighbours[edge])
        touched = as_int64(state.component[other])
        if touched >= 0 and touched != home:
            count, size = spread(state, other, home, as_int64(absorbed))
            absorbed += count
            state.size[home] += size
            _count_component(state, touched, -1.0)
            _release_id(state, touched)
    state.deleted[node], state.component[node] = False, home
    state.size[home] += state.terms.value[node]
    state.members[home] += absorbed + 1
    state.sums[_SPENT] -= state.cost[node]
    _count_component(state, home, 1.0)
    _count_node(state, node, 1.0)
    return absorbed


@kernel_no_alloc
def delete(state: Components, node: int) -> None:
    """Delete a node, and give each piece that it cuts off a component of its own."""
    if state.deleted[node]:
        return
    home, free_ids = as_int64(state.component[node]), state.counters[_FREE_IDS]
    _count_component(state, home, -1.0)
    _count_node(state, node, -1.0)
    state.deleted[node], state.component[node] = True, -1
    state.sums[_SPENT] += state.cost[node]
    state.size[home] -= state.terms.value[node]
    state.members[home] -= 1
    for at in range(_explore_pieces(state, node)):
        member = as_int64(state.queue[at])
        leader = _leader(state.group, member)
        if state.waiting[leader] == 0:  # explored to its end, so a piece of its own
            if state.component[leader] == home:
                _move(state, leader, home, _take_id(state))
            if member != leader:
                _move(state, member, home, as_int64(state.component[leader]))
    for at in range(state.counters[_FREE_IDS], free_ids):
        _count_component(state, as_int64(state.free_ids[at]), 1.0)
    _count_component(state, home, 1.0)
    if state.members[home] == 0:
        _release_id(state, home)


@inline
def _explore_pieces(state: Components, node: int) -> int:
    """Search from all neighbours of a deleted node at once, until at most one search goes on.

    Searches that meet are united, so the large remainder of a component is never walked. Returns
    the number of nodes reached, which `state.queue` lists.
    """
    queue, group, waiting = state.queue, state.group, state.waiting
    stamps, stamp, count = state.stamp, _next_stamp(state), 0
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        other = as_int64(state.neighbours[edge])
        if not state.deleted[other]:
            queue[count], group[other], waiting[other], stamps[other] = other, other, 1, stamp
            count += 1
    growing, head = count, 0
    while growing > 1:
        member = as_int64(queue[head])
        head += 1
        leader = _leader(group, member)
        for edge in range(state.offsets[member], state.offsets[member + 1]):
            other = as_int64(state.neighbours[edge])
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
def _move(state: Components, node: int, home: int, piece: int) -> None:
    state.component[node] = piece
    state.size[piece] += state.terms.value[node]
    state.size[home] -= state.terms.value[node]
    state.members[piece] += 1
    state.members[home] -= 1


@inline
def _count_component(state: Components, component: int, sign: float) -> None:
    size = state.size[component]
    _add(state.sums, sign * term(state.terms, size), sign * 0.5 * size * size)


@inline
def _count_node(state: Components, node: int, sign: float) -> None:
    value = state.terms.value[node]
    _add(state.sums, -sign * own_term(state.terms, value), -sign * 0.5 * value * value)


@inline
def _add(sums: Reals, to_total: float, to_pairs: float) -> None:
    """Add with Knuth's two-sum, so that a huge term leaves no rounding error once it is gone."""
    for at, amount in ((_TOTAL, to_total), (_PAIRS, to_pairs)):
        before = sums[at]
        sums[at] += amount
        taken = sums[at] - before
        sums[at + 1] += (before - (sums[at] - taken)) + (amount - taken)


@inline
def _next_stamp(state: Components) -> int:
    state.counters[_STAMP] += 1
    return as_int64(state.counters[_STAMP])


@inline
def _take_id(state: Components) -> int:
    state.counters[_FREE_IDS] -= 1
    return as_int64(state.free_ids[state.counters[_FREE_IDS]])


@inline
def _release_id(state: Components, component: int) -> None:
    state.size[component], state.members[component] = 0.0, 0
    state.free_ids[state.counters[_FREE_IDS]] = component
    state.counters[_FREE_IDS] += 1
