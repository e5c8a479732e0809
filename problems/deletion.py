"""What all problems of deleting nodes share."""

import copy
from collections.abc import Hashable, Iterable
from typing import Any, Self

import numpy as np

from ..engine.arrays import Counts, Flags, Reals
from ..engine.limits import Limits
from ..engine.scoring import restore_costs, summary
from ..engine.state import State, new_state
from ..framework import CritnodeError, Problem, Solution, under
from ..graphs import Graph, as_graph
from .costs import node_costs
from .epidemic import epidemic_threshold

_DEAREST = 1e100  # so that sums and ratios of costs stay finite


class DeletionProblem(Problem):
    """A graph whose nodes have costs, some of them protected. A one in a solution is deleted."""

    limits = Limits()

    def __init__(
        self, graph: Any, costs: Any, protect: Iterable[Hashable] | None, epidemic: bool = False
    ) -> None:
        graph = as_graph(graph)
        self.epidemic = epidemic
        protected = np.zeros(graph.node_count, dtype=np.bool_)
        with under("protect"):
            protected[graph.nodes_labelled(_several(protect))] = True
        with under("costs"):
            cost = np.ones(graph.node_count) if costs is None else node_costs(graph, costs)
            if cost.max(initial=0) > _DEAREST:
                raise CritnodeError(f"the cost of {graph.labels[cost.argmax()]!r} is too large")
        self._hold(graph, cost, protected)
        used = {"costs": costs is not None, "protect": protected.any()}
        self.variants = frozenset(variant for variant in used if used[variant])

    def state(self, solution: Solution) -> State:
        """The incremental state of the graph with `solution` deleted. It has its own copy."""
        return new_state(self.graph, self.cost, self.protected, self._flags(solution))

    def cost_of(self, solution: Solution) -> float:
        """The total cost of the deleted nodes; without costs, their number."""
        if "costs" in self.variants:
            return float(self.cost[self._flags(solution)].sum())
        return int(np.count_nonzero(solution))

    def without(self, gone: Flags) -> Self:
        """The problem that is left once these nodes are deleted for good."""
        rest = copy.copy(self)
        rest._hold(self.graph.subgraph(~gone), self.cost[~gone], self.protected[~gone])
        rest.floor = 0
        return rest

    def solution_from(self, given: Any) -> Solution:
        """A solution from the labels of the deleted nodes, or from a boolean for each node."""
        given = list(_several(given)) if not isinstance(given, np.ndarray) else given
        if len(given) and all(isinstance(item, bool | np.bool_) for item in given):
            return super().solution_from(given)
        if len(given) == self.size > 2 and set(given) <= {0, 1}:
            raise CritnodeError("zeros and ones could be labels; give booleans, or the labels")
        solution = np.zeros(self.size, dtype=np.bool_)
        solution[self.graph.nodes_labelled(given)] = True
        return solution

    def marginal_effects(self, solution: Solution) -> Counts:
        """For each deleted node, in node order, the pairs that it alone would bring back."""
        return restore_costs(self.state(solution))

    def describe(self, solution: Solution) -> dict[str, Any]:
        effects = self.marginal_effects(solution)
        ranking = np.argsort(-effects, kind="stable")
        nodes = np.flatnonzero(solution)[ranking].tolist()
        graph = self.graph
        return {
            "removed": [graph.labels[node] for node in nodes],
            "names": graph.names and [graph.names[node] for node in nodes],
            "effects": effects[ranking].tolist(),
            "cost": self.cost_of(solution),
            **self._measures(solution),
            "before": self._measures(np.zeros_like(solution)),
        }

    def _measures(self, deleted: Flags) -> dict[str, Any]:
        measures = summary(self.graph, deleted)
        if self.epidemic:
            measures["epidemic_threshold"] = epidemic_threshold(self.graph, deleted)
        return measures

    def _hold(self, graph: Graph, cost: Reals, protected: Flags) -> None:
        self.graph, self.cost, self.protected = graph, cost, protected
        self.size = graph.node_count

    def _flags(self, solution: Solution) -> Flags:
        """Kernels check no bounds, so a solution of the wrong length must stop here."""
        flags = np.ascontiguousarray(solution, dtype=np.bool_)
        if flags.shape != (self.size,):
            raise CritnodeError(f"a solution has {self.size} values, not {flags.size}")
        return flags

    def _protected_among(self, deleted: Flags) -> int:
        return int(np.count_nonzero(deleted & self.protected)) if "protect" in self.variants else 0


def _several(labels: Any) -> Iterable[Hashable]:
    if labels is None:
        return ()
    return [labels] if isinstance(labels, str) or not isinstance(labels, Iterable) else labels
