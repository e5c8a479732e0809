"""Who breeds."""

from collections.abc import Sequence

from deap import tools
from numpy.random import Generator

from ..framework import Count, Problem, register
from ..framework.global_random import seeded_global_random
from .individual import Individual


@register("selection")
def tournament(
    population: Sequence[Individual], problem: Problem, rng: Generator, *, size: Count = 2
) -> int:
    """The best of `size` members drawn at random."""
    with seeded_global_random(rng):
        [winner] = tools.selTournament(population, 1, size)
    return population.index(winner)
