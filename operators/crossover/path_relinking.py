"""Path relinking: a walk from one solution to another."""

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Counts, Reals
from ...engine.components import Components, delete, restore, spent, total
from ...engine.greedy import TINY_COST, cheapest_to_restore
from ...engine.limits import Limits, has_budget
from ...framework import Solution, register
from ...framework.compiling.kernels import kernel_no_alloc
from ...problems import CCCNP, CNP, DeletionProblem

_CANDIDATES = 64  # compared for each restoration, so that a long path takes linear time


@register("crossover", problems=(CNP, CCCNP), encoding="binary", needs=("sizes",))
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
            waiting, first = leaving[gone:], step * _CANDIDATES
            at = cheapest_to_restore(state, limits, waiting, first, _CANDIDATES, TINY_COST, False)
            if at < 0:
                break
            waiting[0], waiting[at] = waiting[at], waiting[0]
            restore(state, leaving[gone])
            gone += 1
        values[step] = total(state) if has_budget(limits) else spent(state)
        left[step] = gone
