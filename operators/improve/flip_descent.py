"""Local search for any binary problem."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Counts
from ...framework import Problem, Run, Score, Solution, register
from ...framework.compiling.kernels import as_int64, inline, kernel
from ..flips import (
    Flipper,
    Flips,
    delta,
    flip,
    has_own_state,
    is_better,
    keep_if_best,
    violation_delta,
)

_CURSOR = np.dtype(
    [
        ("at", np.int64),  # in the order: the item that is being tried
        ("partner", np.int64),  # likewise, the next to swap it with; -1 between swaps
        ("quiet", np.int64),  # items tried since the last gain
        ("is_swapping", np.bool_),  # single flips go first, until none gains
        ("delta", float),  # of the item, while it is flipped for its swaps
        ("violation_delta", float),
    ]
)


@register("improve", encoding="binary")
def flip_descent(solution: Solution, problem: Problem, rng: Generator, *, run: Run) -> Solution:
    """Flip one bit, or swap a one and a zero, for as long as that improves.

    It uses the deltas of the problem's state, where an author wrote one.
    """
    best = run.evaluate(solution)
    if has_own_state(problem):
        return _by_deltas(solution, best, run)
    while True:
        for bits in _moves(solution, rng):
            trial = solution.copy()
            trial[bits] ^= True
            if (score := run.evaluate(trial)) < best:
                solution, best = trial, score
                break
        else:
            return solution


def _moves(solution: Solution, rng: Generator) -> Iterator[list[int]]:
    yield from ([bit] for bit in rng.permutation(len(solution)).tolist())
    zeros = rng.permutation(np.flatnonzero(~solution)).tolist()
    for one in rng.permutation(np.flatnonzero(solution)).tolist():
        yield from ([one, zero] for zero in zeros)


def _by_deltas(solution: Solution, score: Score, run: Run) -> Solution:
    flipper, cursor = Flipper(run, solution, score), np.zeros(1, _CURSOR)
    order, cursor["partner"] = run.rng.permutation(flipper.flips.flippable), -1
    for _ in flipper.to_the_end(_descend, order, cursor[0]):
        pass
    if run.done:  # so the caller can score nothing more
        flipper.offer_best()
    return flipper.flips.best


@kernel
def _descend(flips: Flips, order: Counts, cursor: Any, until: int) -> bool:
    """Try the items in turn, round and round. True once no flip and no swap gains."""
    while flips.steps[0] < until:
        flips.steps[0] += 1
        item = as_int64(order[cursor.at])
        if cursor.partner < 0:
            _try_flip(flips, cursor, item)
        elif cursor.partner < len(order):
            _try_swap(flips, cursor, item, as_int64(order[cursor.partner]))
        else:
            flip(flips, item, -cursor.delta, -cursor.violation_delta)
            cursor.partner = -1
        if cursor.partner < 0:
            cursor.at, cursor.quiet = (cursor.at + 1) % len(order), cursor.quiet + 1
            if cursor.quiet > len(order):
                if cursor.is_swapping:
                    return True
                cursor.is_swapping, cursor.quiet = True, 0
    return False


@inline
def _try_flip(flips: Flips, cursor: Any, item: int) -> None:
    """Flip it if that gains; or else, if it is a one, for the length of its swaps."""
    cursor.delta, cursor.violation_delta = delta(flips, item), violation_delta(flips, item)
    if _beats_best(flips, cursor.delta, cursor.violation_delta):
        flip(flips, item, cursor.delta, cursor.violation_delta)
        keep_if_best(flips)
        cursor.quiet = 0
    elif cursor.is_swapping and flips.solution[item]:
        flip(flips, item, cursor.delta, cursor.violation_delta)
        cursor.partner = 0


@inline
def _try_swap(flips: Flips, cursor: Any, item: int, other: int) -> None:
    cursor.partner += 1
    if other != item and not flips.solution[other]:
        change, violation_change = delta(flips, other), violation_delta(flips, other)
        if _beats_best(flips, change, violation_change):
            flip(flips, other, change, violation_change)
            keep_if_best(flips)
            cursor.partner, cursor.quiet = -1, 0


@inline
def _beats_best(flips: Flips, change: float, violation_change: float) -> bool:
    now = flips.now
    objective, violation = now.objective + change, now.violation + violation_change
    return is_better(objective, violation, now.best_objective, now.best_violation)
