"""A near-linear construction for large graphs."""

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Counts, Reals
from ...engine.greedy import TINY_COST
from ...engine.reordering import reordered
from ...framework import Solution, register
from ...framework.compiling.kernels import kernel_no_alloc
from ...framework.running.deadline import is_overdue
from ...problems import DeletionProblem, Dismantling
from ..ranking import RANKED, Ranked
from .core import TwoCore, delete_in_turn, most_urgent, new_two_core, solution_of

_BATCH = 0.01  # of the core's edges go between two rankings; less gains next to nothing
_NEIGHBOUR_WEIGHT = 0.75  # from 0.5 to 1 all do as well on random graphs


@register("construct", problems=RANKED)
def corehd(problem: Ranked, rng: Generator) -> Solution:
    """Empty the 2-core by highest degree, break the trees, and put back what fits (CoreHD).

    A node with neighbours of low degree goes sooner, as more of them follow it out of the core.
    In a removal order no node is put back, and the trees are ordered greedily from the end.
    It is a baseline that looks at the components, whatever the objective.
    """
    if isinstance(problem, Dismantling):
        return _in_order(problem, rng)
    core = new_two_core(problem)
    empty_by_degree(core, problem, rng)
    return solution_of(core, problem, rng)


def empty_by_degree(core: TwoCore, problem: DeletionProblem, rng: Generator) -> Counts:
    """Gives the deleted nodes in their order. It leaves off once the answer is overdue."""
    weight = (1 + 1e-3 * rng.random(problem.size)) / (problem.cost + TINY_COST)
    nodes, urgency = np.flatnonzero(~problem.protected), np.empty(problem.size)
    batches = [np.empty(0, np.int64)]
    while not is_overdue():
        count, arcs = _rank(core, weight, nodes, urgency)
        if not count:
            break
        nodes = nodes[:count]
        top = most_urgent(nodes, urgency[:count], int(_BATCH * count) + 1)
        delete_in_turn(core, top, core.degree[top], int(_BATCH * arcs))
        batches.append(top[core.deleted[top]])
    return np.concatenate(batches)


def _in_order(problem: Dismantling, rng: Generator) -> Counts:
    first = empty_by_degree(new_two_core(problem.sets), problem.sets, rng)
    starts, is_kept = np.array([0, len(first), problem.removable]), np.array([1, 0, 1])
    order = problem.opened_by(first)
    return reordered(problem.graph, problem.terms, problem.cost, order, starts, is_kept, rng)[0]


@kernel_no_alloc
def _rank(core: TwoCore, weight: Reals, nodes: Counts, urgency: Reals) -> tuple[int, int]:
    """Move the nodes that are still in the core to the front. Returns their count and degree."""
    count = arcs = 0
    for node in nodes:
        degree, around = core.degree[node], 0
        if degree:
            for edge in range(core.offsets[node], core.offsets[node + 1]):
                around += core.degree[core.neighbours[edge]]
            lead = degree - _NEIGHBOUR_WEIGHT * around / degree
            nodes[count] = node
            urgency[count] = lead * weight[node] if lead > 0 else lead / weight[node]
            count, arcs = count + 1, arcs + degree
    return count, arcs
