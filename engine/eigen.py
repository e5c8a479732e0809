"""The largest eigenvalue of a sparse symmetric matrix with no negative entry, and its vector.

This is the plain Lanczos recurrence, with no restarts and no second orthogonalisation, which the
largest eigenvalue does not need. It keeps three vectors, and took half the time of scipy's
`eigsh`, or less, on graphs of a few thousand nodes.
"""

from typing import Any

import numpy as np

from ..framework.compiling.kernels import kernel_no_alloc
from .arrays import Reals

_LEAST_STEPS, _GROWTH = 12, 0.2  # between two tests of convergence: a number, or a share of all
_BREAKDOWN = 1e-12  # relative; so short a next vector means that the eigenvalue is exact


def largest_eigenvalue(matrix: Any, tolerance: float) -> float:
    """`matrix` is scipy's CSR. The residual is below that share; the error is near its square."""
    return _converged(matrix, tolerance)[0]


def leading_eigenpair(matrix: Any, tolerance: float) -> tuple[float, Reals]:
    """The same with its vector, of length 1, for which the recurrence runs a second time."""
    value, weights = _converged(matrix, tolerance)
    vectors, terms = _start(matrix), np.empty((2, len(weights)))
    _recur(*_arcs(matrix), vectors, terms, weights, 0.0)
    return value, np.abs(vectors[3])


def _converged(matrix: Any, tolerance: float) -> tuple[float, Reals]:
    """The eigenvalue, and the weight of each Lanczos vector in its eigenvector."""
    from scipy.linalg import eigh_tridiagonal

    if not matrix.data.any():
        return 0.0, np.empty(0)
    arcs, vectors, diagonal, beside = _arcs(matrix), _start(matrix), np.empty(0), np.zeros(1)
    while True:
        count = max(_LEAST_STEPS, int(_GROWTH * len(diagonal)))
        terms = np.empty((2, count))
        made = _recur(*arcs, vectors, terms, np.zeros(count), beside[-1])
        diagonal, beside = np.append(diagonal, terms[0, :made]), np.append(beside, terms[1, :made])
        last = len(diagonal) - 1
        [value], weights = eigh_tridiagonal(
            diagonal, beside[1:-1], select="i", select_range=(last, last), check_finite=False
        )
        if beside[-1] * abs(weights[-1, 0]) <= tolerance * value:
            return float(value), np.ascontiguousarray(weights[:, 0])


def _start(matrix: Any) -> Reals:
    """The rows are the last, the present and the next Lanczos vector, and their weighted sum.

    The rows' sums are positive wherever there is an edge, so they cannot miss the eigenvector.
    """
    vectors = np.zeros((4, matrix.shape[0]))
    sums = matrix @ np.ones(matrix.shape[0])
    if sums.any():
        sums /= sums.max()
        vectors[1] = sums / np.sqrt((sums**2).sum())
    return vectors


def _arcs(matrix: Any) -> tuple[Any, Any, Reals]:
    """A row, a column and a number for each entry. Short rows would make a loop over them slow."""
    rows = np.repeat(np.arange(matrix.shape[0], dtype=np.uint32), np.diff(matrix.indptr))
    return rows, matrix.indices.astype(np.uint32), matrix.data


@kernel_no_alloc
def _recur(
    rows: Any, columns: Any, entries: Reals, vectors: Reals, terms: Reals, weights: Reals,
    beta: float,
) -> int:  # fmt: skip
    """Make a step for each weight, and note its alpha and beta. Returns how many it could make."""
    last, present, following, total = vectors[0], vectors[1], vectors[2], vectors[3]
    for step in range(len(weights)):
        for row in range(len(present)):
            following[row] = -beta * last[row]
            total[row] += weights[step] * present[row]
        for at in range(len(entries)):
            following[columns[at]] += entries[at] * present[rows[at]]
        alpha = squares = 0.0
        for row in range(len(present)):
            alpha += following[row] * present[row]
        for row in range(len(present)):
            following[row] -= alpha * present[row]
            squares += following[row] ** 2
        beta = np.sqrt(squares) if np.sqrt(squares) > _BREAKDOWN * (abs(alpha) + beta) else 0.0
        terms[0, step], terms[1, step] = alpha, beta
        if not beta:
            return step + 1
        for row in range(len(present)):
            last[row], present[row] = present[row], following[row] * (1 / beta)
    return len(weights)
