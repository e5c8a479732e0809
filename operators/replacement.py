"""Who leaves a population."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ..framework import Fraction, Problem, register
from .individual import Individual, as_population, nearest_before, nearest_to_last


@register("replacement")
def worst(
    population: Sequence[Individual], child: Individual, problem: Problem, rng: Generator
) -> int | None:
    """Replace the worst member, unless the child is worse still or has a clone."""
    members = as_population(population)
    place = members.worst()
    is_worse = child.fitness.wvalues < members[place].fitness.wvalues
    return None if is_worse or members.has_clone(child) else place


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

    The best member never leaves.

    Args:
        quality: The weight of the score; the distance has the rest.
    """
    if as_population(population).has_clone(child):
        return None
    everyone = [*population, child]
    by_score = sorted(range(len(everyone)), key=lambda index: everyone[index].score)
    solutions = np.array([everyone[index].solution for index in by_score])
    crowding = -np.array(nearest_before(solutions))
    crowding_rank = np.argsort(np.argsort(crowding, kind="stable"))
    badness = quality * np.arange(len(population)) + (1 - quality) * crowding_rank
    loser = by_score[1 + int(badness.argmax())]
    return loser if loser < len(population) else None


@register("replacement")
def crowding(
    population: Sequence[Individual], child: Individual, problem: Problem, rng: Generator
) -> int | None:
    """Replace the member that is most like the child, if the child is better.

    Members then compete only with their like, so one good member cannot take over.
    """
    place = nearest_to_last(np.array([member.solution for member in (*population, child)]))
    return place if child.score < population[place].score else None
