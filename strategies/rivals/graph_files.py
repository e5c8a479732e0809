"""A graph and lists of numbers, as text in the formats that solvers read."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...graphs import Graph

_AT_A_TIME = 100_000  # lines, so that a huge graph is never in memory as text


class GraphFormat(NamedTuple):
    """`first` is the number of the first node. `lists_edges` says that an edge has its own line."""

    text: Callable[[Graph], Iterator[str]]
    suffix: str
    first: int
    lists_edges: bool


def edge_list(graph: Graph) -> Iterator[str]:
    """`u v` for each edge, with u < v, and no header."""
    return _pairs("%d %d\n", graph.edges())


def dimacs(graph: Graph) -> Iterator[str]:
    """`p edge nodes edges`, then `e u v` for each edge."""
    yield f"p edge {graph.node_count} {graph.edge_count}\n"
    yield from _pairs("e %d %d\n", graph.edges() + 1)


def metis(graph: Graph) -> Iterator[str]:
    """`nodes edges`, then a line of neighbours for each node."""
    yield f"{graph.node_count} {graph.edge_count}\n"
    for neighbours in _neighbours(graph, 1):
        yield " ".join(map(str, neighbours)) + "\n"


def adjacency_list(graph: Graph) -> Iterator[str]:
    """`nodes`, then `u: v w` for each node. As in the standard cases, a blank ends each line."""
    yield f"{graph.node_count} \n"
    for node, neighbours in enumerate(_neighbours(graph, 0)):
        yield " ".join([f"{node}:", *map(str, neighbours), "\n"])


GRAPH_FORMATS = {
    "edges": GraphFormat(edge_list, ".txt", 0, lists_edges=True),
    "adjacency": GraphFormat(adjacency_list, ".txt", 0, lists_edges=False),
    "metis": GraphFormat(metis, ".graph", 1, lists_edges=False),
    "dimacs": GraphFormat(dimacs, ".dimacs", 1, lists_edges=True),
}


def column(numbers: NDArray[Any]) -> Iterator[str]:
    """A number on each line."""
    for at in range(0, len(numbers), _AT_A_TIME):
        yield "".join(f"{as_text(number)}\n" for number in numbers[at : at + _AT_A_TIME].tolist())


def as_text(number: float) -> str:
    """Exact, and with no decimal point if it is whole, so that it can be read as an integer."""
    return str(int(number)) if float(number).is_integer() else repr(float(number))


def _pairs(line: str, edges: NDArray[np.int64]) -> Iterator[str]:
    for at in range(0, len(edges), _AT_A_TIME):
        some = edges[at : at + _AT_A_TIME]
        yield line * len(some) % tuple(some.ravel().tolist())


def _neighbours(graph: Graph, first: int) -> Iterator[list[int]]:
    for at in range(0, graph.node_count, _AT_A_TIME):
        offsets = graph.offsets[at : at + _AT_A_TIME + 1]
        neighbours = (graph.neighbours[offsets[0] : offsets[-1]] + first).tolist()
        ends = (offsets - offsets[0]).tolist()
        yield from map(neighbours.__getitem__, map(slice, ends, ends[1:]))
