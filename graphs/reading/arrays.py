"""A file of named arrays: which of them is the network, and what the others say of its nodes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...framework import CritnodeError
from ..conversion import from_array, from_matrix
from ..graph import Graph
from .assembly import two_mode_labels
from .building import builder
from .choice import Fit, Reading, decide
from .content import Content
from .tables.names import find_ends, squashed
from .tables.sheets import named_among

_OF_MATRICES = ("a", "adj", "adjacency", "adjmatrix", "network", "net", "graph", "g", "w", "cij")
_OF_EDGES = ("edges", "edgeindex", "edgelist", "links", "e")
_OF_COUNTS = ("numnodes", "nnodes")
_AS_ENDS = {"s": "source", "t": "target"}
_OF_NAMES = ("names", "labels", "nodename", "nodenames", "nodelabels")
_OF_PLACES = ("coord", "coords", "coordinates", "coor", "xy", "pos")


def graph_among(source: Content, arrays: Mapping[str, Any], first: int) -> Graph:
    """The nodes of a matrix count from `first`. `--sheet` names the array."""
    arrays = _with_pairs(arrays)
    if (wanted := source.options.sheet) is not None:
        name = named_among(source, list(arrays), wanted, "array")
    else:
        readings = [r for n, array in arrays.items() if (r := _reading(n, array, len(arrays) == 1))]
        claim, why = "holds no network", "no array is a square matrix or a list of edges"
        advice = f"it has {', '.join(map(repr, arrays)) or 'none'}"
        name = decide(source, readings or [Reading(Fit.NONE, claim, why, advice)])
    graph = _with_lone_nodes(source, _graph(source, name, arrays[name], first), arrays, first)
    read = {name, *(other for other in arrays if _key(other) in _OF_COUNTS)}
    for other, array in (
        arrays.items() if graph.labels == range(first, first + graph.node_count) else ()
    ):
        if _key(other) in _OF_NAMES and np.shape(array) == (graph.node_count,):
            if isinstance(array[0], str):
                names = [
                    str(text or label) for text, label in zip(array, graph.labels, strict=True)
                ]
                graph, read = replace(graph, names=names), read | {other}
        elif _key(other) in _OF_PLACES and _is_dense(array):
            places = array[:, :2].real.astype(np.float64)
            if places.shape == (graph.node_count, 2):
                graph, read = replace(graph, coordinates=places), read | {other}
    source.note_unread("array", (other for other in arrays if other not in read))
    return graph


def _with_pairs(arrays: Mapping[str, Any]) -> Mapping[str, Any]:
    """Two vectors such as src and dst are one array of edges."""
    vectors = {
        n: a.ravel()
        for n, a in arrays.items()
        if isinstance(a, np.ndarray) and a.size == max(a.shape, default=0)
    }
    ends = find_ends([_AS_ENDS.get(_key(name), name) for name in vectors])
    if not ends or not ends.certain:
        return arrays
    one, other = (list(vectors.values())[place] for place in ends.columns)
    if len(one) != len(other):
        return arrays
    pair = [list(vectors)[place] for place in ends.columns]
    return {"edges": np.column_stack([one, other])} | {
        n: a for n, a in arrays.items() if n not in pair
    }


def _with_lone_nodes(source: Content, graph: Graph, arrays: Mapping[str, Any], first: int) -> Graph:
    counts = [a for n, a in arrays.items() if _key(n) in _OF_COUNTS and np.size(a) == 1]
    if not counts:
        return graph
    given = np.asarray(counts[0]).item()  # MATLAB's numbers are doubles
    count = int(given) if isinstance(given, int | float) and given % 1 == 0 else 0
    source.check_nodes(count)
    ids = [label for label in graph.labels if type(label) is int]
    first = min([first, *ids])  # edges that were saved from Python count from 0 in any file
    if len(ids) < graph.node_count or first < 0 or max(ids, default=first) >= first + count:
        source.note(f"the number of nodes, {given!r:.30}, was left out, as the edges do not fit it")
        return graph
    old = np.full(count, -1)
    old[np.array(graph.labels, np.int64) - first] = np.arange(graph.node_count)
    whole = graph._rearranged(old, range(first, first + count))
    return replace(whole, notes=graph.notes)


def _reading(name: str, array: Any, is_alone: bool) -> Reading[str] | None:
    is_sparse = hasattr(array, "nnz")
    if not (is_sparse or _is_dense(array) or _is_text(array)) or min(array.shape) < 2:
        return None
    height, width = array.shape
    if height == width and (is_sparse or height > 3):
        fit, why = Fit.STRONG if is_sparse else Fit.GOOD, "it is a square matrix"
    elif not is_sparse and (width in (2, 3) or height == 2) and _key(name) not in _OF_PLACES:
        ends = array if height == 2 else array[:, :2]
        if ends.dtype.kind in "fc" and not (
            np.isfinite(ends).all() and (ends == ends.round()).all()
        ):
            return None
        fit, why = Fit.FAIR, "it lists pairs"
    elif is_sparse:
        fit, why = Fit.WEAK, "it is a sparse matrix"
    else:
        return None
    if _key(name) in (_OF_EDGES if fit == Fit.FAIR else _OF_MATRICES):
        fit, why = Fit.SURE, "its name says so"
    is_plain = is_alone or fit == Fit.SURE
    return Reading(
        fit, f"the array {name!r} is the network", why, f"--sheet {name}", name, is_plain
    )


def _graph(source: Content, name: str, array: Any, first: int) -> Graph:
    build = builder(source)
    if hasattr(array, "nnz"):
        height, width = array.shape
        source.check_nodes(height if height == width else height + width)
        if height == width:
            return from_matrix(array, range(first, first + height), build)
        from scipy.sparse import block_array

        labels = two_mode_labels(source, *(range(first, first + size) for size in array.shape))
        return from_matrix(block_array([[None, array], [array.T, None]]), labels, build)
    try:
        graph = from_array(np.asarray(array), first, build)
    except CritnodeError as error:
        if str(error).startswith(source.name):
            raise
        raise source.error(f"in {name!r}, {error}") from None
    source.check_nodes(graph.node_count)
    return graph


def _is_dense(array: Any) -> bool:
    return isinstance(array, np.ndarray) and array.ndim == 2 and array.dtype.kind in "biufc"


def _is_text(array: Any) -> bool:
    return isinstance(array, np.ndarray) and array.shape[1:] == (2,) and array.dtype.kind == "U"


def _key(name: str) -> str:
    return squashed(name.rpartition(".")[2])
