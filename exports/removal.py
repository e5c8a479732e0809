"""A result, node by node."""

from typing import NamedTuple

import numpy as np

from ..engine.arrays import Counts, Flags
from ..framework import CritnodeError, Result
from ..graphs import Graph
from ..problems import DeletionProblem


class Removal(NamedTuple):
    """`ranked` lists the deleted nodes by their marginal effect, as the result does."""

    result: Result
    problem: DeletionProblem
    ranked: Counts
    component: Counts

    @classmethod
    def of(cls, result: object) -> "Removal":
        if not isinstance(result, Result):
            raise CritnodeError(f"expected a Result or a Front, not a {type(result).__name__}")
        problem = result.problem
        if not isinstance(problem, DeletionProblem):
            raise CritnodeError(f"a result of {problem.name!r} has no network to draw or save")
        ranked = problem.graph.nodes_labelled(result.removed)
        return cls(result, problem, ranked, components(problem.graph, result.solution))

    def name_of(self, node: int) -> str:
        graph = self.problem.graph
        return str((graph.names or graph.labels)[node])


def components(graph: Graph, deleted: Flags) -> Counts:
    """Each node's component, numbered from 0 by falling size; -1 for a deleted node."""
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(graph.to_scipy()[~deleted][:, ~deleted], directed=False)[1]
    place = np.argsort(np.argsort(-np.bincount(labels), kind="stable"))
    component = np.full(graph.node_count, -1)
    component[~deleted] = place[labels]
    return component
