from typing import NamedTuple

import numpy as np
from numba import njit

import critnode


@critnode.register("objective")
class Triangles(critnode.Objective):
    """The triangles that are left."""

    def value(self, deleted):
        matrix = self.network.matrix(deleted)
        return int((matrix * (matrix @ matrix)).sum()) // 6


@critnode.register("objective")
class TrianglesWithGains(Triangles):
    """The same, with the triangles at each node as its gain."""

    def gains(self, deleted):
        matrix = self.network.matrix(deleted)
        return (matrix * (matrix @ matrix)).sum(axis=1) / 2


class Counts(NamedTuple):
    offsets: np.ndarray
    neighbours: np.ndarray
    deleted: np.ndarray
    at: np.ndarray  # by node: the triangles that it makes with kept nodes
    mark: np.ndarray

    @njit
    def delta(self, node):
        return self.at[node] if self.deleted[node] else -self.at[node]

    @njit
    def flip(self, node):
        sign = 1 if self.deleted[node] else -1
        self.deleted[node] = sign < 0
        around = self.neighbours[self.offsets[node] : self.offsets[node + 1]]
        for other in around:
            self.mark[other] = not self.deleted[other]
        for other in around:
            for third in self.neighbours[self.offsets[other] : self.offsets[other + 1]]:
                self.at[other] += sign * self.mark[third]
        for other in around:
            self.mark[other] = False


@critnode.register("objective")
class TrianglesWithState(TrianglesWithGains):
    """The same, with a count for each node that follows every flip."""

    def state(self, deleted):
        graph, left = self.network.graph, self.network.matrix(deleted)
        to_kept = graph.to_scipy() * ~deleted
        at = (to_kept * (to_kept @ left)).sum(axis=1).astype(int) // 2
        return Counts(graph.offsets, graph.neighbours, deleted, at, np.zeros_like(deleted))
