"""What all problems of deleting nodes, edges or links share."""

import copy
from collections.abc import Hashable
from typing import Any, Self, TypeVar

import numpy as np

from ..engine.arrays import Counts, Flags, Reals
from ..engine.components import Components, new_components
from ..engine.connectivity import Connectivity, connectivity
from ..engine.effects import deletion_gains, joins_in, restorations
from ..engine.limits import NO_CAP, Limits
from ..engine.meter import steps_to_score
from ..engine.state import State, state_of
from ..framework import CritnodeError, Problem, Solution, build
from ..graphs import Graph
from ..graphs.items import Nodes
from .epidemic import epidemic_threshold
from .frozen import Frozen
from .network import Network
from .objectives.objective import Naming
from .objectives.sizes import SizeFunction, as_figure
from .selections import selected
from .summary import summary

_Other = TypeVar("_Other", bound="DeletionProblem")
_OF_THE_GRAPH = {"costs", "values", "protect", "edges", "links"}  # the others are of the question
MERGED = frozenset({"costs", "values", "protect"})  # variants of every problem with merged nodes
_NEEDS = {
    "sizes": "an objective that is a sum over the sizes of the components",
    "gains": "an objective that has `gains`",
    "state": "an objective that has a `state`",
}


class DeletionProblem(Problem, Frozen):
    """A graph whose nodes have costs and values, some protected. A one in a solution is deleted.

    Where edges are deleted, `graph` is the `network` with a node of value 0 put into each edge, and
    only those are not protected. Links are deleted in the same way.
    """

    graph: Graph
    network: Graph
    cost: Reals
    value: Reals
    protected: Flags
    limits = Limits()
    naming: Naming

    def __init__(self, network: Network, epidemic: bool) -> None:
        """A subclass sets the objective and the limits."""
        self._freeze(graph=network.items.graph, network=network.graph)
        self._network, self.items = network, network.items
        self.epidemic, self.variants = epidemic, network.variants
        cost, value, protected = network.cost, network.value, network.protected
        if ends := network.items.first:
            cost = np.concatenate([np.full(ends, cost.max(initial=0)), cost])
            value = np.concatenate([value, np.zeros(network.size)])
            protected = np.concatenate([np.ones(ends, np.bool_), protected])
        self._hold(network.items.graph, cost, value, protected)

    def why_it_lacks(self, need: str) -> str:
        if need == "nodes":
            return f"{self.name!r} with {self._network.delete}: it needs nodes to delete"
        if need not in _NEEDS:
            return super().why_it_lacks(need)
        return f"{self.name!r} with {self._harm_in_words}: it needs {_NEEDS[need]}"

    def state(self, solution: Solution) -> State:
        """The incremental `State` of the graph with `solution` deleted. It has its own copy."""
        return state_of(
            self.components(solution),
            by_largest=self._sizes.is_largest,
            is_valued=self._is_valued,
            is_whole=self._is_whole and self._has_whole_sizes and self.terms.value.sum() < 2**31,
        )

    def components(self, solution: Solution) -> Components:
        """The same as our own kernels take it."""
        deleted = self._flags(solution)
        return new_components(self.graph, self.cost, self.protected, self.terms, deleted)

    def connectivity(self, solution: Solution) -> Connectivity:
        value = self.value if self._is_valued else None
        return connectivity(self.graph, self._flags(solution), value)

    def cost_of(self, solution: Solution) -> float:
        """The total cost of what is deleted; without costs, its number."""
        if "costs" in self.variants:
            return float(self.cost[self._flags(solution)].sum())
        return int(np.count_nonzero(solution))

    def without(self, gone: Flags) -> Self:
        """The problem that is left once these nodes are deleted for good."""
        rest, kept = copy.copy(self), ~gone
        rest._hold(
            self.graph.subgraph(kept), self.cost[kept], self.value[kept], self.protected[kept]
        )
        rest.terms = self.terms._replace(value=self.terms.value[kept])
        rest.items = Nodes(rest.graph)
        rest.floor = min(self.floor, 0)
        return rest

    def merged(self, graph: Graph, place: Counts, protected: Flags) -> Self:
        """The problem on a graph in whose node `place[v]` each node v is merged."""

        def summed(amounts: Reals) -> Reals:
            return np.bincount(place, amounts, graph.node_count).astype(np.float64)

        coarse = copy.copy(self)
        coarse.variants = self.variants | MERGED
        coarse._hold(graph, summed(self.cost) * ~protected, summed(self.value), protected)
        coarse.terms = self.terms._replace(value=summed(self.terms.value))
        coarse.items = Nodes(graph)
        coarse.evaluation_share *= min(steps_to_score(graph) / steps_to_score(self.graph), 1.0)
        if self.limits.pair_cap < NO_CAP:
            within = ((coarse.value**2).sum() - (self.value**2).sum()) / 2
            coarse.limits = self.limits._replace(pair_cap=float(self.limits.pair_cap - within))
        return coarse

    def solution_from(self, given: Any) -> Solution:
        """A solution from the labels of what is deleted, or from a boolean for each."""
        first = self.items.first
        is_whole = first and isinstance(given, list | np.ndarray) and len(given) == self.size
        if is_whole and all(isinstance(flag, bool | np.bool_) for flag in given):
            return super().solution_from(given)
        solution = np.zeros(self.size, dtype=np.bool_)
        solution[first + selected(self.items, given)] = True
        return solution

    def labels_of(self, solution: Solution) -> list[Hashable]:
        """Of what is deleted, in the graph's order."""
        return list(map(self.items.label, np.flatnonzero(solution[self.items.first :]).tolist()))

    def marginal_effects(self, solution: Solution) -> Any:
        """For each deleted node, in node order, the rise of the objective if it alone came back."""
        state = self.components(solution)
        if self._sizes.is_pairs and "values" not in self.variants:  # the engine counts them exactly
            rises = restorations(state)[1]
        else:
            joins = joins_in(self.graph, state.component, self.value)
            rises = self._sizes.rises(joins, self._has_whole_sizes)
        is_whole = self._is_whole and np.abs(rises).max(initial=0) < 2**53
        return np.rint(rises).astype(np.int64) if is_whole else rises

    def gains(self, solution: Solution) -> Reals:
        """For each node, an estimate of how far deleting it too would lower the objective."""
        return deletion_gains(self.components(solution))

    def describe(self, solution: Solution) -> dict[str, Any]:
        items, solution = self.items, self._flags(solution)
        deleted, effects = np.flatnonzero(solution) - items.first, self.marginal_effects(solution)
        ranking = np.argsort(-effects, kind="stable")
        ranking = ranking[deleted[ranking] >= 0]
        ranked = deleted[ranking].tolist()
        return {
            "removed": list(map(items.label, ranked)),
            "names": items.network.names and list(map(items.name, ranked)),
            "effects": effects[ranking].tolist(),
            "cost": self.cost_of(solution),
            **({"delete": self._network.delete} if "edges" in self.variants else {}),
            **self._links_in(solution),
            **self._measures(solution),
            "before": self._measures(np.zeros_like(solution)),
        }

    def _links_in(self, solution: Solution) -> dict[str, int]:
        """The number of links where those are deleted; and of those that go with merged edges."""
        network = self._network
        if network.delete == "links":
            return {"links": network.size}
        if network.delete == "nodes" or len(network.graph.links) == network.size:
            return {}
        kept = network.kept_links(solution[self.items.first :])
        return {"links_removed": int(np.count_nonzero(~kept))}

    def _measures(self, deleted: Flags) -> dict[str, Any]:
        graph, gone = self.items.split(deleted)
        measures = summary(graph, gone) | {"edges": self.items.network.edge_count}
        if "values" in self.variants:
            found = self.connectivity(deleted)
            measures["largest_by_value"] = as_figure(found.largest, self._has_whole_sizes)
            measures["pairs_by_value"] = as_figure(found.pairs, self._has_whole_sizes)
        if self.epidemic:
            measures["epidemic_threshold"] = epidemic_threshold(graph, gone)
        return measures

    def _on_same_graph(self, kind: type[_Other], objective: Any = "pairs") -> _Other:
        """Another kind of problem, whose limits the caller then sets."""
        other = kind.__new__(kind)
        other.items, other.epidemic = self.items, False
        other._freeze(network=self.items.network)
        other._network, other.variants = self._network, self.variants & _OF_THE_GRAPH
        other._hold(self.graph, self.cost, self.value, self.protected)
        other._set_sizes(build("objective", objective))
        return other

    def _hold(self, graph: Graph, cost: Reals, value: Reals, protected: Flags) -> None:
        self._freeze(
            graph=graph, size=graph.node_count, cost=cost, value=value, protected=protected
        )
        self._is_valued = bool(self.variants & {"values", "edges"})
        self._has_whole_sizes = not (self._is_valued and (value % 1).any())

    def _set_sizes(self, sizes: SizeFunction) -> None:
        """Let the engine minimise this function of the components' sizes."""
        counts = np.arange(self.size) < self.items.network.node_count
        self._sizes, self.naming = sizes, sizes._naming
        self.terms, self._is_whole, self._never_rises = sizes.tabulated(
            self.value, counts, lambda: self.connectivity(np.zeros(self.size, np.bool_)).largest
        )
        if sizes.is_pairs and "values" in self.variants:
            title = f"{self.naming.title} by value"
            self.naming = self.naming._replace(field="pairs_by_value", title=title)
        self.variants |= self.naming.variants
        self._offer("sizes", "gains")

    def _offer(self, *capabilities: str) -> None:
        self.capabilities = frozenset(capabilities + ("nodes",) * ("edges" not in self.variants))

    @property
    def _harm_in_words(self) -> str:
        return "its own `measure` or `evaluate`" if "measure" in self.variants else "its limit"

    def _flags(self, solution: Solution) -> Flags:
        """Kernels check no bounds, so a solution of the wrong length must stop here."""
        flags = np.ascontiguousarray(solution, np.bool_)
        if flags.shape != (self.size,):
            raise CritnodeError(f"a solution has {self.size} values, not {flags.size}")
        return flags

    def _keys(self, keys: Solution) -> Reals:
        if np.shape(keys) != (self.size,):
            raise CritnodeError(f"there is a key for each of {self.size}, not {np.size(keys)} keys")
        return np.asarray(keys, np.float64)

    def _protected_among(self, deleted: Flags) -> int:
        return int(np.count_nonzero(deleted & self.protected)) if "protect" in self.variants else 0
