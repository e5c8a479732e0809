"""Small random questions of supply, with answers by networkx and brute force."""

import itertools
from dataclasses import replace

import networkx as nx
import numpy as np

from critnode import CNP, Graph
from critnode.graphs.links import Links


class Case:
    """A multigraph, in which no link, some or all are one-way, with a random question."""

    def __init__(self, seed, delete, has_capacities, nodes=8, links=12):
        rng = np.random.default_rng(seed)
        self.delete, self.nodes = delete, nodes
        ends = np.array([rng.choice(nodes, 2, replace=False) for _ in range(links)])
        one_way = rng.random(links) < (0, 0.4, 1)[seed % 3]
        simple = Graph.from_arrays(*ends.T, range(nodes))
        edges = [tuple(edge) for edge in simple.edges().tolist()]
        edge = np.array([edges.index(tuple(sorted(pair))) for pair in ends.tolist()])
        self.graph = replace(simple, _links=Links(ends.astype(np.int32), one_way, edge))
        self.links = list(zip(*ends.T.tolist(), one_way, edge, strict=True))
        self.size = {"nodes": nodes, "edges": len(edges), "links": links}[delete]
        self.values = rng.integers(0, 9, nodes) * (rng.random(nodes) < 0.8) / (1, 7)[seed % 2]
        self.roots = rng.choice(nodes, 2 + has_capacities, replace=False).tolist()
        self.capacities = rng.integers(0, 16, 3).tolist() if has_capacities else None
        self.key = "sinks" if rng.random() < 0.3 else "sources"
        self.costs = rng.integers(0, 5, self.size) / 2 if rng.random() < 0.5 else None
        self.protected = rng.random(self.size) < rng.choice([0, 0.3])
        self.budget = int(rng.integers(1, 4))

    def problem(self):
        objective = {"name": "supply", self.key: self.roots, "capacities": self.capacities}
        options = {"values": self.values, "costs": self.costs, "protect": self.protected.tolist()}
        return CNP(self.graph, self.budget, objective=objective, delete=self.delete, **options)

    def served(self, items):
        gone = set(items) if self.delete == "nodes" else set()
        left = nx.DiGraph()
        left.add_nodes_from(["in", "out", *(set(range(self.nodes)) - gone)])
        for link, (u, v, one_way, edge) in enumerate(self.links):
            is_cut = {"nodes": False, "edges": edge in items, "links": link in items}[self.delete]
            if not is_cut and gone.isdisjoint((u, v)):
                left.add_edges_from([(u, v)] if one_way else [(u, v), (v, u)])
        left = left.reverse() if self.key == "sinks" else left
        if self.capacities is None:
            left.add_edges_from(("in", root) for root in self.roots if root not in gone)
            return sum(self.values[node] for node in nx.descendants(left, "in"))
        for root, capacity in zip(self.roots, self.capacities, strict=True):
            left.add_edge("in", root, capacity=capacity * (root not in gone))
        for node in set(range(self.nodes)) - gone:
            left.add_edge(node, "out", capacity=self.values[node])
        return nx.maximum_flow_value(left, "in", "out", flow_func=nx.flow.edmonds_karp)

    def fullest_sets(self):
        """The sets within the budget to which no item can be added."""
        costs = np.ones(self.size) if self.costs is None else self.costs
        free = np.flatnonzero(~self.protected).tolist()
        for count in range(len(free) + 1):
            for items in itertools.combinations(free, count):
                left = self.budget - sum(costs[item] for item in items)
                if left >= 0 and all(costs[item] > left for item in free if item not in items):
                    yield items


def solution_with(problem, items):
    solution = np.zeros(problem.size, bool)
    solution[problem.items.first + np.array(items, int)] = True
    return solution
