"""The 2-core of a graph as nodes are deleted from it, and the trees that they leave."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.limits import has_budget
from ...engine.spans import of_spans
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from ...framework.running.deadline import is_overdue
from ...problems import DeletionProblem
from ..repair.greedy import repaired


@of_spans
class TwoCore(NamedTuple):
    offsets: Counts
    neighbours: Nodes
    degree: Nodes  # within the core; 0 once a node has left it
    deleted: Flags
    peeled: Nodes  # the kept nodes that have left, leaves first
    parent: Nodes
    peeled_count: Counts


def new_two_core(problem: DeletionProblem) -> TwoCore:
    n, graph = problem.size, problem.graph
    core = TwoCore(
        graph.offsets,
        graph.neighbours,
        degree=graph.degrees.astype(np.int32),
        deleted=np.zeros(n, np.bool_),
        peeled=np.empty(n, np.int32),
        parent=np.full(n, -1, np.int32),
        peeled_count=np.zeros(1, np.int64),
    )
    _peel_trees(core)
    return core


def solution_of(core: TwoCore, problem: DeletionProblem, rng: Generator) -> Flags:
    """Delete what is still in the core, break the trees, and put back what fits."""
    gone, limits = core.deleted | ((core.degree > 0) & ~problem.protected), problem.limits
    value, typical = problem.terms.value, problem.terms.typical_value
    tree_cap = max(int(np.count_nonzero(value)) // 100, 1)  # in typical nodes
    while True:
        broken, cap = gone.copy(), min(limits.size_cap, tree_cap * typical)
        _break_trees(core, problem.protected, cap, value.copy(), broken)
        if (
            tree_cap == 1
            or is_overdue()
            or not has_budget(limits)
            or problem.cost_of(broken) >= limits.budget
        ):
            return repaired(broken, problem, rng)
        tree_cap = max(tree_cap // 2, 1)


def most_urgent(nodes: Counts, urgency: Reals, count: int) -> Counts:
    """In falling order."""
    top = np.argpartition(urgency, len(nodes) - count)[len(nodes) - count :]
    return nodes[top[np.argsort(-urgency[top], kind="stable")]]


@kernel_no_alloc
def delete_in_turn(core: TwoCore, nodes: Counts, degrees: Nodes, arcs: int) -> None:
    """Delete in turn those whose degree is as it was ranked, until more than `arcs` have gone."""
    for at in range(len(nodes)):
        if arcs >= 0 and core.degree[nodes[at]] == degrees[at]:
            arcs -= degrees[at]
            core.deleted[nodes[at]] = True
            leave(core, as_int64(nodes[at]))


@kernel_no_alloc
def _peel_trees(core: TwoCore) -> None:
    for node in range(len(core.degree)):
        if core.degree[node] == 1:
            core.peeled[core.peeled_count[0]] = node
            core.peeled_count[0] += 1
            leave(core, node)


@inline
def leave(core: TwoCore, node: int) -> None:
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
        node = as_int64(core.peeled[head])
        head += 1


@kernel_no_alloc
def _break_trees(core: TwoCore, protected: Flags, cap: float, sizes: Reals, deleted: Flags) -> None:
    """From the leaves up, delete each node whose subtree is too large: the fewest that will do."""
    for at in range(core.peeled_count[0]):
        node = core.peeled[at]
        parent = core.parent[node]
        is_last_chance = parent >= 0 and protected[parent]
        if sizes[node] + (sizes[parent] if is_last_chance else 0.0) > cap and not protected[node]:
            deleted[node] = True
        elif parent >= 0:
            sizes[parent] += sizes[node]
