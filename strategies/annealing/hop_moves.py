"""The moves of annealing under a hop limit.

The energy is the pairs plus a price on whatever is spent above the budget. Pricing a node exactly
takes a search, so each node's last exact price screens the proposals, and most end in O(1).
"""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Flags, Reals
from ...engine.hops import PAIRS, STEPS, HopState, flip, pairs_through
from ...engine.rng import Stream, below, uniform
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc

PRICE, BEST = range(2)
# Set by judgement, then checked on graphs of 1,000 to 5,000 nodes (benchmarks/hops.py).
_SECOND_LOOK = 0.05  # the chance that a marginal node is priced although the screen refused it
_SLIDE = 0.3  # the chance that a marginal deleted node tries to trade places with one nearby
_SECOND_EDGE = 0.3  # the chance that it looks two edges away, and not one
_STEERING, _NUDGES = 0.01, 16  # the price moves by this share in a pass, in this many steps
_MOST_PUSH = 100.0
_DOUBLING = 20.0  # this many nodes above the budget, the fine for each is twice the price
_LEAST_PRICE = 1e-200


class HopWalk(NamedTuple):
    budget: float
    unit: float  # the cost of a typical deleted node
    worth: Reals  # by node: its `pairs_through` when last priced, or -1
    levels: Reals  # the price of a unit of cost, and the fewest pairs seen within the budget
    best: Flags
    stream: Stream


@kernel_no_alloc
def wander(state: HopState, walk: HopWalk, heat: float, steps: int) -> None:
    """Propose moves for about `steps` steps. `heat` is the temperature over a node's price."""
    n, end = len(state.deleted), state.counters[STEPS] + steps
    while state.counters[STEPS] < end:
        state.counters[STEPS] += 4
        node = below(walk.stream, n)
        if node < _NUDGES:
            _steer(state, walk)
        if state.protected[node] or state.cost[node] > walk.budget:
            continue
        temperature = heat * walk.levels[PRICE] * walk.unit
        moved = _try_flip(state, walk, node, temperature)
        if not moved and state.deleted[node]:
            moved = _try_slide(state, walk, node, temperature)
        if moved and state.outlay[0] <= walk.budget and state.counters[PAIRS] < walk.levels[BEST]:
            walk.levels[BEST] = state.counters[PAIRS]
            for other in range(n):
                walk.best[other] = state.deleted[other]
            state.counters[STEPS] += n // 64


@inline
def _steer(state: HopState, walk: HopWalk) -> None:
    """Lower the price within the budget, and raise it above, the faster the farther."""
    over = (state.outlay[0] - walk.budget) / walk.unit
    push = min(max(over, 1.0), _MOST_PUSH) if over > 0 else -1.0
    price = walk.levels[PRICE] * (1 + push * _STEERING / _NUDGES)
    walk.levels[PRICE] = max(price, _LEAST_PRICE)


@inline
def _try_flip(state: HopState, walk: HopWalk, node: int, temperature: float) -> bool:
    """Delete or restore one node, by Metropolis's rule."""
    sign = 1 if state.deleted[node] else -1
    leeway = _leeway(walk, temperature) - _fine(state, walk, -sign * state.cost[node])
    screened_out = walk.worth[node] >= 0 and sign * walk.worth[node] > leeway
    if screened_out and uniform(walk.stream) > _SECOND_LOOK * _marginality(state, walk, node):
        return False
    through = pairs_through(state, node)
    walk.worth[node] = through
    if sign * through > leeway:
        return sign < 0 and _try_pair(state, walk, node, temperature)
    flip(state, node, through)
    return True


@inline
def _try_pair(state: HopState, walk: HopWalk, node: int, temperature: float) -> bool:
    """Delete a node that has just been priced along with its greatest neighbour.

    Two that stand in for each other are worth little alone, so no single move finds them.
    """
    if uniform(walk.stream) > _marginality(state, walk, node) ** 2:
        return False
    other, most = node, 0
    for edge in range(state.offsets[node], state.offsets[node + 1]):
        near = as_int64(state.neighbours[edge])
        degree = state.offsets[near + 1] - state.offsets[near]
        if degree > most and not state.deleted[near] and not state.protected[near]:
            other, most = near, degree
    cost = state.cost[node] + state.cost[other]
    if other == node or cost > walk.budget:
        return False
    state.deleted[node] = True
    gain = pairs_through(state, other)
    state.deleted[node] = False
    if -walk.worth[node] - gain > _leeway(walk, temperature) - _fine(state, walk, cost):
        return False
    flip(state, node, as_int64(walk.worth[node]))
    flip(state, other, gain)
    walk.worth[node], walk.worth[other] = -1, gain
    return True


@inline
def _try_slide(state: HopState, walk: HopWalk, node: int, temperature: float) -> bool:
    """Restore a node and delete one that is one or two edges away, whose worth hinges on it."""
    if uniform(walk.stream) > _SLIDE * _marginality(state, walk, node):
        return False
    other = _neighbour(state, walk, node)
    if uniform(walk.stream) < _SECOND_EDGE:
        other = _neighbour(state, walk, other)
    if state.deleted[other] or state.protected[other] or state.cost[other] > walk.budget:
        return False
    leeway = _leeway(walk, temperature) - _fine(state, walk, state.cost[other] - state.cost[node])
    harm = pairs_through(state, node)
    walk.worth[node] = harm
    state.deleted[node] = False
    gain = pairs_through(state, other)
    state.deleted[node] = True
    if harm - gain > leeway:
        return False
    flip(state, node, harm)
    flip(state, other, gain)
    walk.worth[node], walk.worth[other] = -1, gain
    return True


@inline
def _leeway(walk: HopWalk, temperature: float) -> float:
    """The rise in energy that this proposal is allowed."""
    return float(-temperature * np.log(uniform(walk.stream)))


@inline
def _fine(state: HopState, walk: HopWalk, extra: float) -> float:
    """What spending `extra` more adds to the energy."""
    over = state.outlay[0] - walk.budget
    before, after = max(over, 0.0), max(over + extra, 0.0)
    surcharge = 1 + (before + after) / (_DOUBLING * walk.unit)
    return float(walk.levels[PRICE] * (after - before) * surcharge)


@inline
def _marginality(state: HopState, walk: HopWalk, node: int) -> float:
    """1 for a node that is worth just its price, and towards 0 for a clear case either way."""
    ratio = (max(walk.worth[node], 0.0) + 1) / (walk.levels[PRICE] * state.cost[node] + 1)
    return float(min(ratio, 1 / ratio))


@inline
def _neighbour(state: HopState, walk: HopWalk, node: int) -> int:
    start = state.offsets[node]
    degree = state.offsets[node + 1] - start
    return as_int64(state.neighbours[start + below(walk.stream, degree)]) if degree else node
