"""Local search for any binary problem."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ...framework import Problem, Run, Solution, register


@register("improve", encoding="binary")
def flip_descent(solution: Solution, problem: Problem, rng: Generator, *, run: Run) -> Solution:
    """Flip one bit, or swap a one and a zero, for as long as that improves."""
    best = run.evaluate(solution)
    while True:
        for bits in _moves(solution, rng):
            trial = solution.copy()
            trial[bits] ^= True
            if (score := run.evaluate(trial)) < best:
                solution, best = trial, score
                break
        else:
            return solution


def _moves(solution: Solution, rng: Generator) -> Iterator[list[int]]:
    yield from ([bit] for bit in rng.permutation(len(solution)).tolist())
    zeros = rng.permutation(np.flatnonzero(~solution)).tolist()
    for one in rng.permutation(np.flatnonzero(solution)).tolist():
        yield from ([one, zero] for zero in zeros)
