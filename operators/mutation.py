"""Small random changes."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..framework import Fraction, Problem, Solution, register


@register("mutation", encoding="binary")
def bit_flip(
    solution: Solution, problem: Problem, rng: Generator, *, rate: Fraction = 0.03
) -> Solution:
    """Flip each bit with probability `rate` (the paper's MutRate)."""
    solution[_struck(len(solution), rate, rng)] ^= True
    return solution


@register("mutation", encoding="random-key")
def reset_key(
    solution: Solution, problem: Problem, rng: Generator, *, rate: Fraction = 0.03
) -> Solution:
    """Draw each key anew with probability `rate`."""
    struck = _struck(len(solution), rate, rng)
    solution[struck] = rng.random(len(struck))
    return solution


def _struck(size: int, rate: float, rng: Generator) -> NDArray[np.intp]:
    return np.flatnonzero(rng.random(size, dtype=np.float32) < rate)
