"""Graphs from what Python programs hold."""

import sys
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..framework import CritnodeError
from .graph import Columns, Graph

_ACCEPTED = "a Graph, a networkx graph, a scipy sparse matrix, edges, a path or a data set's name"
_NOTHING: dict[str, Any] = {}


def converted(graph: Any) -> Graph:
    """A Graph from a networkx graph, a sparse matrix or edges."""
    if isinstance(graph, Graph):
        return graph
    # An object of a library that was never imported cannot exist, so neither is imported here.
    if (nx := sys.modules.get("networkx")) and isinstance(graph, nx.Graph):
        return _from_networkx(graph)
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(graph):
        return _from_sparse(graph)
    if hasattr(graph, "itertuples"):  # a pandas table iterates over its column names
        return _from_edges(graph.itertuples(index=False), *map(str, graph.columns[2:3]))
    if isinstance(graph, np.ndarray):
        return _from_edges(_rows_of(graph))
    if isinstance(graph, Iterable) and not isinstance(graph, bytes | bytearray):
        if isinstance(graph, Mapping) and not type(graph).__module__.startswith("networkx."):
            raise CritnodeError("cannot make a graph of a mapping; pass networkx.Graph(mapping)")
        return _from_edges(graph)
    raise CritnodeError(f"cannot make a graph of {type(graph).__name__}; expected {_ACCEPTED}")


def _from_networkx(graph: Any) -> Graph:
    labels = list(graph)
    position = {label: node for node, label in enumerate(labels)}
    ends = np.fromiter((position[end] for edge in graph.edges() for end in edge), np.int64)
    return Graph.from_arrays(
        ends[::2],
        ends[1::2],
        labels,
        attributes=_columns((values for _, values in graph.nodes(data=True)), len(labels)),
        edge_attributes=_columns((edge[2] for edge in graph.edges(data=True)), len(ends) // 2),
        directed=graph.is_directed(),
    )


def _columns(records: Iterable[Mapping[Any, Any]], count: int) -> Columns:
    """The numbers among the values, by key."""
    columns: dict[str, NDArray[np.float64]] = {}
    for row, record in enumerate(records):
        for key, value in record.items():
            if isinstance(value, int | float | Real):
                if str(key) not in columns:
                    columns[str(key)] = np.full(count, np.nan)
                columns[str(key)][row] = float(value)
    return columns


def _from_sparse(matrix: Any) -> Graph:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise CritnodeError(f"an adjacency matrix must be square, but has the shape {matrix.shape}")
    matrix = matrix.tocsr(copy=True)
    present = matrix != 0
    directed = bool((present != present.T).nnz)
    rows, columns = present.nonzero()
    once = slice(None) if directed else rows <= columns
    one, other, weights = rows[once], columns[once], {}
    if matrix.dtype.kind in "iuf" and len(one):
        matrix = matrix.astype(np.float64)
        both_ways = matrix if directed or not (matrix != matrix.T).nnz else matrix + matrix.T
        weights["weight"] = np.asarray(both_ways[one, other]).ravel()
    labels = range(matrix.shape[0])
    return Graph.from_arrays(one, other, labels, edge_attributes=weights, directed=directed)


def _rows_of(array: NDArray[Any]) -> list[Any]:
    if array.ndim != 2 or array.shape[1] != 2:
        raise CritnodeError(
            f"an array of edges has the shape (edges, 2), not {array.shape}; "
            "pass an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    if array.dtype.kind == "f" and np.isfinite(array).all() and (array % 1 == 0).all():
        array = array.astype(np.int64)  # as numpy.loadtxt gives them
    return list(array.tolist())


def _from_edges(edges: Iterable[Any], third: str = "weight") -> Graph:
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
        records.append(rest if isinstance(rest, Mapping) else {third: rest})
        for end in cells[:2]:
            label = end.item() if isinstance(end, np.generic) else end
            try:
                if label is None or label != label:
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
    return Graph.from_arrays(ends[::2], ends[1::2], labels, edge_attributes=columns)
