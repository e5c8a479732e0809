"""From a ranking of the nodes to a solution."""

from bisect import bisect_left

import numpy as np
from numpy.random import Generator

from ..engine.arrays import Reals
from ..engine.limits import has_budget
from ..framework import Solution
from ..problems import DeletionProblem


def delete_by_rank(problem: DeletionProblem, rank: Reals, rng: Generator) -> Solution:
    """From the highest rank down, until the budget is spent or the limit is met."""
    order = np.lexsort((rng.random(problem.size), -rank))
    position = np.argsort(order)
    if has_budget(problem.limits):
        return problem.from_keys(-position)

    def first(count: int) -> Solution:
        return (position < count) & ~problem.protected

    counts = range(problem.size + 1)
    return first(bisect_left(counts, True, key=lambda k: problem.evaluate(first(k)).feasible))
