"""Greedy repair: delete what cuts most, restore what costs least."""

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Flags
from ...engine.draws import new_stream
from ...engine.greedy import TINY_COST, delete_best, restore_cheapest
from ...engine.heap import new_heap
from ...engine.limits import NO_CAP, has_budget
from ...engine.state import State, spent
from ...framework import Solution, register
from ...problems import CCCNP, CNP, DeletionProblem


@register("repair", "greedy", problems=(CNP, CCCNP), encoding="binary", refuses=("hops",))
def repaired(solution: Solution, problem: DeletionProblem, rng: Generator) -> Solution:
    """Make a solution feasible and leave no slack, by the best gain or least harm for the cost."""
    return repaired_state(solution, problem, rng).deleted


def repaired_state(solution: Solution, problem: DeletionProblem, rng: Generator) -> State:
    state = problem.state(solution & ~problem.protected)
    limits, stream = problem.limits, new_stream(rng)
    if spent(state) <= limits.budget and not delete_best(state, limits, stream):
        state = problem.state(state.deleted | _enough_to_delete(state, problem))
    if spent(state) > limits.budget or not has_budget(limits):
        restore_cheapest(state, new_heap(problem.size), limits, stream)
        if has_budget(limits) and "costs" in problem.variants:
            delete_best(state, limits, stream)  # the last restoration may have left some change
    return state


def _enough_to_delete(state: State, problem: DeletionProblem) -> Flags:
    """In one go: what the budget buys by degree, or all nodes of the components over the cap."""
    free, limits = ~state.deleted & ~problem.protected, problem.limits
    if limits.size_cap < NO_CAP:
        free &= state.size[state.component] > limits.size_cap
    elif has_budget(limits):
        worth = problem.graph.degrees * free / (problem.cost + TINY_COST)
        order = np.argsort(-worth, kind="stable")
        free[order[np.cumsum(problem.cost[order]) > limits.budget - spent(state)]] = False
    return free
