"""A member of a population, as selection and replacement see it."""

from dataclasses import dataclass
from functools import cached_property

from deap import base

from ..framework import Member


class Fitness(base.Fitness):  # type: ignore[misc]
    """Violation, then objective, both minimised. As everywhere in DEAP, greater is better."""

    weights = (-1.0, -1.0)


@dataclass(frozen=True, eq=False)
class Individual(Member):
    """A member of a population, in the form that DEAP's tools expect."""

    @cached_property
    def fitness(self) -> Fitness:
        return Fitness((self.score.violation, self.score.objective))
