"""A mutation of removal orders that reads their curve, and so serves every objective."""

import numpy as np
from numpy.random import Generator

from ...engine.greedy import TINY_COST
from ...framework import Solution, register
from ...problems import Dismantling
from .orders import insert_at

_SORTS = 0.3  # the share of the mutations that sort a stretch; the others move one item
_LONGEST_SORTED = 12


@register("mutation", problems=Dismantling, encoding="permutation")
def reorder_by_effect(solution: Solution, problem: Dismantling, rng: Generator) -> Solution:
    """Sort a stretch by what each removal takes off the curve for its cost, or move one item.

    Short moves are the likelier, as they are cheap to score, and so are early ones.
    """
    order = problem.arranged(solution)
    course = problem.course(order)
    length = problem.length(course)
    if not length or problem.removable < 2:
        return order
    first = int(length * rng.random() ** 2)
    if rng.random() < _SORTS:
        end = min(first + int(rng.integers(2, _LONGEST_SORTED + 1)), length)
        stretch, falls = order[first:end], -np.diff(problem.left(course)[first : end + 1])
        merit = falls / (problem.cost[stretch] + TINY_COST)
        order[first:end] = stretch[np.argsort(-merit, kind="stable")]
        return order
    other = min(first + int((problem.removable - first) ** rng.random()), problem.removable - 1)
    return insert_at(order, other, first) if rng.random() < 0.5 else insert_at(order, first, other)
