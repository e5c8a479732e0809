"""The epidemic threshold of a graph."""

import numpy as np

from ..engine.arrays import Flags
from ..graphs import Graph

_MOST_NODES_DENSE = 100
_TOLERANCE = 1e-5  # on the residual; the eigenvalue's error is usually near its square


def epidemic_threshold(graph: Graph, deleted: Flags) -> float | None:
    """1 / the largest adjacency eigenvalue, or None where no edge is left and nothing spreads."""
    from scipy.sparse.linalg import eigsh

    matrix = graph.to_scipy()[~deleted][:, ~deleted]
    if not matrix.nnz:
        return None
    if matrix.shape[0] <= _MOST_NODES_DENSE:
        return float(1 / np.linalg.eigvalsh(matrix.toarray())[-1])
    # A positive start cannot miss the leading eigenvector, and a fixed one is repeatable.
    start = np.random.default_rng(0).uniform(0.999, 1, matrix.shape[0])
    [largest] = eigsh(matrix, 1, which="LA", v0=start, tol=_TOLERANCE, return_eigenvectors=False)
    return float(1 / largest)
