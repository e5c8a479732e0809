"""The immutable, undirected, simple graph that every kernel reads."""

import hashlib
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..framework import CritnodeError, unknown
from ..framework.escapes import with_escaped_keys
from .csr import checked_csr
from .links import Links, Purpose
from .listing import (
    LOW_BITS,
    Listing,
    PackedLinks,
    cutting_costs,
    flagged,
    keys_of,
    linked,
    starts_of_runs,
)
from .listing import Columns as Columns

_NUMERAL = re.compile(r"(?!.{16})[-+]?(?!0\d)(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d\d?)?")
_MOST_LABELS_TO_SUGGEST_FROM = 50_000


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An undirected, simple, immutable graph. `read_graph` makes one from a file or an object.

    Nodes are the positions 0 to n - 1.

    - `offsets`, `neighbours`: the edges in CSR form. Node v's neighbours are
      `neighbours[offsets[v]:offsets[v + 1]]`.
    - `labels`: what the source calls each node. Results use these.
    - `names`: a name to display for each node, where the source has both ids and names; or None.
    - `attributes`: by name, an array with a number for each node; NaN is a missing one.
    - `edge_attributes`: the same, with a number for each row of `edges()`. It is what cutting
      the edge costs: its parallel links add up, and the two directions of a road count once.
    - `links`: what lies under the edges, with direction, ids and each link's own numbers.
    - `coordinates`: a row of x and y for each node, where the source places its nodes other than by
      attributes; or None.
    - `kinds`: a word for each node, such as "tank"; or None.
    - `purpose`: the sources, demand or trips that the file gives; or None.
    - `notes`: sentences on what was assumed, merged or dropped in reading it.
    """

    offsets: NDArray[np.int64]
    neighbours: NDArray[np.int32]
    labels: Sequence[Hashable]
    names: Sequence[str] | None = None
    attributes: Columns = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    edge_attributes: Columns = field(default_factory=dict)
    coordinates: NDArray[np.float64] | None = None
    kinds: Sequence[str] | None = None
    purpose: Purpose | None = None
    _links: Links | PackedLinks | None = None  # None where the links are just the edges
    _sound: tuple[Any, Any] = (None, None)  # the offsets and neighbours that need no check

    def __post_init__(self) -> None:
        """Kernels check no index, so arrays from outside are checked here."""
        if self._sound[0] is not self.offsets or self._sound[1] is not self.neighbours:
            csr = checked_csr(self.offsets, self.neighbours)
            vars(self).update(offsets=csr[0], neighbours=csr[1], _sound=csr)
        if len(self.labels) != self.node_count:
            raise CritnodeError(f"{len(self.labels)} labels were given for {self.node_count} nodes")
        arrays: list[NDArray[Any]] = [self.offsets, self.neighbours, *self.attributes.values()]
        for array in [*arrays, *self.edge_attributes.values()]:
            array.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, because unpickled arrays are writeable: another type to numba.
        return type(self), tuple(getattr(self, part.name) for part in fields(self))

    @classmethod
    def from_arrays(
        cls,
        sources: ArrayLike,
        targets: ArrayLike,
        labels: Sequence[Hashable],
        *,
        names: Sequence[str] | None = None,
        attributes: Columns | None = None,
        edge_attributes: Columns | None = None,
        directed: ArrayLike = False,
        coordinates: NDArray[np.float64] | None = None,
        link_ids: Sequence[Hashable] | None = None,
    ) -> "Graph":
        """A graph from the two ends of each link, given as positions in `labels`.

        `edge_attributes` and `link_ids` have a value for each link as it is given. `directed` is
        one flag for all links, or one for each. Ids are kept if no two are the same.
        """
        ends = np.asarray(sources), np.asarray(targets)
        if any(len(side) and (side.min() < 0 or side.max() >= len(labels)) for side in ends):
            raise CritnodeError(f"an edge ends outside the {len(labels)} nodes")
        rows = Listing.of(*ends, directed, edge_attributes, link_ids)
        return cls._of(rows, labels, names=names, attributes=attributes, coordinates=coordinates)

    @classmethod
    def _of(
        cls,
        listed: Listing,
        labels: Sequence[Hashable],
        attributes: Columns | None = None,
        **parts: Any,
    ) -> "Graph":
        """From the rows of a source. `parts` are other fields, with a value for each node."""
        rows = listed.only(listed.one != listed.other)
        arcs = np.concatenate([keys_of(rows.one, rows.other), keys_of(rows.other, rows.one)])
        arcs.sort()
        arcs = arcs[starts_of_runs(arcs)]
        offsets = np.searchsorted(arcs, np.arange(len(labels) + 1, dtype=np.int64) << 32)
        links, columns, count, is_uneven = linked(rows, arcs)
        notes = notes_on(rows, len(arcs) // 2, count, len(listed.one) - len(rows.one))
        if is_uneven:
            notes += (
                "each edge is listed from both ends, and is one link with the larger of its "
                "numbers; --directed keeps those of each direction",
            )
        if not (rows.ids is None or (isinstance(links, Links) and links.ids is not None)):
            notes += ("the ids of the links were left out, as some are missing or the same",)
        arcs &= LOW_BITS
        parts |= {"attributes": attributes or {}, "edge_attributes": columns, "_links": links}
        csr = offsets.astype(np.int64), arcs.astype(np.int32)
        return cls(*csr, labels, notes=notes, _sound=csr, **parts)

    @cached_property
    def links(self) -> Links:
        """The links as the source listed them, with their direction. Self-loops are left out."""
        if isinstance(self._links, Links):
            return self._links
        if self._links is not None:
            tails = np.repeat(np.arange(self.node_count), self.degrees)
            return self._links.unpacked(keys_of(tails, self.neighbours))
        ends, edge = self.edges().astype(np.int32), np.arange(self.edge_count, dtype=np.int32)
        return Links(ends, np.zeros(len(edge), np.bool_), edge, self.edge_attributes)

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return len(self.offsets) - 1

    @property
    def edge_count(self) -> int:
        """The number of edges, each counted once."""
        return len(self.neighbours) // 2

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        """Each node's number of neighbours, as a read-only array."""
        degrees = np.diff(self.offsets)
        degrees.flags.writeable = False
        return degrees

    @cached_property
    def checksum(self) -> str:
        """A digest of the edges and labels."""
        digest = hashlib.sha256(self.offsets.tobytes() + self.neighbours.tobytes())
        digest.update(repr(list(self.labels)).encode())
        return digest.hexdigest()

    def neighbours_of(self, node: int) -> NDArray[np.int32]:
        """The neighbours of `node`, as a read-only array. All are positions, and not labels."""
        return self.neighbours[self.offsets[node] : self.offsets[node + 1]]

    def neighbours_of_all(self, nodes: NDArray[np.int64]) -> NDArray[np.int32]:
        """Those of each node in turn, with repeats."""
        degrees = self.degrees[nodes]
        shifts = np.repeat(self.offsets[nodes] - np.cumsum(degrees) + degrees, degrees)
        return self.neighbours[shifts + np.arange(len(shifts))]

    def edges(self) -> NDArray[np.int64]:
        """An array with a row for each edge: the positions of its ends, the lower one first."""
        sources = np.repeat(np.arange(self.node_count), self.degrees)
        upward = sources < self.neighbours
        return np.column_stack([sources[upward], self.neighbours[upward]])

    def nodes_labelled(self, labels: Iterable[Hashable]) -> NDArray[np.int64]:
        """The positions of the nodes with these `labels`, as an array in the same order.

        A label may be given as text, or as a node's unique name. An unknown one raises
        CritnodeError.
        """
        return np.array([self._node_labelled(label) for label in labels], dtype=np.int64)

    def subgraph(self, keep: NDArray[np.bool_]) -> "Graph":
        """The graph on the kept nodes, labelled by their positions in this one."""
        edges = self.edges()
        edges = (np.cumsum(keep) - 1)[edges[keep[edges].all(axis=1)]]
        return Graph.from_arrays(edges[:, 0], edges[:, 1], np.flatnonzero(keep).tolist())

    def without(
        self,
        nodes: NDArray[np.bool_] | None = None,
        edges: NDArray[np.bool_] | None = None,
        links: NDArray[np.bool_] | None = None,
    ) -> "Graph":
        """What is left, with its labels, attributes, links, kinds and purpose.

        `edges` flags rows of `edges()`, and `links` flags `links`. An edge goes with its last link.
        """
        if len(self.labels) != self.node_count:
            raise CritnodeError("the labels of a graph were changed; change a copy of the list")
        if nodes is None or not nodes.any():
            return self._rearranged(np.arange(self.node_count), self.labels, edges, links)
        labels = flagged(self.labels, ~nodes) or []
        return self._rearranged(np.flatnonzero(~nodes), labels, edges, links)

    def _rearranged(
        self,
        old: NDArray[np.int64],
        labels: Sequence[Hashable],
        edges: NDArray[np.bool_] | None = None,
        links: NDArray[np.bool_] | None = None,
    ) -> "Graph":
        """The graph whose node v is node `old[v]` of this one, or a new lone node for -1."""
        place = np.full(self.node_count, -1, np.int32)
        place[old[old >= 0]] = np.flatnonzero(old >= 0)
        ends = place[self.edges()]
        stays = (ends[:, 0] >= 0) & (ends[:, 1] >= 0) & (True if edges is None else ~edges)
        if links is not None:
            stays &= np.bincount(self.links.edge[~links], minlength=len(stays)) > 0
        skeleton = rows = Listing.of(*ends.T).only(stays)
        if self._links is not None:
            kept = stays[self.links.edge] & (True if links is None else ~links)
            rows = Listing.of_links(self.links).only(kept)
            rows = rows._replace(one=place[rows.one], other=place[rows.other])
        left = Graph._of(rows if isinstance(self._links, PackedLinks) else skeleton, labels)
        order = np.flatnonzero(stays)
        if self.edge_attributes or isinstance(self._links, Links):
            order = order[np.argsort(skeleton.edge_keys(), kind="stable")]
        columns = {name: column[order] for name, column in self.edge_attributes.items()}
        under = left._links
        if isinstance(self._links, Links):
            rank = np.empty(len(stays), np.int32)
            rank[order] = np.arange(len(order))
            edge, pairs = rank[self._links.edge[kept]], np.column_stack([rows.one, rows.other])
            under = Links(pairs, rows.one_way.copy(), edge, rows.columns, rows.ids, rows.kinds)
            thinner = rank[self._links.edge[stays[self._links.edge] & ~kept]]
            costs = cutting_costs(rows, edge, len(order)) if len(thinner) else {}
            for name in costs.keys() & columns.keys():
                columns[name][thinner] = costs[name][thinner]
        names, kinds = self.names, self.kinds
        return Graph(
            left.offsets,
            left.neighbours,
            labels,
            names and [names[v] if v >= 0 else str(labels[i]) for i, v in enumerate(old.tolist())],
            {name: _moved(column, old) for name, column in self.attributes.items()},
            edge_attributes=columns,
            coordinates=None if self.coordinates is None else _moved(self.coordinates, old),
            kinds=kinds and [kinds[v] if v >= 0 else "" for v in old.tolist()],
            purpose=self.purpose and self.purpose._moved(place.astype(np.int64), len(old)),
            _links=under,
            _sound=left._sound,
        )

    @cached_property
    def _links_digest(self) -> str | None:
        """A digest of the links, kinds and purpose. None if there is nothing but the edges."""
        if self._links is None and self.kinds is None and self.purpose is None:
            return None
        links, digest = self.links, hashlib.sha256()
        parts: list[Any] = [links.ends, links.one_way, links.ids, links.kinds, self.kinds]
        parts += [part for named in links.attributes.items() for part in named]
        if purpose := self.purpose:
            parts += [purpose.objective, purpose.unit, purpose.sources, purpose.demand]
            parts += [purpose.zones, *(purpose.trips or ())]
        for part in parts:
            if isinstance(part, np.ndarray):
                digest.update(f"{part.shape}".encode() + part.astype("<f8").tobytes())
            else:
                digest.update(repr(part and list(part)).encode())
        return digest.hexdigest()

    def to_scipy(self) -> Any:
        """The adjacency matrix, as a symmetric `scipy.sparse.csr_array` of ones, by position."""
        from scipy.sparse import csr_array

        narrow = len(self.neighbours) < 2**31  # some of scipy's searches take nothing wider
        offsets = self.offsets.astype(np.int32 if narrow else np.int64)
        parts = (np.ones(len(self.neighbours)), self.neighbours.copy(), offsets)
        return csr_array(parts, shape=(self.node_count, self.node_count))

    def to_networkx(self) -> Any:
        """A new `networkx.Graph` whose nodes are the labels. It has no attributes."""
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from(self.labels)
        graph.add_edges_from((self.labels[u], self.labels[v]) for u, v in self.edges().tolist())
        return graph

    def __repr__(self) -> str:
        return f"<Graph of {self.node_count} nodes and {self.edge_count} edges>"

    @cached_property
    def _by_label(self) -> dict[Hashable, int]:
        return {label: node for node, label in enumerate(self.labels)}

    @cached_property
    def _by_text(self) -> dict[str, list[int]]:
        named: dict[str, list[int]] = {}
        for node, name in enumerate(self.names or ()):
            named.setdefault(name, []).append(node)
        labelled = {str(label): [node] for node, label in enumerate(self.labels)}
        return with_escaped_keys(named | labelled)

    def _node_labelled(self, label: Hashable) -> int:
        label = _hashable(label)
        node = self._by_label.get(label)
        if node is not None and _is_flag(label) == _is_flag(self.labels[node]):  # True == 1
            return node
        nodes = self._by_text.get(str(label), [])
        if not nodes and _NUMERAL.fullmatch(str(label)) and float(str(label)) in self._by_label:
            return self._by_label[float(str(label))]  # never a label that is text
        if len(nodes) == 1:
            return nodes[0]
        if nodes:
            ids = ", ".join(str(self.labels[node]) for node in nodes)
            raise CritnodeError(f"several nodes are named {label!r}; give one of their ids: {ids}")
        if self.node_count > _MOST_LABELS_TO_SUGGEST_FROM:
            raise CritnodeError(f"unknown node {label!r}")
        raise CritnodeError(unknown("node", label, self._by_text))


def _is_flag(label: Hashable) -> bool:
    return isinstance(label, bool | np.bool_)


def _hashable(label: Any) -> Hashable:
    """JSON and YAML turn a tuple into a list."""
    if type(label) in (list, tuple, np.ndarray):
        return tuple(map(_hashable, label))
    if not isinstance(label, Hashable):
        raise CritnodeError(f"{label!r:.60} cannot be a node's label")
    return label


def _moved(column: NDArray[np.float64], old: NDArray[np.int64]) -> NDArray[np.float64]:
    moved = column[old]
    if (is_new := old < 0).any():
        moved = moved.astype(np.float64)
        moved[is_new] = np.nan
    return moved


def notes_on(rows: Listing, edges: int, links: int, loops: int) -> tuple[str, ...]:
    changes = []
    if one_way := int(rows.one_way.sum()):
        some = f"{one_way} one-way link{'s' * (one_way > 1)}"
        changes.append(f"{some} (not every objective follows direction)")
    elif merged := len(rows.one) - edges:
        changes.append(f"{merged} parallel edge{'s' * (merged > 1)} merged")
        if apart := links - edges:
            changes[-1] += f" ({apart} kept as {'links' if apart > 1 else 'a link'})"
    if loops:
        changes.append(f"{loops} self-loop{'s' * (loops > 1)} removed")
    return (", ".join(changes),) if changes else ()
