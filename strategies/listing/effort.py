"""Whether the sets of a problem can be listed, and how much work that is."""

from math import comb, inf

import numpy as np

from ...engine.arrays import Reals
from ...framework import BinaryVector, Problem
from ...framework.problem import scored
from ...framework.running import clock
from ...problems import CNP
from ...problems.objectives.shortcuts import SECONDS_PER_CALL
from .scanner import shortcuts_of

MOST_ITEMS = 30  # in a set; beyond, the sets are far too many
_COST_STEPS = 128  # into which the budget is divided, to count the sets that fit


def applies(problem: Problem) -> bool:
    """Whether the problem is CNP with its budget as the only constraint."""
    return (
        isinstance(problem, CNP)
        and not problem._has_own_evaluate
        and isinstance(problem.encoding, BinaryVector)
    )


def can_prove(problem: Problem) -> bool:
    """Whether listing applies, and the objective is no estimate from a sample."""
    bound = problem._bound if isinstance(problem, CNP) else None
    return applies(problem) and not (bound and bound.objective._is_estimate)


def most_items(problem: CNP) -> int:
    """The most that fit into the budget; any number above MOST_ITEMS stands for all such."""
    costs = problem.cost[problem.affordable]
    if len(costs) > MOST_ITEMS + 1:
        costs = np.partition(costs, MOST_ITEMS)[: MOST_ITEMS + 1]
    return int(np.count_nonzero(np.sort(costs).cumsum() <= problem.limits.budget))


def work(problem: Problem) -> float:
    """About the evaluations that a listing takes if no bound helps; infinite if it is no option."""
    if not isinstance(problem, CNP) or not applies(problem) or most_items(problem) > MOST_ITEMS:
        return inf
    costs, funds = problem.cost[problem.affordable], problem.limits.budget
    if len(costs) and shortcuts_of(problem).is_one_pass:
        funds -= costs.min()  # a pass for each set that has room for one more
    return 1 + _sets_within(costs, funds, most_items(problem))


def evaluation_seconds(problem: CNP) -> float:
    """About the time of one evaluation of a listing. It may score the intact network to tell."""
    if seconds := shortcuts_of(problem).seconds:
        return seconds
    began = clock.now()
    scored(problem, np.zeros(problem.size, np.bool_))
    return clock.now() - began + SECONDS_PER_CALL


def _sets_within(costs: Reals, funds: float, most: int) -> float:
    """Their number, or a little more, as the costs are rounded down."""
    steps = costs[costs <= funds] * (_COST_STEPS / (funds or 1))
    sets = np.zeros(_COST_STEPS + 1)  # by their cost
    sets[0] = 1
    for step, items in enumerate(np.bincount(steps.astype(np.int64)).tolist()):
        if items:
            taken = np.arange(min(items, most, int(_COST_STEPS / step) if step else most) + 1)
            ways = np.bincount(taken * step, [float(comb(items, k)) for k in taken.tolist()])
            sets = np.convolve(sets, ways)[: len(sets)]
    return float(sets.sum())
