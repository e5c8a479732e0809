"""The paper's 2-exchange local search, with all swaps of a node priced in one pass."""

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Counts
from ...engine.connectivity import pairs_in
from ...engine.cuts import price_cuts
from ...engine.limits import Limits, has_budget
from ...engine.meter import Meter
from ...engine.state import State, delete, pairs, restore, restored, spent
from ...framework import Count, Run, Solution, register
from ...framework.compiled import inline, lean, wide
from ...problems import CCCNP, CNP, DeletionProblem
from ..repair.greedy import repaired_state

_NEXT, _SWAPS = range(2)


@register("improve", problems=(CNP, CCCNP), encoding="binary", refuses=("hops",))
def two_exchange(
    solution: Solution,
    problem: DeletionProblem,
    rng: Generator,
    *,
    run: Run,
    passes: Count | None = None,
) -> Solution:
    """Swap a deleted node for a kept one while that improves (the paper's Figure 3).

    `passes` is the paper's cap U. For CC-CNP a swap keeps the limit and lowers the cost or else
    the pairs, and nodes that become free are put back.
    """
    state = repaired_state(solution, problem, rng)
    gain = np.full(problem.size, -1, np.int64)
    meter, passes_made = Meter(run, problem.graph), 0
    while passes_made != passes:
        order = rng.permutation(np.flatnonzero(state.deleted))
        cursor = np.zeros(2, np.int64)
        while cursor[_NEXT] < len(order) and not run.done:
            meter.charge(_swap_each(state, problem.limits, gain, order, cursor, meter.slice()))
        passes_made += 1
        if not cursor[_SWAPS]:
            break
        if "costs" in problem.variants:
            # Cheaper swaps may have freed some of the budget.
            state = repaired_state(state.deleted, problem, rng)
            gain[:] = -1
    return state.deleted


@lean
def _swap_each(
    state: State, limits: Limits, gain: Counts, order: Counts, cursor: Counts, allowed: int
) -> int:
    """Make the best improving swap of each node in turn. Returns the steps taken.

    `gain` keeps the pairs that deleting each node takes away, and is negative where unknown.
    """
    steps = 0
    while cursor[_NEXT] < len(order) and steps < allowed:
        node = order[cursor[_NEXT]]
        cursor[_NEXT] += 1
        size, added = restored(state, node)
        fits = size <= limits.size_cap and pairs(state) + added <= limits.pair_cap
        partner, taken = node, 1
        if has_budget(limits) or not fits:
            partner, taken = _best_partner(state, limits, gain, node)
        steps += taken
        if partner != node or (fits and not has_budget(limits)):
            cursor[_SWAPS] += 1
            restore(state, node)
            _forget(state, gain, node)
            if partner != node:
                _forget(state, gain, partner)
                delete(state, partner)
    return steps


@inline
def _best_partner(state: State, limits: Limits, gain: Counts, node: int) -> tuple[int, int]:
    """The best node to delete once `node` is restored, itself if none improves; and the steps."""
    n, cuts = len(state.deleted), state.cuts
    size, added = restored(state, node)
    anywhere = size <= limits.size_cap  # else only a cut of the joined component can help
    steps = _price_unknown(state, gain) + n if anywhere else 0
    funds = limits.budget - spent(state) + state.cost[node]
    price_cuts(state.offsets, state.neighbours, state.component, node, cuts)
    best, least = node, _outcome(state, limits, node, 0)
    for at in range(size):
        other = wide(cuts.node[at])
        steps += 1 + state.offsets[other + 1] - state.offsets[other]
        cuts.position[other] = at
        if cuts.largest_left[at] <= limits.size_cap and state.cost[other] <= funds:
            outcome = _outcome(state, limits, other, added - pairs_in(size) + cuts.pairs_left[at])
            if outcome < least:
                best, least = other, outcome
    for other in range(n if anywhere else 0):
        if not state.deleted[other] and cuts.position[other] < 0 and state.cost[other] <= funds:
            outcome = _outcome(state, limits, other, added - gain[other])
            if outcome < least:
                best, least = other, outcome
    for at in range(size):
        cuts.position[cuts.node[at]] = -1
    return best, steps


@inline
def _outcome(state: State, limits: Limits, partner: int, change: int) -> tuple[float, float]:
    """What a swap is judged by, given its change in pairs; the less, the better."""
    if state.protected[partner] or pairs(state) + change > limits.pair_cap:
        return np.inf, np.inf
    if has_budget(limits):
        return float(change), state.cost[partner]
    return state.cost[partner], float(change)


@inline
def _price_unknown(state: State, gain: Counts) -> int:
    steps = 0
    for root in range(len(gain)):
        if gain[root] < 0 and not state.deleted[root]:
            size = price_cuts(state.offsets, state.neighbours, state.component, root, state.cuts)
            for at in range(size):
                node = state.cuts.node[at]
                gain[node] = pairs_in(size) - state.cuts.pairs_left[at]
                steps += 1 + state.offsets[node + 1] - state.offsets[node]
    return steps


@inline
def _forget(state: State, gain: Counts, member: int) -> None:
    """Mark the gains of a changed component as unknown."""
    changed = state.component[member]
    for node in range(len(gain)):
        if state.component[node] == changed:
            gain[node] = -1
