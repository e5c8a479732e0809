"""Mutations of permutations. Each changes what lies between two places."""

from numpy.random import Generator

from ...framework import Problem, Solution, register


def swap_at(solution: Solution, one: int, other: int) -> Solution:
    solution[one], solution[other] = solution[other], solution[one]
    return solution


def insert_at(solution: Solution, one: int, other: int) -> Solution:
    item = solution[one]
    if one < other:
        solution[one:other] = solution[one + 1 : other + 1]
    else:
        solution[other + 1 : one + 1] = solution[other:one]
    solution[other] = item
    return solution


def reverse_at(solution: Solution, one: int, other: int) -> Solution:
    stretch = solution[min(one, other) : max(one, other) + 1]
    stretch[:] = stretch[::-1]
    return solution


@register("mutation", encoding="permutation")
def swap(solution: Solution, problem: Problem, rng: Generator) -> Solution:
    """Let two items change places."""
    return swap_at(solution, *_two_places(len(solution), rng))


@register("mutation", encoding="permutation")
def insert(solution: Solution, problem: Problem, rng: Generator) -> Solution:
    """Take an item out, and put it in at another place."""
    return insert_at(solution, *_two_places(len(solution), rng))


@register("mutation", encoding="permutation")
def reverse(solution: Solution, problem: Problem, rng: Generator) -> Solution:
    """Turn a stretch round, as 2-opt does in a tour."""
    return reverse_at(solution, *_two_places(len(solution), rng))


@register("mutation", encoding="permutation")
def rearrange(solution: Solution, problem: Problem, rng: Generator) -> Solution:
    """One of `swap`, `insert` and `reverse`, at random."""
    return (swap, insert, reverse)[int(3 * rng.random())](solution, problem, rng)


def _two_places(size: int, rng: Generator) -> tuple[int, int]:
    one, ahead = int(rng.random() * size), 1 + int(rng.random() * (size - 1))
    return one, (one + ahead) % size
