"""From a ranking of the nodes to a solution."""

from typing import TypeAlias

import numpy as np
from numpy.random import Generator

from ..engine.arrays import Reals
from ..engine.limits import has_budget
from ..framework import Solution
from ..framework.running.deadline import is_overdue
from ..problems import CCCNP, CNP, Dismantling

Ranked: TypeAlias = CNP | CCCNP | Dismantling
RANKED = CNP, CCCNP, Dismantling


def delete_by_rank(problem: Ranked, rank: Reals, rng: Generator) -> Solution:
    """From the highest rank down, until the budget is spent or the limit is met."""
    order = np.lexsort((rng.random(problem.size), -rank))
    if isinstance(problem, Dismantling):
        return order
    position = np.argsort(order)
    if has_budget(problem.limits):
        return problem.from_keys(-position)

    def first(count: int) -> Solution:
        return (position < count) & ~problem.protected

    too_few, enough = -1, problem.size
    while enough - too_few > 1 and not is_overdue():
        middle = (too_few + enough) // 2
        is_enough = problem.evaluate(first(middle)).feasible
        too_few, enough = (too_few, middle) if is_enough else (middle, enough)
    return first(enough)
