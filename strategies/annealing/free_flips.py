"""The moves of `flip-anneal` for any binary problem.

    energy = objective + penalty * violation

The penalty rises while the solution is infeasible and falls while it is not, so that the search
stays near the border of what is feasible, where the best solutions usually lie.
"""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Reals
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
from .flip_heat import Heat, heat_now

# Set by judgement, and checked on knapsacks of up to 300 items.
_ITEMS_SAMPLED = 32
_STEERING = 0.05  # the share by which the penalty moves in as many moves as there are items
_PENALTY_RANGE = 1e-3, 1e9  # over the first penalty


class FreeWalk(NamedTuple):
    unit: float  # the size of a typical delta
    first_penalty: float
    penalty: Reals  # in its one entry


def new_walk(flipper: Flipper, run: Run, evaluations: int) -> FreeWalk:
    """At first a typical violation weighs as much as a typical delta."""
    items = run.rng.permutation(flipper.flips.flippable)[
        : min(_ITEMS_SAMPLED, evaluations // 4 + 1)
    ]
    sizes = np.zeros((len(items), 2))
    for at in range(run.allowance(len(items))):
        if not run.done:
            flipper.call(_measure, int(items[at]), sizes[at])
    unit, violation = (float(each[each > 0].mean()) if each.any() else 1.0 for each in sizes.T)
    return FreeWalk(unit, unit / violation, np.full(1, unit / violation))


@kernel
def _measure(flips: Flips, item: int, sizes: Reals) -> None:
    sizes[0], sizes[1] = abs(delta(flips, item)), abs(violation_delta(flips, item))


@kernel
def anneal_steps(flips: Flips, walk: FreeWalk, heat: Heat, until: int) -> bool:
    """Propose flips and swaps, half and half. A temperature of 1 is a typical delta."""
    nudge = _STEERING / len(flips.flippable)
    least, most = _PENALTY_RANGE[0] * walk.first_penalty, _PENALTY_RANGE[1] * walk.first_penalty
    while flips.steps[0] < until:
        flips.steps[0] += 1
        item = any_item(flips)
        other = any_opposite(flips, item) if below(flips.stream, as_int64(2)) else -1
        leeway = -heat_now(flips, heat) * walk.unit * np.log(uniform(flips.stream))
        if _try_move(flips, item, other, walk.penalty[0], leeway):
            keep_if_best(flips)
        penalty = walk.penalty[0] * (1 + nudge if flips.now.violation else 1 - nudge)
        walk.penalty[0] = min(max(penalty, least), most)
    return False


@inline
def _try_move(flips: Flips, item: int, other: int, penalty: float, leeway: float) -> bool:
    """Flip `item`, and `other` unless it is -1, if the energy rises by at most `leeway`."""
    change, violation_change = delta(flips, item), violation_delta(flips, item)
    leeway -= change + penalty * violation_change
    if other < 0:
        if leeway >= 0:
            flip(flips, item, change, violation_change)
        return leeway >= 0
    flip(flips, item, change, violation_change)
    second, second_violation = delta(flips, other), violation_delta(flips, other)
    if second + penalty * second_violation <= leeway:
        flip(flips, other, second, second_violation)
        return True
    flip(flips, item, -change, -violation_change)
    return False
