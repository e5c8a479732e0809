"""A repair for CNP that needs only the marginal effects, and so serves every variant."""

import numpy as np
from numpy.random import Generator

from ...engine.greedy import TINY_COST
from ...framework import Solution, register
from ...problems import CNP
from ..ranking import delete_by_rank


@register("repair", problems=CNP, encoding="binary")
def by_effect(solution: Solution, problem: CNP, rng: Generator) -> Solution:
    """Keep the deletions that do most for their cost, and spend any change on high degrees."""
    merit = problem.graph.degrees.astype(np.float64)
    merit[solution] = problem.marginal_effects(solution)
    standing = np.unique(merit / (problem.cost + TINY_COST), return_inverse=True)[1]
    return delete_by_rank(problem, standing + float(problem.size) * solution, rng)
