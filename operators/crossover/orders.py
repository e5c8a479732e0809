"""Crossovers for permutations, which are DEAP's."""

import numpy as np
from numpy.random import Generator

from ...framework import Problem, Solution, register
from ...framework.running.global_random import seeded_call


@register("crossover", encoding="permutation")
def order(fitter: Solution, other: Solution, problem: Problem, rng: Generator) -> Solution:
    """Keep a stretch of one parent in place, and the rest in the other's order (OX)."""
    return _crossed("cxOrdered", fitter, other, rng)


@register("crossover", encoding="permutation")
def partially_matched(
    fitter: Solution, other: Solution, problem: Problem, rng: Generator
) -> Solution:
    """Swap items of the fitter parent until a stretch of it matches the other's (PMX)."""
    return _crossed("cxPartialyMatched", fitter, other, rng)


def _crossed(name: str, fitter: Solution, other: Solution, rng: Generator) -> Solution:
    from deap import tools

    if len(fitter) < 2:
        return fitter
    children = seeded_call(rng, getattr(tools, name), fitter.tolist(), other.tolist())
    return np.array(children[0], fitter.dtype)
