"""A result, on the network as its owner knows it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..engine.arrays import Counts, Flags, Reals
from ..framework import CritnodeError, Result
from ..graphs import Graph
from ..graphs.items import LinkItems, Nodes
from ..problems import DeletionProblem
from .losses import Losses, losses_of


class Removal(NamedTuple):
    """`ranked` lists the deleted items by their marginal effect, as the result does."""

    result: Result
    problem: DeletionProblem
    ranked: Counts
    component: Counts  # by node
    losses: Losses | None
    # Further columns for a file: by node, and by edge, or by link where those are deleted.
    of_nodes: Mapping[str, list[Any]] = {}
    of_lines: Mapping[str, list[Any]] = {}

    @classmethod
    def of(cls, result: object) -> "Removal":
        if not isinstance(result, Result):
            raise CritnodeError(f"expected a Result or a Front, not a {type(result).__name__}")
        problem = result.problem
        if not isinstance(problem, DeletionProblem):
            raise CritnodeError(f"a result of {problem.name!r} has no network to draw or save")
        graph, gone = problem.items.split(result.solution)
        component = components(graph, gone, problem.value[: graph.node_count])
        losses = losses_of(problem, result.solution, result.details)
        return cls(result, problem, problem.items.labelled(result.removed), component, losses)

    @property
    def network(self) -> Graph:
        return self.problem.items.network

    @property
    def is_of_edges(self) -> bool:
        """Or of links."""
        return "edges" in self.problem.variants

    @property
    def value(self) -> Reals:
        return self.problem.value[: self.network.node_count]

    def name_of(self, item: int) -> str:
        return name_of(self.problem.items, item)


def name_of(items: Nodes, item: int) -> str:
    """As a picture shows it."""
    if isinstance(items, LinkItems):
        ends = " ({} - {})".format(*items.name(item))
        return items.names.text(item) + ends * bool(items.names.are_ids or items.network.names)
    name = items.name(item)
    return " - ".join(map(str, name)) if items.ends == 2 else str(name)


def solution_of(items: Nodes, deleted: Counts) -> Flags:
    solution = np.zeros(items.first + items.count, np.bool_)
    solution[items.first + deleted] = True
    return solution


def components_without(items: Nodes, deleted: Counts, value: Reals) -> Counts:
    """As `components`, for a list of deleted items."""
    return components(*items.split(solution_of(items, deleted)), value)


def components(graph: Graph, deleted: Flags, value: Reals | None = None) -> Counts:
    """Each node's component, numbered from 0 by falling size; -1 for a deleted node."""
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(graph.to_scipy()[~deleted][:, ~deleted], directed=False)[1]
    sizes = np.bincount(labels, None if value is None else value[~deleted])
    place = np.argsort(np.argsort(-sizes, kind="stable"))
    component = np.full(graph.node_count, -1)
    component[~deleted] = place[labels]
    return component
