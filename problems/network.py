"""What every question about a graph shares: what can be deleted, at what cost, and its worth."""

import copy
from collections.abc import Iterable, Mapping, Sized
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from ..engine.arrays import Counts, Flags, Reals
from ..engine.arrays import Nodes as NodeArray
from ..framework import CritnodeError, under, unknown
from ..graphs import Graph, as_graph
from ..graphs.items import Deleted, Edges, LinkItems, Nodes, items_of
from ..graphs.reading.tables.frames import is_frame
from .amounts import Amounts, amounts_of, attribute_in
from .frozen import Frozen
from .selections import Selection, own_order, selected


class Arcs(NamedTuple):
    """The ways along the links, in CSR form: one for a one-way link, and else two.

    Those out of node v are `offsets[v]` to `offsets[v + 1]`. Each leads to its `head` along its
    `link`, and is closed once its `item` is deleted: that link, its edge, or the node `head`.
    """

    offsets: Counts
    head: NodeArray
    link: NodeArray
    item: NodeArray


class Network(Frozen):
    """A graph with its items: the nodes, edges or links that can be deleted.

    An objective has one as `self.network`. Its methods take `deleted`, a flag for each item, and
    say what is left, so that an objective which uses them serves all three alike.

    Args:
        graph: A `Graph`, or anything that `read_graph` takes.
        values: What each node is worth: a file, an attribute, "degree", a mapping or a list.
        delete: "nodes", "edges" or "links". Edges are numbered as the rows of `graph.edges()`, and
            take parallel links as one. Links are numbered as `graph.links`, and go one at a time.
        costs: What deleting each item costs, in the same forms as `values`.
        protect: The labels of the items that must stay; `{"kind": "pump"}` is all of a kind.

    Attributes:
        graph: The intact `Graph`.
        delete: What the items are.
        size: The number of items.
        cost, protected: An array each, by item.
        value: What each node is worth, from `values`. It is not the objective's `value`.
    """

    graph: Graph
    delete: Deleted
    size: int
    cost: Reals
    protected: Flags
    value: Reals

    def __init__(
        self,
        graph: Any,
        *,
        values: Amounts | None = None,
        delete: Deleted = "nodes",
        costs: Amounts | None = None,
        protect: Selection | None = None,
    ) -> None:
        self._freeze(graph=as_graph(graph), delete=delete)
        self.items = items = items_of(self.graph, delete)
        cost, value = np.ones(items.count), np.ones(self.graph.node_count)
        protected = np.zeros(items.count, np.bool_)
        with under("protect"):
            protected[selected(items, protect, graph)] = True
        if costs is not None:
            with under("costs"):
                costs = _keyed(costs, items, graph)
                cost[:] = amounts_of(items, costs, "cost", unused=protected)
        if values is not None:
            with under("values"):
                value[:] = amounts_of(Nodes(self.graph), values, "value")
        self._freeze(size=items.count, cost=cost, value=value, protected=protected)
        used = {
            "costs": costs is not None,
            "values": values is not None,
            "protect": self.protected.any() or items.first > 0,
            "edges": delete != "nodes",  # links are reduced as edges are
            "links": delete == "links",
        }
        self.variants = frozenset(variant for variant in used if used[variant])
        self._cost_source = costs
        self._numbers: dict[tuple[str, str, bool], Reals] = {}
        self._spared = np.zeros(self.size, np.bool_)  # protected by the objective

    def kept_nodes(self, deleted: Flags) -> Flags:
        """A flag for each node that is left."""
        deleted = self._flags(deleted)
        return ~deleted if self.delete == "nodes" else np.ones(self.graph.node_count, np.bool_)

    def kept_edges(self, deleted: Flags) -> Flags:
        """A flag for each row of `graph.edges()` that is left, with both of its ends."""
        deleted = self._flags(deleted)
        if self.delete == "edges":
            return ~deleted
        if self.delete == "links":
            return np.bincount(self.graph.links.edge, ~deleted, self.graph.edge_count) > 0
        one, other = self._ends
        kept: Flags = ~(deleted[one] | deleted[other])
        return kept

    def kept_links(self, deleted: Flags) -> Flags:
        """A flag for each of `graph.links` that is left, with both of its ends."""
        if self.delete == "links":
            return ~self._flags(deleted)
        kept: Flags = self.kept_edges(deleted)[self.graph.links.edge]
        return kept

    def _flags(self, deleted: Flags) -> Flags:
        flags = np.asarray(deleted, np.bool_)
        if flags.shape != (self.size,):
            raise CritnodeError(
                f"`deleted` has a flag for each of the {self.size} {self.delete}, not {flags.size}"
            )
        return flags

    def _arcs(self, *, backward: bool = False) -> Arcs:
        """With `backward`, every link is turned round."""
        links = self.graph.links
        two_way = np.flatnonzero(~links.one_way)
        link = np.concatenate([np.arange(len(links)), two_way])
        ends = np.concatenate([links.ends, links.ends[two_way, ::-1]])
        tail, head = ends.T[::-1] if backward else ends.T
        order = np.argsort(tail, kind="stable")
        offsets = np.searchsorted(tail[order], np.arange(self.graph.node_count + 1))
        head, link = head[order].astype(np.int32), link[order].astype(np.int32)
        if self.delete == "edges":
            return Arcs(offsets, head, link, links.edge[link].astype(np.int32))
        return Arcs(offsets, head, link, head if self.delete == "nodes" else link)

    def _protect(self, items: Flags) -> None:
        self._spared |= items
        self._freeze(protected=self.protected | items)
        self.variants |= {"protect"} if items.any() else set()

    def _hardened(self, items: Flags) -> Self:
        """A copy in which these items are protected too."""
        other = copy.copy(self)
        other._freeze(protected=self.protected | items)
        other.variants = self.variants | {"protect"}
        return other

    def matrix(
        self, deleted: Flags, weights: Any = None, *, parallel: Literal["sum", "min"] = "sum"
    ) -> Any:
        """The symmetric adjacency matrix of what is left, as a new CSR array of scipy's.

        A deleted node keeps its row and its column, which are empty. The entries are 1, or else
        the `weights`: whatever `edge_numbers` takes. Those of the parallel links that are left add
        up, as strengths do; for lengths, `parallel="min"` takes the least.
        """
        from scipy.sparse import csr_array

        arcs = np.flatnonzero(self.kept_edges(deleted)[self._edge_of_arc])
        if weights is None:
            entries = np.ones(len(arcs))
        else:
            entries = self._weights(deleted, weights, parallel)[self._edge_of_arc[arcs]]
        offsets = np.searchsorted(arcs, self.graph.offsets)
        offsets = offsets.astype(np.int32) if len(arcs) < 2**31 else offsets  # as scipy wants them
        shape = self.graph.node_count, self.graph.node_count
        return csr_array((entries, self.graph.neighbours[arcs], offsets), shape=shape)

    def without(self, deleted: Flags) -> Graph:
        """What is left as a new `Graph`, with its labels and attributes. `matrix` is quicker."""
        deleted = self._flags(deleted)
        if self.delete == "nodes":
            return self.graph.without(nodes=deleted)
        if self.delete == "edges":
            return self.graph.without(edges=deleted)
        return self.graph.without(links=deleted)

    def link_numbers(self, source: Any) -> Reals:
        """A number from 0 for each of `graph.links`.

        `source` is the name of a link attribute, a file, a mapping from labels of links, or a list
        in that order. A number that is given for an edge goes to each of its links. A missing one
        is an error that names the link; "length:0" takes 0 where the attribute is missing.
        """
        is_list = isinstance(source, Sized) and not isinstance(source, str)
        is_list &= not hasattr(source, "keys") and not is_frame(source)
        if is_list and len(source) == self.graph.edge_count != len(self.graph.links):
            spread: Reals = self.edge_numbers(source)[self.graph.links.edge]
            return spread
        return self._numbers_of(self._links, source, by_edges=True)

    def edge_numbers(self, source: Any) -> Reals:
        """A number from 0 for each row of `graph.edges()`.

        `source` is the name of an edge attribute, a file, a mapping from pairs of labels, or a
        list in that order. A missing or negative number is an error that names the edge.
        """
        return self._numbers_of(self._edges, source)

    def _numbers_of(self, items: Nodes, source: Any, *, by_edges: bool = False) -> Reals:
        if not isinstance(source, str):
            return amounts_of(items, source, "weight", by_edges=by_edges)
        if (key := (items.noun, source, by_edges)) not in self._numbers:
            names, path = items.attributes, Path(source)
            if not attribute_in(source, names) and not path.suffix and not path.exists():
                what = f"numeric {items.noun} attribute, or file,"
                raise CritnodeError(unknown(what, source, names))
            self._numbers[key] = amounts_of(items, source, "weight", by_edges=by_edges)
        return self._numbers[key]

    def _weights(self, deleted: Flags, source: Any, parallel: str) -> Reals:
        """For each edge, from its links that are left. The two directions of a road count once."""
        if parallel not in ("sum", "min"):
            raise CritnodeError(f"parallel should be 'sum' or 'min', but is {parallel!r}")
        if parallel == "sum" and self.delete != "links":
            return self.edge_numbers(source)
        links, count, kept = self.graph.links, self.graph.edge_count, self.kept_links(deleted)
        if parallel == "min":
            least = np.full(count, np.inf)
            np.minimum.at(least, links.edge[kept], self.link_numbers(source)[kept])
            return least
        numbers = self._numbers_of(self._links, source) * kept
        is_upward = links.ends[:, 0] < links.ends[:, 1]
        up, down = (
            np.bincount(links.edge, numbers * (way | ~links.one_way), count)
            for way in (is_upward, ~is_upward)
        )
        return np.maximum(up, down).astype(np.float64)

    @cached_property
    def _links(self) -> LinkItems:
        return self.items if isinstance(self.items, LinkItems) else LinkItems(self.graph)

    @cached_property
    def _edges(self) -> Edges:
        return self.items if isinstance(self.items, Edges) else Edges(self.graph)

    @cached_property
    def _ends(self) -> Counts:
        return np.ascontiguousarray(self.graph.edges().T)

    @cached_property
    def _edge_of_arc(self) -> Counts:
        """For each entry of `graph.neighbours`, its row of `graph.edges()`."""
        sources = np.repeat(np.arange(self.graph.node_count), self.graph.degrees)
        is_upward = sources < self.graph.neighbours
        edge = np.empty(len(sources), np.int64)
        edge[is_upward] = np.arange(self.graph.edge_count)
        edge[~is_upward] = np.argsort(self._ends[1], kind="stable")
        return edge


def _keyed(costs: Any, items: Nodes, given: Any) -> Any:
    """A list of edges' costs follows the order that its owner sees, which need not be ours."""
    is_list = isinstance(costs, Iterable) and not isinstance(costs, str | Mapping | set)
    if not is_list or hasattr(costs, "keys") or is_frame(costs):
        return costs
    if (order := own_order(items, given)) is None:
        return costs
    listed = list(costs)
    return dict(zip(order, listed, strict=True)) if len(listed) == items.count else listed
