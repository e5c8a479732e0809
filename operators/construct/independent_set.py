"""The paper's construction."""

from numpy.random import Generator

from ...engine.arrays import Counts, Flags, Nodes
from ...engine.limits import has_budget, restore_what_fits
from ...framework import Solution, register
from ...framework.compiling.kernels import kernel_no_alloc
from ...problems import CCCNP, CNP, DeletionProblem
from ..repair.greedy import repaired


@register("construct", problems=(CNP, CCCNP))
def independent_set(problem: DeletionProblem, rng: Generator) -> Solution:
    """Keep a random maximal independent set, then put nodes back (the paper's Figures 2 and 5).

    CNP takes the node that adds the fewest pairs each time; CC-CNP takes all that keep the limit.
    It is a baseline that looks at the components, whatever the objective.
    """
    graph, deleted = problem.graph, ~problem.protected
    _keep_independent(graph.offsets, graph.neighbours, deleted, rng.permutation(problem.size))
    if has_budget(problem.limits):
        return repaired(deleted, problem, rng)
    state = problem.components(deleted)
    restore_what_fits(state, problem.limits, rng.permutation(problem.size))
    return state.deleted


@kernel_no_alloc
def _keep_independent(offsets: Counts, neighbours: Nodes, deleted: Flags, order: Counts) -> None:
    for node in order:
        for edge in range(offsets[node], offsets[node + 1]):
            if not deleted[neighbours[edge]]:
                break
        else:
            deleted[node] = False
