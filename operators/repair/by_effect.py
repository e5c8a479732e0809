"""A repair for CNP that needs only the objective's values, and so serves every objective."""

import numpy as np
from numpy.random import Generator

from ...engine.greedy import TINY_COST
from ...framework import Run, Solution, register
from ...problems import CNP
from ..ranking import delete_by_rank


@register("repair", problems=CNP, encoding="binary")
def by_effect(solution: Solution, problem: CNP, rng: Generator, *, run: Run) -> Solution:
    """Keep the deletions that do most for their cost, and spend any change on the highest gains.

    Degrees stand in where the objective has no gains. Where it has no state either, each effect
    counts as one evaluation.
    """
    solution &= ~problem.protected
    merit, funds = problem.graph.degrees.astype(np.float64), problem.limits.budget
    if (change := funds - problem.cost_of(solution)) < 0:
        count = 0 if "state" in problem.capabilities else int(solution.sum()) + 1
        if run.allowance(count) == count:
            merit[solution] = problem.marginal_effects(solution)
            run.spend(count)
    elif not (problem.cost[~solution & ~problem.protected] <= change).any():
        return solution
    elif "gains" in problem.capabilities:
        merit = problem.gains(solution)
        run.spend(1)
    standing = np.unique(merit / (problem.cost + TINY_COST), return_inverse=True)[1]
    return delete_by_rank(problem, standing + float(problem.size) * solution, rng)
