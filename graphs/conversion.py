"""Graphs from what Python programs hold."""

import re
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..framework import CritnodeError
from .graph import Columns, Graph
from .listing import Listing

DECIMAL = re.compile(r"\s*[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?\s*")

_ACCEPTED = (
    "a Graph, a graph of networkx or igraph, a data frame, a matrix, edges, a path or a data set's "
    "name"
)
_EARLIEST_UNIX_TIME = 1e8
_NOTHING: dict[str, Any] = {}
_NAMES = ("name", "label", "id")  # of attributes that hold no amounts, though they may be digits


class Build(NamedTuple):
    """How a listing becomes a graph. `wants_arcs` asks for each two-way edge as two links."""

    graph: Callable[..., Graph] = Graph._of
    wants_arcs: bool = False


_PLAINLY = Build()


def converted(graph: Any, build: Build = _PLAINLY) -> Graph:
    """A Graph from a graph of networkx or igraph, a matrix or edges."""
    if isinstance(graph, Graph):
        return graph
    # An object of a library that was never imported cannot exist, so none is imported here.
    if (nx := sys.modules.get("networkx")) and isinstance(graph, nx.Graph):
        return _from_networkx(graph.to_directed(as_view=True) if build.wants_arcs else graph, build)
    if (igraph := sys.modules.get("igraph")) and isinstance(graph, igraph.Graph):
        return _from_igraph(graph.as_directed() if build.wants_arcs else graph, build)
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(graph):
        return from_matrix(graph, None, build)
    if hasattr(graph, "__array__") and hasattr(graph, "shape") and len(graph.shape) != 1:
        return from_array(np.asarray(graph), 0, build)
    if isinstance(graph, Iterable) and not isinstance(graph, bytes | bytearray):
        if isinstance(graph, Mapping) and not type(graph).__module__.startswith("networkx."):
            raise CritnodeError("cannot make a graph of a mapping; pass networkx.Graph(mapping)")
        if getattr(getattr(graph, "index", None), "nlevels", 0) == 2:  # weights by their two ends
            graph = ((*ends, weight) for ends, weight in graph.items())  # type: ignore[attr-defined]
        return _from_edges(graph, build)
    raise CritnodeError(f"cannot make a graph of {type(graph).__name__}; expected {_ACCEPTED}")


def _from_networkx(graph: Any, build: Build) -> Graph:
    labels, records = list(graph), [values for _, values in graph.nodes(data=True)]
    position = {label: node for node, label in enumerate(labels)}
    ends = np.fromiter((position[end] for edge in graph.edges() for end in edge), np.int64)
    values = [edge[2] for edge in graph.edges(data=True)]
    ids = list(graph.edges(keys=True)) if graph.is_multigraph() else _ids(values, "id")
    rows = Listing.of(
        ends[::2], ends[1::2], graph.is_directed(), _columns(values, len(values)), ids
    )
    return build.graph(
        rows._replace(kinds=_kinds(values)),
        labels,
        attributes=with_degrees(_columns(records, len(labels)), graph.graph.get("crs")),
        coordinates=_coordinates(records),
        kinds=_kinds(records),
    )


def _from_igraph(graph: Any, build: Build) -> Graph:
    """Its names are the labels, if they tell the nodes apart."""
    records = [node.attributes() for node in graph.vs]
    names = [record.pop("name", record.pop("_nx_name", None)) for record in records]
    are_labels = None not in names and len(set(map(repr, names))) == len(names)
    shown = [
        str(next(n for n in (name, record.get("label"), node) if n is not None))
        for node, (name, record) in enumerate(zip(names, records, strict=True))
    ]
    labels = names if are_labels else range(len(names))
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    values = [edge.attributes() for edge in graph.es]
    columns, ids = _columns(values, len(ends)), _ids(values, "id") or _ids(values, "name")
    return build.graph(
        Listing.of(ends[:, 0], ends[:, 1], graph.is_directed(), columns, ids, _kinds(values)),
        labels,
        names=None if shown == list(map(str, labels)) else shown,
        attributes=_columns(records, len(records)),
        coordinates=_coordinates(records),
        kinds=_kinds(records),
    )


def with_degrees(attributes: Columns, crs: object) -> Columns:
    """Also `lon` and `lat`, where the graph's `crs` says that x and y are those, as in osmnx."""
    if str(crs).strip().lower() != "epsg:4326" or not {"x", "y"} <= attributes.keys():
        return attributes
    return {"lon": attributes["x"], "lat": attributes["y"], **attributes}


def _ids(records: Sequence[Mapping[Any, Any]], key: str) -> list[Hashable] | None:
    """The values of `key`, if all records have one."""
    if not records or not all(isinstance(r.get(key), str | int | np.integer) for r in records):
        return None
    return [r[key].item() if isinstance(r[key], np.generic) else r[key] for r in records]


def _kinds(records: Sequence[Mapping[Any, Any]]) -> list[str] | None:
    if not any(isinstance(record.get("kind"), str) for record in records):
        return None
    return [kind if isinstance(kind := record.get("kind"), str) else "" for record in records]


def _columns(records: Iterable[Mapping[Any, Any]], count: int) -> Columns:
    """The numbers among the values, by key. Those held as text count too."""
    columns: dict[str, NDArray[np.float64]] = {}
    for row, record in enumerate(records):
        for key, value in record.items():
            if isinstance(value, str) and key not in _NAMES and DECIMAL.fullmatch(value):
                value = float(value)
            if isinstance(value, int | float | Real | Decimal):
                if str(key) not in columns:
                    columns[str(key)] = np.full(count, np.nan)
                columns[str(key)][row] = float(value)
    return columns


def _coordinates(records: Sequence[Mapping[Any, Any]]) -> NDArray[np.float64] | None:
    """From `pos`, or from where networkx puts those of GEXF and GML."""
    if all(record.keys().isdisjoint(("pos", "viz", "graphics")) for record in records):
        return None
    found = np.full((len(records), 2), np.nan)
    for node, record in enumerate(records):
        with suppress(AttributeError, LookupError, TypeError, ValueError):
            place = record.get("pos", record.get("graphics", record.get("viz")))
            if isinstance(place, Mapping):
                place = [place.get("position", place)[axis] for axis in "xy"]
            found[node] = (place.strip('"!').split(",") if isinstance(place, str) else place)[:2]
    return None if np.isnan(found).all() else found


def from_matrix(matrix: Any, labels: Sequence[Hashable] | None, build: Build) -> Graph:
    """A value other than 0 or NaN is an edge."""
    from scipy.sparse import csr_array

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise CritnodeError(f"an adjacency matrix must be square, but has the shape {matrix.shape}")
    is_weighted = matrix.dtype.kind in "iuf"
    matrix = csr_array(matrix.astype(np.float64) if is_weighted else matrix != 0, copy=True)
    matrix.sum_duplicates()
    matrix.data[np.isnan(matrix.data)] = 0
    one, other = matrix.nonzero()
    # Correlations and the like may be symmetric only up to rounding.
    is_uneven = abs(matrix - matrix.T) > 1e-12 * abs(matrix) if is_weighted else matrix != matrix.T
    directed = build.wants_arcs or bool(is_uneven.nnz)
    if not directed:
        one, other = one[one <= other], other[one <= other]
    weights = {"weight": np.asarray(matrix[one, other]).ravel()} if is_weighted and len(one) else {}
    labels = range(matrix.shape[0]) if labels is None else labels
    return build.graph(Listing.of(one, other, directed, weights), labels)


def from_array(array: NDArray[Any], first: int, build: Build) -> Graph:
    """A row or a column for each edge, or a square matrix whose nodes count from `first`."""
    height, width = array.shape if array.ndim == 2 else (0, 0)
    is_numeric = array.dtype.kind in "biuf"
    is_symmetric = height == width == 3 and is_numeric and bool((array == array.T).all())
    # As three edges, a square with an empty diagonal would end in a weight of 0.
    is_hollow = height == width == 3 and is_numeric and not array.diagonal().any()
    if is_hollow or (is_numeric and height == width > 3):
        return from_matrix(array, range(first, first + height), build)
    is_across = height == 2 and width > 3
    if (height, width) == (2, 3) and array.dtype.kind in "iu":
        raise CritnodeError(
            "an array of the shape (2, 3) may be two edges with weights, or three edges; "
            "pass array.tolist() or array.T"
        )
    if is_symmetric or (width not in (2, 3) and not is_across):
        raise CritnodeError(
            f"an array of edges has the shape (edges, 2), (edges, 3) or (2, edges), not "
            f"{array.shape}; pass a small adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    array = array.T if is_across else array
    ends = array[:, :2]
    if array.dtype.kind == "f" and np.isfinite(ends).all() and (ends % 1 == 0).all():
        if np.abs(ends).max(initial=0) > 2 ** (np.finfo(ends.dtype).nmant + 1):
            raise CritnodeError("the ids are too large for floats, so some may have been rounded")
        ends = ends.astype(np.int64)  # as numpy.loadtxt gives them
    elif array.dtype.kind == "f" and array.shape[1] == 3 and np.isfinite(ends).all():
        raise CritnodeError("the first two columns of the array should be ids, but have fractions")
    if is_numeric and array.shape[1] == 3 and _starts_with_times(array):
        raise CritnodeError("the first column of the array seems to hold times; pass array[:, 1:]")
    rows = zip(*ends.T.tolist(), *array[:, 2:].T.tolist(), strict=True)
    return _from_edges(rows, build)


def _starts_with_times(array: NDArray[Any]) -> bool:
    rest = array[:, 1:]
    is_late = len(array) > 0 and array[:, 0].min() > max(_EARLIEST_UNIX_TIME, 100.0 * rest.max())
    return bool(is_late and np.isin(rest[:, 0], rest[:, 1]).mean() > 1 / 3)


def _from_edges(edges: Iterable[Any], build: Build) -> Graph:
    position: dict[Hashable, int] = {}
    ends, records = [], []
    for number, edge in enumerate(edges):
        is_sequence = isinstance(edge, Iterable) and not isinstance(edge, str | bytes | Mapping)
        cells = list(edge) if is_sequence else []
        if len(cells) not in (2, 3):
            raise CritnodeError(
                f"edge {number} should be two nodes and perhaps a weight, but is {edge!r}"
            )
        rest = cells[2] if len(cells) == 3 else _NOTHING
        records.append(rest if isinstance(rest, Mapping) else {"weight": rest})
        for end in cells[:2]:
            label = end.item() if isinstance(end, np.generic) else end
            try:
                if label is None or type(label).__name__ == "NAType" or label != label:
                    raise CritnodeError(f"edge {number} lacks an end: {edge!r}")
                ends.append(position.setdefault(label, len(position)))
            except TypeError:
                raise CritnodeError(f"edge {number} has the unhashable end {end!r}") from None
    if not ends:
        raise CritnodeError("there are no edges to make a graph of")
    labels: list[Any] = list(position)
    if all(type(label) is int for label in labels):  # in the order that a file's would have
        rank = {label: node for node, label in enumerate(sorted(labels))}
        ends, labels = [rank[labels[end]] for end in ends], list(rank)
    columns = _columns(records, len(records))
    ids, kinds = _ids(records, "id"), _kinds(records)
    return build.graph(Listing.of(ends[::2], ends[1::2], False, columns, ids, kinds), labels)
