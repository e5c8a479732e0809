"""A network's nodes, edges or links, as the things that are named, priced and deleted."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..framework import CritnodeError
from .graph import Columns, Graph
from .link_names import LinkNames

Deleted: TypeAlias = Literal["nodes", "edges", "links"]


class Nodes:
    """Item i is node `first + i` of `graph`, so a search deletes nodes either way.

    `first` is 0 for nodes. For edges, the network's own nodes come first, then one in each edge.
    """

    noun: ClassVar[str] = "node"
    ends: ClassVar[int] = 1  # the labels that name an item

    def __init__(self, network: Graph) -> None:
        self.network = network
        self.first, self.count = 0, network.node_count

    @cached_property
    def graph(self) -> Graph:
        """It is made on first use, since names and numbers need none."""
        if self.noun == "node":
            return self.network
        middles = np.repeat(np.arange(self.count), 2) + self.first
        ends = self.nodes_of(np.arange(self.count)).ravel()
        return Graph.from_arrays(ends, middles, range(self.first + self.count))

    @property
    def kinds(self) -> Sequence[str] | None:
        """The words that `of_kinds` chooses among, with repeats."""
        return self.network.kinds

    @property
    def attributes(self) -> Columns:
        return self.network.attributes

    def labelled(self, labels: Iterable[Any]) -> NDArray[np.int64]:
        return self.network.nodes_labelled(labels)

    def label(self, item: int) -> Hashable:
        return self.network.labels[item]

    def name(self, item: int) -> Any:
        return (self.network.names or self.network.labels)[item]

    def nodes_of(self, chosen: NDArray[np.int64]) -> NDArray[Any]:
        """The chosen nodes themselves, or a row with the two ends of each edge or link."""
        return chosen

    def of_kinds(self, words: Collection[str]) -> NDArray[np.int64]:
        """The items of these kinds, such as "pump"."""
        known, wanted = sorted(set(filter(None, self.kinds or ()))), set(words)
        for word in (word for word in words if word not in known):
            others = (self.network.links if self.noun == "node" else self.network).kinds
            where = "links" if self.noun == "node" else "nodes"
            hint = f"; there are such {where}" * (word in (others or ()))
            have = f"their kinds are {', '.join(known)}" if known else "they have no kinds"
            raise CritnodeError(f"no {self.noun} is of the kind {word!r}: {have}{hint}")
        return np.flatnonzero([kind in wanted for kind in self.kinds or ()])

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

    @property
    def kinds(self) -> Sequence[str] | None:
        return self.network.links.kinds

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

    def nodes_of(self, chosen: NDArray[np.int64]) -> NDArray[Any]:
        return self._ends[chosen]

    def of_kinds(self, words: Collection[str]) -> NDArray[np.int64]:
        """The edges that hold such a link."""
        return np.unique(self.network.links.edge[super().of_kinds(words)]).astype(np.int64)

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
        self.network, self._links, self.names = network, network.links, LinkNames(network)
        self.first, self.count = network.node_count, len(self._links)

    @property
    def attributes(self) -> Columns:
        return self._links.attributes

    @property
    def kinds(self) -> Sequence[str] | None:
        return self._links.kinds

    def labelled(self, labels: Iterable[Any]) -> NDArray[np.int64]:
        return np.array([self.names.one(label) for label in labels], np.int64)

    def label(self, item: int) -> Hashable:
        return self.names.label(item)

    def name(self, item: int) -> Any:
        """The names of its ends."""
        names = self.network.names or self.network.labels
        return tuple(names[end] for end in self._links.ends[item].tolist())

    def nodes_of(self, chosen: NDArray[np.int64]) -> NDArray[Any]:
        return self._links.ends[chosen]

    def rows_in(self, labels: Iterable[Any], what: str, *, by_edges: bool) -> list[int | None]:
        """For each link, the place of the label that gives its `what`, or None.

        With `by_edges`, two ends stand for every link between them. A link takes its own label
        first, then the ends in its direction, and last those in the other.
        """
        claims: dict[int, tuple[int, int]] = {}
        for row, label in enumerate(labels):
            links, against = self.names.find(label) if by_edges else ([self.names.one(label)], [])
            ranked = [(link, int(len(links) > 1)) for link in links]
            for link, rank in [*ranked, *((link, 2) for link in against)]:
                if link not in claims or rank < claims[link][0]:
                    claims[link] = rank, row
                elif rank == claims[link][0]:
                    hint = "; parallel links go by their own names" * bool(rank)
                    raise CritnodeError(f"link {self.label(link)!r} is given two {what}s{hint}")
        return [claims[link][1] if link in claims else None for link in range(self.count)]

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
