"""The moves of `flip-anneal` for CNP, whatever its objective.

    energy = objective + price * over * (1 + over / (_DOUBLING * unit))

`over` is what is spent above the budget, and `unit` the cost of a typical deletion. The price is
steered so that the budget is met about half of the time.

An item's worth is what its deletion takes off the objective. An exact delta may be dear, so each
item's last known worth screens the proposals, and most of them end in O(1).
"""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.greedy import TINY_COST
from ...engine.rng import below, uniform
from ...framework import Run
from ...framework.compiling.kernels import as_int64, inline, kernel
from ...operators.flips import (
    Flipper,
    Flips,
    any_item,
    any_opposite,
    delta,
    flip,
    keep_if_best,
    violation_delta,
)
from ...problems import CNP
from .flip_heat import Heat, heat_now

# Set by judgement, then checked on graphs of 1,000 to 5,000 nodes (benchmarks/objectives.py).
_SECOND_LOOK = 0.05  # the chance that a marginal item gets its delta although the screen refused it
_SLIDE = 0.3  # the chance that a marginal deleted item tries to trade places with one nearby
_SECOND_EDGE = 0.3  # the chance that it looks two edges away, and not one
_STEERING, _NUDGES = 0.01, 16  # the price moves by this share in a sweep, in this many steps
_MOST_PUSH = 100.0
_DOUBLING = 20.0  # this many items above the budget, each has twice the price
_PRICE_RANGE = 1e-200, 1e200
_STEPS_TO_PROPOSE = 4
_ITEMS_SAMPLED, _WORTH_QUANTILE = (
    32,
    0.1,
)  # for the first price, which is that quantile of their worth
_GRAIN = 0.02  # of the first price: the least worth that an item is credited with


class BudgetWalk(NamedTuple):
    offsets: Counts
    neighbours: Nodes
    is_barred: Flags  # protected, or dearer than the whole budget
    budget: float
    unit: float  # the cost of a typical deleted item
    grain: float  # the least difference of the objective that matters
    worth: Reals  # by item: when it was last worked out, or NaN
    price: Reals  # of a unit of cost, in its one entry


def new_walk(flipper: Flipper, run: Run, evaluations: int) -> BudgetWalk:
    """The first price is what the weaker of the deleted items are worth for their cost.

    If a round of that length cannot afford a delta for every item, the least central ones start
    with a worth of 0, so that the screen mostly skips them.
    """
    problem, flips = run.problem, flipper.flips
    assert isinstance(problem, CNP)
    cost, budget, deleted = problem.cost, problem.limits.budget, flips.solution
    is_barred = ~problem.affordable
    payable = (cost > 0) & ~is_barred
    chosen = payable & deleted if (payable & deleted).any() else payable
    items = run.rng.permutation(np.flatnonzero(chosen))[: run.allowance(_ITEMS_SAMPLED)].tolist()
    steps, before = evaluations * flipper.pacer.steps_per_evaluation, int(flips.steps[0])
    worths: list[float] = []
    for item in items:
        if not worths or (flips.steps[0] - before < steps / 4 and not run.done):
            worths.append(abs(flipper.call(_worth, item)))
    deltas_in_round = steps * len(worths) / (flips.steps[0] - before + 1)
    costs, sampled = cost[items[: len(worths)]] if worths else np.ones(1), np.array(worths or [1.0])
    is_whole = not (sampled % 1).any()
    grain = 1.0 if is_whole else _GRAIN * float(np.median(sampled[sampled > 0]))
    price = np.full(1, np.quantile((sampled + grain) / costs, _WORTH_QUANTILE))
    worth = np.full(problem.size, np.nan)
    others = _by_centrality(problem, payable)[int(deltas_in_round + 3 * deleted.sum()) :]
    worth[others[payable[others] & ~deleted[others]]] = 0
    graph = problem.graph
    return BudgetWalk(
        graph.offsets, graph.neighbours, is_barred, budget, float(costs.mean()), grain, worth, price
    )


def _by_centrality(problem: CNP, payable: Flags) -> Counts:
    degrees = problem.graph.degrees
    reach = np.bincount(problem.graph.neighbours, np.repeat(degrees, degrees), problem.size)
    centrality = degrees * np.sqrt(reach) * payable / (problem.cost + TINY_COST)
    return np.argsort(-centrality, kind="stable")


@kernel
def _worth(flips: Flips, item: int) -> float:
    return delta(flips, item) if flips.solution[item] else -delta(flips, item)


@kernel
def anneal_steps(flips: Flips, walk: BudgetWalk, heat: Heat, until: int) -> bool:
    """Propose moves. A temperature of 1 is the price of a typical item."""
    while flips.steps[0] < until:
        flips.steps[0] += _STEPS_TO_PROPOSE
        item = any_item(flips)
        if flips.place[item] < _NUDGES:  # true that often in a sweep, with no need for a counter
            _steer(flips, walk)
        if walk.is_barred[item] and not flips.solution[item]:
            continue
        temperature = heat_now(flips, heat) * walk.price[0] * walk.unit
        moved = _try_flip(flips, walk, item, temperature)
        if not moved and flips.solution[item]:
            moved = _try_slide(flips, walk, item, temperature)
        if not moved and flips.solution[item]:
            moved = _try_swap(flips, walk, item, temperature)
        if moved:
            keep_if_best(flips)
    return False


@inline
def _steer(flips: Flips, walk: BudgetWalk) -> None:
    """Lower the price within the budget, and raise it above, the faster the farther."""
    over = (flips.now.spent - walk.budget) / walk.unit
    push = min(max(over, 1.0), _MOST_PUSH) if over > 0 else -1.0
    price = walk.price[0] * (1 + push * _STEERING / _NUDGES)
    walk.price[0] = min(max(price, _PRICE_RANGE[0]), _PRICE_RANGE[1])


@inline
def _try_flip(flips: Flips, walk: BudgetWalk, item: int, temperature: float) -> bool:
    """Delete or restore one item, by the Metropolis rule."""
    sign = 1.0 if flips.solution[item] else -1.0
    leeway = _leeway(flips, temperature) - _cost_term(flips, walk, -sign * flips.cost[item])
    is_screened_out = sign * walk.worth[item] > leeway  # never, where the worth is NaN
    if is_screened_out and uniform(flips.stream) > _SECOND_LOOK * _marginality(flips, walk, item):
        return False
    change = delta(flips, item)
    walk.worth[item] = sign * change
    if change > leeway:
        return sign < 0 and _try_pair(flips, walk, item, temperature)
    _flip(flips, item, change)
    return True


@inline
def _try_pair(flips: Flips, walk: BudgetWalk, item: int, temperature: float) -> bool:
    """Delete an item whose worth is up to date, along with its neighbour of highest degree.

    Two that stand in for each other are worth little alone, so no single flip finds them.
    """
    if uniform(flips.stream) > _marginality(flips, walk, item) ** 2:
        return False
    other, most = item, 0
    for edge in range(walk.offsets[item], walk.offsets[item + 1]):
        near = as_int64(walk.neighbours[edge])
        degree = walk.offsets[near + 1] - walk.offsets[near]
        if degree > most and not flips.solution[near] and not walk.is_barred[near]:
            other, most = near, degree
    cost = flips.cost[item] + flips.cost[other]
    if other == item or cost > walk.budget:
        return False
    leeway = _leeway(flips, temperature) - _cost_term(flips, walk, cost)
    return _try_both(flips, walk, item, -walk.worth[item], other, leeway)


@inline
def _try_slide(flips: Flips, walk: BudgetWalk, item: int, temperature: float) -> bool:
    """Restore an item and delete one that is one or two edges away, whose worth hinges on it."""
    if uniform(flips.stream) > _SLIDE * _marginality(flips, walk, item):
        return False
    other = _neighbour(flips, walk, item)
    if walk.is_barred[other] or uniform(flips.stream) < _SECOND_EDGE:
        other = _neighbour(flips, walk, other)
    if flips.solution[other] or walk.is_barred[other]:
        return False
    extra = flips.cost[other] - flips.cost[item]
    leeway = _leeway(flips, temperature) - _cost_term(flips, walk, extra)
    walk.worth[item] = delta(flips, item)
    return _try_both(flips, walk, item, walk.worth[item], other, leeway)


@inline
def _try_swap(flips: Flips, walk: BudgetWalk, item: int, temperature: float) -> bool:
    """Restore an item and delete any other, if their last known worths promise enough."""
    other = any_opposite(flips, item)
    if other < 0 or walk.is_barred[other]:
        return False
    extra = flips.cost[other] - flips.cost[item]
    leeway = _leeway(flips, temperature) - _cost_term(flips, walk, extra)
    if not walk.worth[item] - walk.worth[other] <= leeway:
        return False
    walk.worth[item] = delta(flips, item)
    return _try_both(flips, walk, item, walk.worth[item], other, leeway)


@inline
def _try_both(
    flips: Flips, walk: BudgetWalk, item: int, change: float, other: int, leeway: float
) -> bool:
    """Flip `item`, whose delta is `change`, and delete `other`, if both add at most `leeway`."""
    _flip(flips, item, change)
    second = delta(flips, other)
    if not change + second <= leeway:
        _flip(flips, item, -change)
        return False
    _flip(flips, other, second)
    walk.worth[item], walk.worth[other] = np.nan, -second
    return True


@inline
def _flip(flips: Flips, item: int, change: float) -> None:
    flip(flips, item, change, violation_delta(flips, item))


@inline
def _leeway(flips: Flips, temperature: float) -> float:
    """The rise in energy that the Metropolis rule accepts this time."""
    return float(-temperature * np.log(uniform(flips.stream)))


@inline
def _cost_term(flips: Flips, walk: BudgetWalk, extra: float) -> float:
    """What spending `extra` more adds to the energy."""
    over = flips.now.spent - walk.budget
    before, after = max(over, 0.0), max(over + extra, 0.0)
    surcharge = 1 + (before + after) / (_DOUBLING * walk.unit)
    return float(walk.price[0] * (after - before) * surcharge)


@inline
def _marginality(flips: Flips, walk: BudgetWalk, item: int) -> float:
    """1 for an item that is worth just its price, and towards 0 for a clear case either way."""
    worth = walk.worth[item] if walk.worth[item] > 0 else 0.0
    ratio = (worth + walk.grain) / (walk.price[0] * flips.cost[item] + walk.grain)
    return float(min(ratio, 1 / ratio))


@inline
def _neighbour(flips: Flips, walk: BudgetWalk, node: int) -> int:
    start = walk.offsets[node]
    degree = walk.offsets[node + 1] - start
    return as_int64(walk.neighbours[start + below(flips.stream, degree)]) if degree else node
