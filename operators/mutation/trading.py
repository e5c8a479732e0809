"""A mutation for CNP and CC-CNP that keeps within the budget."""

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Counts, Flags
from ...framework import Solution, register
from ...graphs import Graph
from ...problems import CCCNP, CNP, DeletionProblem

_ONLY_ONE = 0.08  # the chance that `trade_places` only deletes, and that it only restores
_AGAIN = 0.25  # lets one dear node give way to two cheap ones
_NEARBY, _LONGEST_WALK = 0.5, 4


@register("mutation", problems=(CNP, CCCNP), encoding="binary")
def trade_places(solution: Solution, problem: DeletionProblem, rng: Generator) -> Solution:
    """Restore a node and delete another, near it or anywhere, and keep within the budget.

    Now and then it does only one of the two, so that the number deleted can change, or trades
    again.
    """
    solution &= ~problem.protected
    gone, draw = rng.permutation(np.flatnonzero(solution)), rng.random()
    free = ~solution & ~problem.protected & (problem.cost <= problem.limits.budget)
    if len(gone) and draw >= _ONLY_ONE:
        solution[gone[-1]] = False
    if free.any() and draw < 1 - _ONLY_ONE:
        solution[_partner(problem.graph, free, gone[-1:], rng)] = True
    for node in gone:
        if problem.cost_of(solution) <= problem.limits.budget:
            break
        solution[node] = False
    return trade_places(solution, problem, rng) if rng.random() < _AGAIN else solution


def _partner(graph: Graph, free: Flags, start: Counts, rng: Generator) -> int:
    """The first free node of a short walk from the start, or else any, hubs more often."""
    for node in start if rng.random() < _NEARBY else ():
        for _ in range(_LONGEST_WALK * bool(graph.degrees[node])):
            node = rng.choice(graph.neighbours_of(node))
            if free[node]:
                return int(node)
    weights = np.cumsum(free * (1 + graph.degrees))
    return int(np.searchsorted(weights, rng.integers(weights[-1]), side="right"))
