"""How a solution is held, sampled and decoded."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

from .errors import CritnodeError
from .kinds import Kind, declare
from .parameters import Fraction
from .parts import Part
from .problem import Problem
from .registry import register
from .score import Solution


class Encoding(Part):
    """A genome is what crossover and mutation see; it decodes to what the problem evaluates."""

    dtype: ClassVar[Any]

    @abstractmethod
    def sample(self, problem: Problem, rng: Generator) -> Solution:
        """A random genome."""

    def decode(self, genome: Solution, problem: Problem) -> Solution:
        return genome

    def encode(self, solution: Solution, problem: Problem, rng: Generator) -> Solution:
        """A genome that decodes to `solution`, or to one as good."""
        return solution


declare(Kind("encoding", base=Encoding))


@register("encoding", "binary")
class BinaryVector(Encoding):
    """One bit for each decision. `density` is the share of ones in a sample."""

    dtype: ClassVar[Any] = np.bool_
    density: Fraction | None = None

    def sample(self, problem: Problem, rng: Generator) -> Solution:
        density = problem.density if self.density is None else self.density
        return rng.random(problem.size) < density

    def check(self, problem: Problem) -> None:
        if not isinstance(problem.encoding, BinaryVector):
            raise CritnodeError(f"the problem {problem.name!r} has no binary form")


@register("encoding", "random-key")
class RandomKeys(Encoding):
    """One number from 0 to 1 for each decision, which the problem's `from_keys` decodes."""

    dtype: ClassVar[Any] = np.float64

    def sample(self, problem: Problem, rng: Generator) -> Solution:
        return rng.random(problem.size)

    def decode(self, genome: Solution, problem: Problem) -> Solution:
        return genome if isinstance(problem.encoding, RandomKeys) else problem.from_keys(genome)

    def encode(self, solution: Solution, problem: Problem, rng: Generator) -> Solution:
        if isinstance(problem.encoding, RandomKeys):
            return solution
        keys: Solution = (rng.random(problem.size) + solution) / 2
        return keys
