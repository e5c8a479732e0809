"""The epidemic threshold of a graph."""

from ..engine.arrays import Flags
from ..engine.eigen import largest_eigenvalue
from ..graphs import Graph

_TOLERANCE = 1e-6  # on the residual; the eigenvalue's error is usually near its square


def epidemic_threshold(graph: Graph, deleted: Flags) -> float | None:
    """1 / the largest adjacency eigenvalue, or None where no edge is left and nothing spreads."""
    radius = largest_eigenvalue(graph.to_scipy()[~deleted][:, ~deleted], _TOLERANCE)
    return 1 / radius if radius else None
