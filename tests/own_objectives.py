"""One objective at each tier, for nodes and for edges, and its value by networkx alone."""

from typing import NamedTuple

import networkx as nx
import numpy as np
from numba import njit

import critnode


def squared_degrees(graph, removed, of_edges=False):
    hidden = ([], [tuple(edge) for edge in removed]) if of_edges else (list(removed), [])
    return sum(degree**2 for _, degree in nx.restricted_view(graph, *hidden).degree)


class ByValue(critnode.Objective):
    def value(self, deleted):
        return int((self.network.matrix(deleted).sum(axis=1) ** 2).sum())


class ByGains(ByValue):
    item_kinds = ("nodes", "edges")

    def gains(self, deleted):
        degrees = self.network.matrix(deleted).sum(axis=1)
        is_of_nodes = self.network.delete == "nodes"
        return degrees**2 if is_of_nodes else degrees[self.network.graph.edges()].sum(axis=1)


class Degrees(NamedTuple):
    offsets: np.ndarray
    neighbours: np.ndarray
    deleted: np.ndarray
    degree: np.ndarray  # kept neighbours

    @njit
    def delta(self, node):
        around = self.neighbours[self.offsets[node] : self.offsets[node + 1]]
        kept = around[~self.deleted[around]]  # a state may allocate
        sign = 1 if self.deleted[node] else -1
        return sign * (self.degree[node] ** 2 + 2 * self.degree[kept].sum()) + len(kept)

    @njit
    def flip(self, node):
        for other in self.neighbours[self.offsets[node] : self.offsets[node + 1]]:
            self.degree[other] += 1 if self.deleted[node] else -1
        self.deleted[node] = not self.deleted[node]


class PythonDegrees:
    def __init__(self, *fields):
        vars(self).update(zip(Degrees._fields, fields, strict=True))

    delta, flip = Degrees.delta.py_func, Degrees.flip.py_func


class ByState(ByValue):
    kind = PythonDegrees

    def state(self, deleted):
        graph = self.network.graph
        degree = (graph.to_scipy() @ ~deleted).astype(np.int64)
        return self.kind(graph.offsets, graph.neighbours, deleted, degree)


class ByCompiledState(ByState):
    kind = Degrees


class EdgeDegrees:
    def __init__(self, network, deleted):
        self.ends, self.deleted = network.graph.edges(), deleted
        self.degree = network.matrix(deleted).sum(axis=1)

    def delta(self, edge):
        return (2 if self.deleted[edge] else -2) * self.degree[self.ends[edge]].sum() + 2

    def flip(self, edge):
        self.degree[self.ends[edge]] += 1 if self.deleted[edge] else -1
        self.deleted[edge] ^= True


class ByStateOfEdges(ByValue):
    item_kinds = ("edges",)

    def state(self, deleted):
        return EdgeDegrees(self.network, deleted)


TIERS = ByValue, ByGains, ByState, ByCompiledState, ByStateOfEdges
