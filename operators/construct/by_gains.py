"""The greedy construction for any objective that has gains."""

from math import ceil

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Flags
from ...engine.greedy import TINY_COST
from ...framework import Run, Solution, register
from ...problems import CNP, Dismantling

_SHARE = 0.3  # of the evaluations that are left; if the items need more, several go at a time


@register("construct", problems=(CNP, Dismantling), needs=("gains",))
def by_gains(problem: CNP | Dismantling, rng: Generator, *, run: Run) -> Solution:
    """Delete the item of the highest gain for its cost, estimate the gains anew, and so on.

    Each estimate counts as one evaluation.
    """
    solution = np.zeros(problem.size, np.bool_)
    if isinstance(problem, CNP):
        delete_by_gains(run, problem, solution, problem.limits.budget)
        return solution
    order = delete_by_gains(run, problem.sets, solution, float(2 * problem.cost.sum()))
    return problem.opened_by(np.array(order, np.int64))


def delete_by_gains(run: Run, problem: CNP, solution: Flags, funds: float) -> list[int]:
    """Delete more in `solution` until `funds` are spent, or all gains are negative.

    Returns the items in their order.
    """
    order: list[int] = []
    cost, degrees = problem.cost, problem.graph.degrees
    while len(free := np.flatnonzero(~solution & ~problem.protected & (cost <= funds))):
        merit = problem.gains(solution)[free] / (cost[free] + TINY_COST)
        run.spend(1)
        ranked = free[np.lexsort((-degrees[free], -merit))][: np.count_nonzero(merit >= 0)]
        ranked = ranked[np.cumsum(cost[ranked]) <= funds]
        estimates = 1 if run.done else min(max(_SHARE * run.evaluations_left, 1), len(free))
        if not len(batch := ranked[: ceil(len(ranked) / estimates)]):
            break
        solution[batch], funds = True, funds - cost[batch].sum()
        order += batch.tolist()
    return order
