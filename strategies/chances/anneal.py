"""Mean-field annealing on fresh samples.

Each item i is deleted in a share x(i) of the samples. One pass over a sample gives every item's
marginal: what deleting it spares, given the others. With g(i) a running mean of those, c(i) the
cost and T the temperature,

    x(i) = 1 / (1 + (price * c(i) / g(i)) ^ (1 / T)),

at the price that spends the budget. As T falls, the shares go to 0 and 1.

No sample is used twice, so there is none to overfit. And an item sees what it is worth as one of
several in a cut, since the others are deleted in some of the samples.

Where samples are scarce, their noise does more harm than the bias of message passing. So g may be
a blend of both.
"""

from math import exp, inf
from typing import NamedTuple, cast

import numpy as np

from ...engine.arrays import Flags, Reals
from ...engine.greedy import TINY_COST
from ...engine.knapsack import best_trades
from ...framework import Run
from ...problems import CNP
from .messages import Messages, Slots
from .sampling import Sampling, objective_of

# Temperatures and memories were compared on four cases of `benchmarks/chances.py`.
# Shares are of the cooling.
_END_TEMPERATURE = 0.03
_MOST_SLICES, _LEAST_SLICES = 200, 15  # in each the shares stay as they are; few items need few
_WARMING_UP = 0.03  # the share in which the start is only measured
_SURPLUS_ENDS = 0.6
_MEMORY_AT_FIRST, _MEMORY_AT_LAST = 0.015, 0.08  # the share over which a marginal is averaged
_LEAST_MEMORY, _LONGEST_MEMORY = 60, 0.25  # in samples, unless that is more than this share
_SWEEP_WEIGHT = 0.15  # in the running mean of message passing
_SWEEPS_FOR_A_SLICE = 2  # at most, where no samples are drawn
# The least steps in a batch, so that it outweighs the Python around it. The second, if timed.
_STEPS_FOR_AN_ITEM, _STEPS_FOR_A_CALL = 20, 50_000
_BUDGET_TOLERANCE, _MOST_PRICINGS = 0.002, 40


class Recipe(NamedTuple):
    """How one cooling begins."""

    start: Reals | Flags  # each item's share
    temperature: float
    surplus: float = 1.0  # the budget at first, in multiples of the true one
    noise: float = 0.0  # the deviation of a random term in each log g, which fades with the surplus
    trust: float = 0.0  # the weight of message passing in g, from 0 to 1


class Cooled(NamedTuple):
    deleted: Flags
    samples: int


def cooled(run: Run, slots: Slots, recipe: Recipe, most_samples: int) -> Cooled:
    """Cool until the run's own limit, or for `most_samples`."""
    problem = cast(CNP, run.problem)
    cost, free = problem.cost[problem.items.first :], problem.affordable[problem.items.first :]
    log_cost, noise = np.log(cost + TINY_COST), run.rng.normal(0, recipe.noise, len(cost))
    sampling, messages = Sampling(run), Messages(slots)
    start = shares = recipe.start.astype(np.float64)
    price, sweeps = 0.0, 0
    least_steps = _STEPS_FOR_AN_ITEM * len(cost) + _STEPS_FOR_A_CALL * run.is_timed
    gains, believed, sampled = np.zeros((3, len(cost)))
    slices = min(_LEAST_SLICES + 2 * int(free.sum()), _MOST_SLICES)
    for progress, pace, steps in sampling.over_run(slices):
        swept = sweeps / (_SWEEPS_FOR_A_SLICE * slices)
        done = sampling.samples / most_samples if recipe.trust < 1 else swept
        if (progress := max(progress, done)) >= 1:
            break
        if progress > _WARMING_UP and len(useful := np.flatnonzero(free & (gains > 0))):
            fading = max(1 - progress / _SURPLUS_ENDS, 0)
            merit = np.log(gains[useful]) - log_cost[useful] + fading * noise[useful]
            heat = recipe.temperature * (_END_TEMPERATURE / recipe.temperature) ** progress
            funds = problem.limits.budget * recipe.surplus**fading
            shares = np.zeros(len(cost))
            shares[useful], price = _shares(merit, cost[useful], funds, heat, price)
        if recipe.trust > 0:
            believed += _SWEEP_WEIGHT * (_normalised(messages.marginals(shares)) - believed)
            sampling.charge(messages.steps)
            sweeps += 1
        if recipe.trust < 1:
            count = sampling.batch(max(steps * run.workers, least_steps))
            count, before = min(count, most_samples // slices), sampling.steps_taken
            marginals = sampling.marginals(shares, count)
            advance = max(pace * (sampling.steps_taken - before), count / most_samples)
            weight = max(_weight(progress, advance, count), count / sampling.samples)
            sampled += weight * (marginals - sampled)
        gains = recipe.trust * _normalised(believed) + (1 - recipe.trust) * _normalised(sampled)
    return Cooled(rounded(problem, gains if gains.any() else start), sampling.samples)


def rounded(problem: CNP, gains: Reals) -> Flags:
    """The items of the most gain that the budget buys."""
    cost, free = problem.cost[problem.items.first :], problem.affordable[problem.items.first :]
    useful, funds = np.flatnonzero(free & (gains > 0)), problem.limits.budget
    deleted = np.zeros(len(cost), np.bool_)
    while len(useful):  # the knapsack may leave room for cheap items
        deleted[useful] = best_trades(-gains[useful], cost[useful], funds - cost[deleted].sum())
        useful = useful[~deleted[useful] & (cost[useful] <= funds - cost[deleted].sum())]
    return objective_of(problem)._needed(deleted)


def _normalised(gains: Reals) -> Reals:
    return gains / (gains.sum() or 1)


def _weight(progress: float, advance: float, count: int) -> float:
    """Of a batch in the running mean. It has `count` samples, and made this `advance`."""
    memory = _MEMORY_AT_FIRST * (_MEMORY_AT_LAST / _MEMORY_AT_FIRST) ** progress
    return 1 - exp(-max(min(advance / memory, count / _LEAST_MEMORY), advance / _LONGEST_MEMORY))


def _shares(
    merit: Reals, cost: Reals, funds: float, heat: float, price: float
) -> tuple[Reals, float]:
    """The shares that spend the funds, and the log of their price: Newton's method from `price`."""
    if cost.sum() <= funds:
        return np.ones(len(cost)), price
    low, high = merit.min() - 20 * heat, merit.max() + 20 * heat
    for _ in range(_MOST_PRICINGS):
        shares = 0.5 + 0.5 * np.tanh((merit - price) / (2 * heat))
        excess = float(shares @ cost) - funds
        if abs(excess) <= _BUDGET_TOLERANCE * funds:
            break
        low, high = (max(price, low), high) if excess > 0 else (low, min(price, high))
        slope = float((shares - shares**2) @ cost) / heat
        price += excess / slope if slope else inf
        price = price if low < price < high else (low + high) / 2
    return shares, price
