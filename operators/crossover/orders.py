"""Crossovers for permutations, which are DEAP's."""

from typing import Any

import numpy as np
from deap import tools
from numpy.random import Generator

from ...framework import Problem, Solution, register
from ...framework.global_random import seeded_call


@register("crossover", encoding="permutation")
def order(fitter: Solution, other: Solution, problem: Problem, rng: Generator) -> Solution:
    """Keep a stretch of one parent in place, and the rest in the other's order (OX)."""
    return _crossed(tools.cxOrdered, fitter, other, rng)


@register("crossover", encoding="permutation")
def partially_matched(
    fitter: Solution, other: Solution, problem: Problem, rng: Generator
) -> Solution:
    """Swap items of the fitter parent until a stretch of it matches the other's (PMX)."""
    return _crossed(tools.cxPartialyMatched, fitter, other, rng)


def _crossed(cross: Any, fitter: Solution, other: Solution, rng: Generator) -> Solution:
    if len(fitter) < 2:
        return fitter
    return np.array(seeded_call(rng, cross, fitter.tolist(), other.tolist())[0], fitter.dtype)
