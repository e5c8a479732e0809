"""The spectral radius: the largest eigenvalue of the adjacency matrix.

An epidemic dies out if its rate of spreading over its rate of cure is below 1 / radius, so the
lowest radius is the highest epidemic threshold.

With the leading eigenvector x of length 1, the radius is the sum of 2 x(u) x(v) over the edges. To
first order, deleting an edge takes its own term off that sum, and deleting a node v the terms of
its edges, which add up to 2 radius x(v)^2. Those are the gains.
"""

from ...engine.arrays import Flags, Reals
from ...engine.eigen import largest_eigenvalue, leading_eigenpair
from ...framework import register
from .objective import Objective

_TOLERANCE = 1e-6  # on the residual; the eigenvalue's error is usually near its square
_ROUGH_TOLERANCE = 1e-3  # for gains, which need only rank the items


@register("objective", refuses=("values",))
class SpectralRadius(Objective):
    """The largest eigenvalue of the adjacency matrix; 1 over it is the epidemic threshold.

    `weights` names an edge attribute, or a file, that gives the entries of the matrix.
    """

    weights: str | None = None

    item_kinds = ("nodes", "edges")
    proxies = ()  # a dense core that is cut off holds few pairs, but keeps its eigenvalue
    never_rises = uses_threads = True

    def prepare(self) -> None:
        self._ends = self.network.graph.edges().T

    def value(self, deleted: Flags) -> float:
        return largest_eigenvalue(self.network.matrix(deleted, self.weights), _TOLERANCE)

    def gains(self, deleted: Flags) -> Reals:
        matrix = self.network.matrix(deleted, self.weights)
        radius, vector = leading_eigenpair(matrix, _ROUGH_TOLERANCE)
        if self.network.delete == "nodes":
            return 2 * radius * vector**2
        weight = 1 if self.weights is None else self.network.edge_numbers(self.weights)
        gains: Reals = 2 * weight * vector[self._ends[0]] * vector[self._ends[1]]
        return gains
