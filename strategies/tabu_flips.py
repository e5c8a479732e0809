"""Tabu search by the deltas of a problem's state. Its moves are flips and swaps.

A move is judged by objective + penalty * violation. The penalty rises after each step that ends
infeasible and falls after the others, so the search crosses the border of the feasible to and fro.
"""

from typing import Any

import numpy as np

from ..engine.arrays import Counts
from ..engine.rng import below
from ..framework import Run, Solution
from ..framework.compiling.kernels import as_int64, inline, kernel
from ..operators.flips import (
    Flipper,
    Flips,
    any_item,
    any_opposite,
    delta,
    flip,
    is_better,
    keep_if_best,
    violation_delta,
)

_SINGLE = 4  # one move in this many flips one bit; the others swap a one and a zero
_STEERING, _PENALTY_RANGE = 1.2, (1e-12, 1e12)  # the penalty's factor in a step, and its bounds
# `item` and `other` are the best move so far of this step, or -1; `energy` is its outcome.
_STEP = np.dtype(
    [(name, np.int64) for name in ("number", "tried", "item", "other")]
    + [("energy", float), ("penalty", float)]
)


def search_by_deltas(run: Run, start: Solution, neighbours: int, tenure: int) -> None:
    flipper, step = Flipper(run, start), np.zeros(1, _STEP).view(np.recarray)[0]
    free_from, now, step.item = np.zeros(len(start), np.int64), flipper.flips.now, -1
    # A longer tenure would forbid most of the moves on a small problem.
    step.penalty, tenure = (
        abs(float(now.objective)) or 1.0,
        min(tenure, len(flipper.flips.flippable) // 6 + 1),
    )
    for _ in flipper.to_the_end(_search, step, free_from, neighbours, tenure):
        run.record(
            step=int(step.number), current=float(now.objective), best=float(now.best_objective)
        )
    flipper.offer_best()


@kernel
def _search(
    flips: Flips, step: Any, free_from: Counts, neighbours: int, tenure: int, until: int
) -> bool:
    """`free_from` has, for each item, the step from which it may be flipped again."""
    while flips.steps[0] < until:
        flips.steps[0] += 1
        _try_move(flips, step, free_from)
        step.tried += 1
        if step.tried == neighbours:
            step.number += 1
            if step.item >= 0:
                for item in (step.item, step.other):
                    if item >= 0:
                        flip(flips, item, delta(flips, item), violation_delta(flips, item))
                        free_from[item] = step.number + tenure
                keep_if_best(flips)
            penalty = step.penalty * (_STEERING if flips.now.violation else 1 / _STEERING)
            step.penalty = min(max(penalty, _PENALTY_RANGE[0]), _PENALTY_RANGE[1])
            step.tried, step.item = 0, -1
    return False


@inline
def _try_move(flips: Flips, step: Any, free_from: Counts) -> None:
    """Draw a move, and note it if it is allowed and the best of this step. It changes nothing."""
    now, item = flips.now, any_item(flips)
    other = any_opposite(flips, item) if below(flips.stream, as_int64(_SINGLE)) else -1
    change, violation_change = delta(flips, item), violation_delta(flips, item)
    objective, violation = now.objective + change, now.violation + violation_change
    if other >= 0:
        flip(flips, item, change, violation_change)
        objective += delta(flips, other)
        violation += violation_delta(flips, other)
        flip(flips, item, -change, -violation_change)
    is_tabu = max(free_from[item], free_from[other] if other >= 0 else 0) > step.number
    if is_tabu and not is_better(objective, violation, now.best_objective, now.best_violation):
        return
    energy = objective + step.penalty * violation
    if step.item < 0 or energy < step.energy:
        step.item, step.other, step.energy = item, other, energy
