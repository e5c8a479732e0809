"""The immutable, undirected, simple graph that every kernel reads."""

import hashlib
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import compress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..framework import CritnodeError, unknown
from .links import Links, Purpose

Columns: TypeAlias = Mapping[str, NDArray[np.float64]]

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
    - `edge_attributes`: the same, with a number for each row of `edges()`.
    - `coordinates`: a row of x and y for each node, where the source places its nodes other than by
      attributes; or None.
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
    _links: Links | None = None  # None where the links are just the edges

    def __post_init__(self) -> None:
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
        directed: bool = False,
        coordinates: NDArray[np.float64] | None = None,
    ) -> "Graph":
        """A graph from the two ends of each edge, given as positions in `labels`."""
        n = len(labels)
        one, other = np.asarray(sources, dtype=np.int64), np.asarray(targets, dtype=np.int64)
        if len(one) and (min(one.min(), other.min()) < 0 or max(one.max(), other.max()) >= n):
            raise CritnodeError(f"an edge ends outside the {n} nodes")
        proper = one != other
        one, other = one[proper], other[proper]
        arcs = np.concatenate([one << 32 | other, other << 32 | one])
        arcs.sort()
        arcs = arcs[np.diff(arcs, prepend=-1) != 0]
        offsets = np.searchsorted(arcs, np.arange(n + 1, dtype=np.int64) << 32).astype(np.int64)
        notes = _notes(directed, len(one) - len(arcs) // 2, len(proper) - len(one))
        neighbours = (arcs & 0xFFFFFFFF).astype(np.int32)
        columns = {name: column[proper] for name, column in (edge_attributes or {}).items()}
        merged = _merged(one, other, columns)
        graph = cls(
            offsets, neighbours, labels, names, attributes or {}, notes, merged, coordinates
        )
        if not directed and len(one) == graph.edge_count:
            return graph
        edge = np.unique(np.minimum(one, other) << 32 | np.maximum(one, other), return_inverse=True)
        ends = np.column_stack([one, other]).astype(np.int32)
        return replace(graph, _links=Links(ends, np.full(len(one), directed), edge[1], columns))

    @cached_property
    def links(self) -> Links:
        """The links as the source listed them, with their direction. Self-loops are left out."""
        if self._links is not None:
            return self._links
        count = self.edge_count
        return Links(
            self.edges(), np.zeros(count, np.bool_), np.arange(count), self.edge_attributes
        )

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
        self, nodes: NDArray[np.bool_] | None = None, edges: NDArray[np.bool_] | None = None
    ) -> "Graph":
        """What is left, with its labels and attributes. `edges` flags the rows of `edges()`."""
        keep = np.ones(self.node_count, np.bool_) if nodes is None else ~nodes
        ends = self.edges()
        stays = keep[ends].all(axis=1) & (True if edges is None else ~edges)
        one, other = (np.cumsum(keep) - 1)[ends[stays]].T
        left = Graph.from_arrays(
            one,
            other,
            self.labels if keep.all() else list(compress(self.labels, keep.tolist())),
            names=self.names and list(compress(self.names, keep.tolist())),
            attributes={name: column[keep] for name, column in self.attributes.items()},
            coordinates=None if self.coordinates is None else self.coordinates[keep],
        )
        columns = {name: column[stays] for name, column in self.edge_attributes.items()}
        return replace(left, edge_attributes=columns)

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
        return named | {str(label): [node] for node, label in enumerate(self.labels)}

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


def _merged(one: NDArray[np.int64], other: NDArray[np.int64], columns: Columns) -> Columns:
    """A number for each edge. Parallel edges add up, as cutting the link means cutting them all.

    Where every edge is listed alike from both of its ends, that is one listing.
    """
    if not columns or not len(one):
        return columns
    keys = np.minimum(one, other) << 32 | np.maximum(one, other)
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    upward = (one < other)[order]
    is_mirrored = not np.add.reduceat(np.where(upward, 1, -1), starts).any()
    merged = {}
    for name, column in columns.items():
        up, down = (
            np.add.reduceat(np.where(way, column[order], 0), starts) for way in (upward, ~upward)
        )
        is_repeated = is_mirrored and np.allclose(up, down, 1e-12, 0, equal_nan=True)
        merged[name] = up if is_repeated else up + down
    return merged


def _notes(directed: bool, merged: int, loops: int) -> tuple[str, ...]:
    changes = ["direction dropped"] if directed else []
    if merged:
        changes.append(f"{merged} parallel edge{'s' * (merged > 1)} merged")
    if loops:
        changes.append(f"{loops} self-loop{'s' * (loops > 1)} removed")
    return (", ".join(changes),) if changes else ()
