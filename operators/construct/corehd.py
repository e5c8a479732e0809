"""A near-linear construction for large graphs."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.greedy import TINY_COST
from ...engine.limits import has_budget
from ...engine.spans import of_spans
from ...framework import Solution, register
from ...framework.compiled import inline, lean, wide
from ...problems import CCCNP, CNP, DeletionProblem
from ..repair.greedy import repaired

_BATCH = 0.01  # of the core's edges go between two rankings; less gains next to nothing
_NEIGHBOUR_WEIGHT = 0.75  # from 0.5 to 1 all do as well on random graphs


@of_spans
class _Core(NamedTuple):
    offsets: Counts
    neighbours: Nodes
    degree: Nodes  # within the core; 0 once a node has left it
    deleted: Flags
    peeled: Nodes  # the kept nodes that have left, leaves first
    parent: Nodes
    peeled_count: Counts


@register("construct", problems=(CNP, CCCNP), refuses=("hops",))
def corehd(problem: DeletionProblem, rng: Generator) -> Solution:
    """Empty the 2-core by highest degree, break the trees, and put back what fits (CoreHD).

    A node with neighbours of low degree goes sooner, as more of them follow it out of the core.
    """
    core, limits = _emptied_core(problem, rng), problem.limits
    value, typical = problem.terms.value, problem.terms.typical_value
    tree_cap = max(int(np.count_nonzero(value)) // 100, 1)  # in typical nodes
    while True:
        broken, cap = core.deleted.copy(), min(limits.size_cap, tree_cap * typical)
        _break_trees(core, problem.protected, cap, value.copy(), broken)
        if tree_cap == 1 or not has_budget(limits) or problem.cost_of(broken) >= limits.budget:
            return repaired(broken, problem, rng)
        tree_cap = max(tree_cap // 2, 1)


def _emptied_core(problem: DeletionProblem, rng: Generator) -> _Core:
    n, graph = problem.size, problem.graph
    core = _Core(
        graph.offsets,
        graph.neighbours,
        degree=graph.degrees.astype(np.int32),
        deleted=np.zeros(n, np.bool_),
        peeled=np.empty(n, np.int32),
        parent=np.full(n, -1, np.int32),
        peeled_count=np.zeros(1, np.int64),
    )
    _peel_trees(core)
    weight = (1 + 1e-3 * rng.random(n)) / (problem.cost + TINY_COST)
    nodes, urgency = np.flatnonzero(~problem.protected), np.empty(n)
    while True:
        count, arcs = _rank(core, weight, nodes, urgency)
        if not count:
            return core
        nodes, batch = nodes[:count], int(_BATCH * count) + 1
        top = np.argpartition(urgency[:count], count - batch)[count - batch :]
        top = nodes[top[np.argsort(-urgency[top], kind="stable")]]
        _delete(core, top, core.degree[top], int(_BATCH * arcs))


@lean
def _rank(core: _Core, weight: Reals, nodes: Counts, urgency: Reals) -> tuple[int, int]:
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


@lean
def _delete(core: _Core, nodes: Counts, degrees: Nodes, arcs: int) -> None:
    """Delete in turn those whose degree is as it was ranked, until more than `arcs` have gone."""
    for at in range(len(nodes)):
        if arcs >= 0 and core.degree[nodes[at]] == degrees[at]:
            arcs -= degrees[at]
            core.deleted[nodes[at]] = True
            _leave(core, wide(nodes[at]))


@lean
def _peel_trees(core: _Core) -> None:
    for node in range(len(core.degree)):
        if core.degree[node] == 1:
            core.peeled[core.peeled_count[0]] = node
            core.peeled_count[0] += 1
            _leave(core, node)


@inline
def _leave(core: _Core, node: int) -> None:
    """Take a node out of the core, and then each that is left with one neighbour."""
    head = core.peeled_count[0]
    while True:
        core.degree[node] = 0
        for edge in range(core.offsets[node], core.offsets[node + 1]):
            other = core.neighbours[edge]
            if core.degree[other]:
                core.parent[node] = other
                core.degree[other] -= 1
                if core.degree[other] == 1:
                    core.peeled[core.peeled_count[0]] = other
                    core.peeled_count[0] += 1
        if head == core.peeled_count[0]:
            return
        node = wide(core.peeled[head])
        head += 1


@lean
def _break_trees(core: _Core, protected: Flags, cap: float, sizes: Reals, deleted: Flags) -> None:
    """From the leaves up, delete each node whose subtree is too large: the fewest that will do."""
    for at in range(core.peeled_count[0]):
        node = core.peeled[at]
        parent = core.parent[node]
        is_last_chance = parent >= 0 and protected[parent]
        if sizes[node] + (sizes[parent] if is_last_chance else 0.0) > cap and not protected[node]:
            deleted[node] = True
        elif parent >= 0:
            sizes[parent] += sizes[node]
