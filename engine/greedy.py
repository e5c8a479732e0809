"""Greedy steps on a state: delete what cuts most, restore what costs least."""

import numpy as np

from ..framework.compiled import inline, lean, wide
from .connectivity import pairs_in
from .cuts import price_cuts
from .draws import Stream, uniform
from .heap import Heap, pop, put
from .limits import Limits, has_budget
from .state import State, delete, pairs, restore, restored, spent

TINY_COST = 1e-12  # stands in for a cost of 0 in a ratio
# A kept restoration cost may be this much out of date, for each node of the graph: exact on small
# graphs, and near-linear on large ones, where each restoration next to a giant outdates them all.
_STALENESS_PER_NODE, _MOST_STALENESS = 1e-7, 0.05
# Nodes that exact pricing may visit in one repair, beside 20 for each node; then it goes by bulk.
_PRICED_NODES = 200_000


@lean
def restore_cheapest(state: State, heap: Heap, limits: Limits, stream: Stream) -> None:
    """Restore the node that adds the fewest pairs for its cost, again and again.

    Ends within the budget, or with nothing left that fits the caps. Costs are kept in a heap: one
    that has risen is caught when it comes to the top, and one can only fall when the node borders
    a component that is being absorbed.
    """
    slack = 1 + min(len(state.deleted) * _STALENESS_PER_NODE, _MOST_STALENESS)
    for node in range(len(state.deleted)):
        if state.deleted[node]:
            put(heap, node, _harm(state, node, restored(state, node)[1], stream))
    while heap.length[0] and (spent(state) > limits.budget or not has_budget(limits)):
        node = wide(heap.node[0])
        size, added = restored(state, node)
        if size > limits.size_cap or pairs(state) + added > limits.pair_cap:
            pop(heap)
        elif added > heap.key[0] * (state.cost[node] + TINY_COST) * slack:
            put(heap, node, _harm(state, node, added, stream))
        else:
            pop(heap)
            _reprice_around(state, heap, restore(state, node))


@inline
def _harm(state: State, node: int, added: int, stream: Stream) -> float:
    """The jitter breaks ties at random, and is too small to change any other order."""
    return float((added + 1e-3 * (1 + uniform(stream))) / (state.cost[node] + TINY_COST))


@inline
def _reprice_around(state: State, heap: Heap, absorbed: int) -> None:
    """Send the deleted neighbours of the absorbed nodes to the top, to be priced afresh."""
    for member in state.scratch.queue[:absorbed]:
        for edge in range(state.offsets[member], state.offsets[member + 1]):
            other = wide(state.neighbours[edge])
            if heap.position[other] >= 0:
                put(heap, other, 0.0)


@lean
def delete_best(state: State, limits: Limits, stream: Stream) -> bool:
    """Cut components at their best node until the budget is spent or the caps are met.

    False if that took too long.
    """
    n = len(state.deleted)
    allowance, node = _PRICED_NODES + 20 * n, 0
    while node < n and allowance > 0:
        if not state.deleted[node] and state.size[state.component[node]] > limits.size_cap:
            allowance -= state.size[state.component[node]]
            delete(state, best_cut(state, node, np.inf, stream))
        else:
            node += 1
    while allowance > 0 and (has_budget(limits) or pairs(state) > limits.pair_cap):
        root = largest_component(state, limits.budget - spent(state))
        if root < 0:
            return True
        allowance -= state.size[state.component[root]] + n // 8
        delete(state, best_cut(state, root, limits.budget - spent(state), stream))
    return allowance > 0


@lean
def largest_component(state: State, funds: float) -> int:
    """An affordable node of the largest component that has one and has an edge, or -1."""
    root, most = -1, 1
    for node in range(len(state.deleted)):
        if not state.deleted[node] and state.size[state.component[node]] > most:  # noqa: SIM102
            if not state.protected[node] and state.cost[node] <= funds:
                root, most = node, state.size[state.component[node]]
    return root


@lean
def best_cut(state: State, root: int, funds: float, stream: Stream) -> int:
    """The affordable node of `root`'s component with the best gain for its cost.

    Among equal gains a higher degree is likelier to win, as it brings a later cut nearer.
    """
    size = price_cuts(state.offsets, state.neighbours, state.component, root, state.cuts)
    best, most = -1, -1.0
    for at in range(size):
        node = wide(state.cuts.node[at])
        if not state.protected[node] and state.cost[node] <= funds:
            degree = state.offsets[node + 1] - state.offsets[node]
            gain = (
                pairs_in(size) - state.cuts.pairs_left[at] + 1 - 1 / (1 + degree * uniform(stream))
            )
            worth = gain / (state.cost[node] + TINY_COST)
            if worth > most:
                best, most = node, worth
    return best
