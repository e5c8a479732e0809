"""Who leaves a population."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ..framework import Fraction, Problem, register
from .individual import Individual


@register("replacement")
def worst(
    population: Sequence[Individual], child: Individual, problem: Problem, rng: Generator
) -> int | None:
    """Replace the worst member, unless the child is worse still or has a clone."""
    values = [member.fitness.wvalues for member in population]
    if child.fitness.wvalues < min(values) or has_clone(population, child):
        return None
    return values.index(min(values))


@register("replacement")
def quality_and_distance(
    population: Sequence[Individual],
    child: Individual,
    problem: Problem,
    rng: Generator,
    *,
    quality: Fraction = 0.6,
) -> int | None:
    """Drop whoever ranks worst on a mix of score and distance to the nearest better member.

    `quality` is the weight of the score. The best member never leaves.
    """
    if has_clone(population, child):
        return None
    everyone = [*population, child]
    by_score = sorted(range(len(everyone)), key=lambda index: everyone[index].score)
    solutions = np.array([everyone[index].solution for index in by_score], dtype=np.float32)
    crowding = [
        -np.abs(solutions[:rank] - solutions[rank]).sum(axis=1).min()
        for rank in range(1, len(everyone))
    ]
    crowding_rank = np.argsort(np.argsort(crowding, kind="stable"))
    badness = quality * np.arange(len(population)) + (1 - quality) * crowding_rank
    loser = by_score[1 + int(badness.argmax())]
    return loser if loser < len(population) else None


def has_clone(population: Sequence[Individual], child: Individual) -> bool:
    values = child.fitness.wvalues
    rivals = (member for member in population if member.fitness.wvalues == values)
    return any(np.array_equal(member.solution, child.solution) for member in rivals)
