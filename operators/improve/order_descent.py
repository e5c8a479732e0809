"""Local search for any problem over permutations."""

from itertools import cycle

from numpy.random import Generator

from ...framework import Problem, Run, Solution, register
from ..mutation.orders import insert_at, reverse_at, swap_at

_LEAST_APART = {swap_at: 1, insert_at: 2, reverse_at: 3}  # any closer, the move is a swap


@register("improve", encoding="permutation")
def order_descent(solution: Solution, problem: Problem, rng: Generator, *, run: Run) -> Solution:
    """Swap two items, move one or reverse a stretch, for as long as that improves."""
    best, places, quiet = run.evaluate(solution), rng.permutation(len(solution)).tolist(), 0
    for one in cycle(places):
        quiet += 1
        for other in places:
            for move in (swap_at, reverse_at, insert_at) if one < other else (insert_at,):
                if abs(one - other) < _LEAST_APART[move]:
                    continue
                trial = move(solution.copy(), one, other)
                if (score := run.evaluate(trial)) < best:
                    solution, best, quiet = trial, score, 0
        if quiet == len(places):
            break
    return solution
