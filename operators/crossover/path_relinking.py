"""Path relinking: a walk from one solution to another."""

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Counts, Reals
from ...engine.components import Components, delete, restore, restore_delta, spent, total
from ...engine.greedy import TINY_COST
from ...engine.limits import Limits, fits, has_budget
from ...framework import Solution, register
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from ...problems import CCCNP, CNP, DeletionProblem

_CANDIDATES = 64  # priced for each restoration, so that a long path takes linear time


@register("crossover", problems=(CNP, CCCNP), encoding="binary", refuses=("hops",))
def path_relinking(
    fitter: Solution, other: Solution, problem: DeletionProblem, rng: Generator
) -> Solution:
    """Walk from the fitter parent to the other, and return the best point of the middle half.

    Each step deletes a node that only the other deletes, and restores the cheapest that it keeps.
    """
    entering = rng.permutation(np.flatnonzero(other & ~fitter))
    leaving = rng.permutation(np.flatnonzero(fitter & ~other))
    if len(entering) < 2:
        return fitter
    entering = entering[: max(3 * len(entering) // 4, 1)]
    values, left = np.empty(len(entering)), np.empty(len(entering), np.int64)
    _walk(problem.components(fitter), problem.limits, entering, leaving, values, left)
    best = len(values) // 3 + int(values[len(values) // 3 :].argmin())
    fitter[entering[: best + 1]] = True
    fitter[leaving[: left[best]]] = False
    return fitter


@kernel_no_alloc
def _walk(
    state: Components,
    limits: Limits,
    entering: Counts,
    leaving: Counts,
    values: Reals,
    left: Counts,
) -> None:
    """Record each step's objective, and how many of `leaving`, as reordered, have left by then."""
    gone = 0
    for step in range(len(entering)):
        delete(state, entering[step])
        while spent(state) > limits.budget or not has_budget(limits):
            at = _cheapest(state, limits, leaving, gone, step)
            if at < 0:
                break
            leaving[gone], leaving[at] = leaving[at], leaving[gone]
            restore(state, leaving[gone])
            gone += 1
        values[step] = total(state) if has_budget(limits) else spent(state)
        left[step] = gone


@inline
def _cheapest(state: Components, limits: Limits, leaving: Counts, gone: int, step: int) -> int:
    """The place of the candidate that fits and adds the least for its cost, or -1."""
    best, least, waiting = -1, np.inf, len(leaving) - gone
    for turn in range(min(waiting, _CANDIDATES)):
        at = gone + (step * _CANDIDATES + turn) % waiting
        size, added = restore_delta(state, as_int64(leaving[at]))
        harm = added / (state.cost[leaving[at]] + TINY_COST)
        if harm < least and fits(state, limits, size, added):
            best, least = at, harm
    return best
