"""A network's nodes or its edges, as the things that are named, priced and deleted."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..framework import CritnodeError
from .graph import Columns, Graph

Deleted: TypeAlias = Literal["nodes", "edges", "links"]


class Nodes:
    """Item i is node `first + i` of `graph`, so a search deletes nodes either way.

    `first` is 0 for nodes. For edges, the network's own nodes come first, then one in each edge.
    """

    noun: ClassVar[str] = "node"
    ends: ClassVar[int] = 1  # the labels that name an item

    def __init__(self, network: Graph) -> None:
        self.network = self.graph = network
        self.first, self.count = 0, network.node_count

    @property
    def attributes(self) -> Columns:
        return self.network.attributes

    def labelled(self, labels: Iterable[Any]) -> NDArray[np.int64]:
        return self.network.nodes_labelled(labels)

    def label(self, item: int) -> Hashable:
        return self.network.labels[item]

    def name(self, item: int) -> Any:
        return (self.network.names or self.network.labels)[item]

    def split(self, solution: NDArray[np.bool_]) -> tuple[Graph, NDArray[np.bool_]]:
        """The network less the deleted edges, and its deleted nodes."""
        return self.network, solution


class Edges(Nodes):
    """Each edge becomes a node between its two ends, in the order of `network.edges()`."""

    noun = "edge"
    ends = 2

    def __init__(self, network: Graph) -> None:
        self.network, self._ends = network, network.edges()
        self.first, self.count = network.node_count, network.edge_count
        middles = np.repeat(np.arange(self.count), 2) + self.first
        self.graph = Graph.from_arrays(self._ends.ravel(), middles, range(self.first + self.count))

    @property
    def attributes(self) -> Columns:
        return self.network.edge_attributes

    def labelled(self, labels: Iterable[Any]) -> NDArray[np.int64]:
        given = [_as_pair(label) for label in labels]
        ends = self.network.nodes_labelled(end for pair in given for end in pair).reshape(-1, 2)
        keys = ends.min(axis=1) << 32 | ends.max(axis=1)
        items: NDArray[np.int64] = np.searchsorted(self._keys[:-1], keys)
        for missing in np.flatnonzero(self._keys[items] != keys)[:1]:
            raise CritnodeError("there is no edge between {!r} and {!r}".format(*given[missing]))
        return items

    def label(self, item: int) -> Hashable:
        return tuple(self.network.labels[end] for end in self._ends[item].tolist())

    def name(self, item: int) -> Any:
        names = self.network.names or self.network.labels
        return tuple(names[end] for end in self._ends[item].tolist())

    def split(self, solution: NDArray[np.bool_]) -> tuple[Graph, NDArray[np.bool_]]:
        gone = solution[: self.first]
        return self.network.without(edges=solution[self.first :]), gone

    @cached_property
    def _keys(self) -> NDArray[np.int64]:
        """Rising, and then one that no edge has."""
        return np.append(self._ends[:, 0] << 32 | self._ends[:, 1], -1)


class LinkItems(Nodes):
    """Each link becomes a node between its two ends, in the order of `network.links`."""

    noun = "link"

    def __init__(self, network: Graph) -> None:
        self.network, self._links = network, network.links
        self.first, self.count = network.node_count, len(self._links)
        middles = np.repeat(np.arange(self.count), 2) + self.first
        nodes = range(self.first + self.count)
        self.graph = Graph.from_arrays(self._links.ends.ravel(), middles, nodes)

    @property
    def attributes(self) -> Columns:
        return self._links.attributes

    def labelled(self, labels: Iterable[Any]) -> NDArray[np.int64]:
        items = {self.label(item): item for item in range(self.count)}
        return np.array([items[label] for label in labels], np.int64)

    def label(self, item: int) -> Hashable:
        return item if self._links.ids is None else self._links.ids[item]

    def name(self, item: int) -> Any:
        return self.label(item)

    def split(self, solution: NDArray[np.bool_]) -> tuple[Graph, NDArray[np.bool_]]:
        """An edge is gone once all of its links are."""
        kept = np.bincount(self._links.edge, ~solution[self.first :], self.network.edge_count)
        return self.network.without(edges=kept == 0), solution[: self.first]


def items_of(network: Graph, delete: object) -> Nodes:
    kinds = {"nodes": Nodes, "edges": Edges, "links": LinkItems}
    if not isinstance(delete, str) or delete not in kinds:
        raise CritnodeError(f"delete should be 'nodes', 'edges' or 'links', but is {delete!r}")
    return kinds[delete](network)


def with_pairs(spec: Any) -> Any:
    """A problem from YAML, whose protected edges are lists that must not be taken for a sweep."""

    def paired(value: Any) -> Any:
        if not isinstance(value, list):
            return value
        is_pair = len(value) == 2 and not any(isinstance(end, list) for end in value)
        return tuple(value) if is_pair else list(map(paired, value))

    if isinstance(spec, list):
        return list(map(with_pairs, spec))
    has_edges = isinstance(spec, dict) and spec.get("delete") in ("edges", ["edges"])
    if has_edges and isinstance(spec.get("protect"), list):
        return spec | {"protect": list(map(paired, spec["protect"]))}
    return spec


def _as_pair(label: Any) -> list[Any]:
    ends = [] if isinstance(label, str | bytes) or not isinstance(label, Iterable) else list(label)
    if len(ends) != 2:
        raise CritnodeError(f"expected an edge as a pair of labels, but found {label!r:.60}")
    return ends
