"""Random networks with random options and objectives, and their figures by networkx alone."""

from collections import defaultdict
from fractions import Fraction
from itertools import combinations
from math import fsum

import networkx as nx
import numpy as np
from scipy.sparse.linalg import eigsh

from critnode import Graph

FUNCTIONS = {
    "square": lambda size: size * size,
    "root": lambda size: size**0.5,  # a split makes it worse
    "band": lambda size: 5 if 2 <= size <= 3 else 0,
}
OF_SIZES = ["pairs", "largest", "components", *FUNCTIONS]
OBJECTIVES = [
    *OF_SIZES, "hops", "spectral-radius", "supply", "strong-pairs", "pairs-within", "efficiency",
    "trips", "expected-pairs", "outbreak",
]  # fmt: skip
DELETED = ["nodes", "edges", "links"]
VALUES = {
    "none": None,
    "whole": lambda rng, n: rng.integers(0, 5, n),
    "quarters": lambda rng, n: rng.integers(1, 9, n) / 4,
    "reals": lambda rng, n: rng.random(n),
    "lopsided": lambda rng, n: np.where(rng.random(n) < 0.2, 1234567, rng.integers(1, 6, n)),
}
FAMILIES = {
    "random": lambda n, seed: nx.gnm_random_graph(n, 3 * n // 2, seed=seed),
    "grid": lambda n, seed: nx.grid_2d_graph(round(n**0.5), round(n**0.5)),
    "clustered": lambda n, seed: nx.powerlaw_cluster_graph(n, 2, 0.8, seed=seed),
    "tree": lambda n, seed: nx.barabasi_albert_graph(n, 1, seed=seed),
    "wheel": lambda n, seed: nx.wheel_graph(n),
}


class Question:
    """A network with parallel and one-way links, what may be deleted in it, and an objective."""

    def __init__(self, rng, objective, delete, nodes, family=None):
        self.name, self.delete, self.rng = objective, delete, rng
        self.family = family or self.pick(list(FAMILIES))
        skeleton = FAMILIES[self.family](nodes, int(rng.integers(2**31)))
        skeleton = nx.convert_node_labels_to_integers(skeleton)
        self.nodes, self.edges = list(skeleton), sorted(map(tuple, map(sorted, skeleton.edges)))
        ends = [*self.edges, *(edge for edge in self.edges if rng.random() < 0.15)]
        ends = [pair[:: self.pick([1, -1])] for pair in ends]
        one_way = rng.random(len(ends)) < self.pick([0, 0.3, 0.8])
        km, works = rng.integers(1, 4, len(ends)) * 1.0, (rng.random(len(ends)) < 0.8) * 1.0
        ids = [f"L{link}" for link in range(len(ends))]
        self.links = dict(zip(ids, zip(ends, one_way, km, works, strict=True), strict=True))
        self.graph = Graph.from_arrays(
            *np.transpose(ends), self.nodes, edge_attributes={"km": km, "works": works},
            directed=one_way, link_ids=ids,
        )  # fmt: skip
        self.items = {"nodes": self.nodes, "edges": self.edges, "links": ids}[delete]
        self._draw_options()
        self._draw_objective()

    def __repr__(self):
        options = [name for name in ("costs", "protect") if name in self.options]
        network = f"{self.family} of {len(self.nodes)}, values {self.values}"
        return f"{self.name} on the {self.delete} of a {network}, {options}"

    def pick(self, choices):
        return choices[self.rng.integers(len(choices))]

    def _draw_options(self):
        rng, self.options = self.rng, {"delete": self.delete}
        self.value, self.cost = [1] * len(self.nodes), dict.fromkeys(self.items, 1)
        is_refused = self.name in ("hops", "spectral-radius", "trips")
        self.values = "none" if is_refused else self.pick(list(VALUES))
        if draw := VALUES[self.values]:
            self.options["values"] = self.value = draw(rng, len(self.nodes)).tolist()
        if rng.random() < 0.4:
            costs = (rng.integers(self.pick([0, 1]), 5, len(self.items)) / 2).tolist()
            self.options["costs"] = self.cost = dict(zip(self.items, costs, strict=True))
        share = self.pick([0, 0, 0.25])
        self.protected = [item for item in self.items if rng.random() < share]
        if self.protected:
            self.options["protect"] = self.protected
        self.free = sorted(set(self.items) - set(self.protected))

    def _draw_objective(self):
        self.sources = self.rng.choice(self.nodes, 2, replace=False).tolist()
        self.distance = int(self.rng.integers(1, 5))
        self.trips = {(s, t): 1 + (s + t) % 3 for s in self.sources for t in self.nodes[:9]}
        parameters = {
            "hops": {"distance": self.distance},
            "supply": {"sources": self.sources},
            "pairs-within": {"distance": self.distance, "lengths": "km"},
            "efficiency": {"lengths": "km"},
            "trips": {"table": self.trips, "lengths": "km"},
            "expected-pairs": {"chance": "works"},
            "outbreak": {"chance": "works", "sources": self.sources},
        }
        name = FUNCTIONS.get(self.name, self.name)
        self.objective = {"name": name, **parameters.get(self.name, {})}

    def spent(self, removed):
        return sum(self.cost[item] for item in removed)

    def sets_within(self, budget, most):
        sets = (some for count in range(most + 1) for some in combinations(self.free, count))
        return (some for some in sets if self.spent(some) <= budget)

    def left(self, removed, *, directed=False, working=False):
        """Each edge or arc has the least `km` of its links."""
        gone, left = set(removed), nx.DiGraph() if directed else nx.Graph()
        left.add_nodes_from(set(self.nodes) - gone)
        for link, ((u, v), one_way, km, works) in self.links.items():
            if gone.isdisjoint([u, v, link, (min(u, v), max(u, v))]) and (works or not working):
                for arc in [(u, v)] if one_way else [(u, v), (v, u)]:
                    left.add_edge(*arc, km=min(km, left.get_edge_data(*arc, {"km": km})["km"]))
        return left

    def sizes(self, removed):
        return [self._worth(some) for some in nx.connected_components(self.left(removed))]

    def pairs(self, removed):
        return self._pairs_in(nx.connected_components(self.left(removed)))

    def measure(self, removed):
        name, value = self.name, self.value
        if name == "pairs":
            return self.pairs(removed)
        if name == "largest":
            return max(self.sizes(removed), default=0)
        if name in OF_SIZES:
            return sum(Fraction(FUNCTIONS.get(name, lambda _: -1)(s)) for s in self.sizes(removed))
        if name == "expected-pairs":
            return self._pairs_in(nx.connected_components(self.left(removed, working=True)))
        if name == "hops":
            near = nx.all_pairs_shortest_path_length(self.left(removed), self.distance)
            return sum(len(found) - 1 for _, found in near) // 2
        if name == "spectral-radius":
            return _radius(self.left(removed))
        left = self.left(removed, directed=True, working=name == "outbreak")
        if name == "strong-pairs":
            return self._pairs_in(nx.strongly_connected_components(left))
        if name in ("supply", "outbreak"):
            kept = set(self.sources) & set(left)
            return self._worth(kept.union(*(nx.descendants(left, source) for source in kept)))
        if name == "trips":
            old = _distances(self.left((), directed=True), self.sources)
            new = _distances(left, set(self.sources) & set(left))
            return fsum(self.trips.get(pair, 0) * old[pair] / km for pair, km in new.items())
        if name == "pairs-within":
            return fsum(value[s] * value[t] / 2 for s, t in _distances(left, left, self.distance))
        found = fsum(value[s] * value[t] / km for (s, t), km in _distances(left, left).items())
        return found / (2 * self._pairs_in([self.nodes]) or 1)

    def _worth(self, nodes):
        return fsum(self.value[node] for node in nodes)

    def _pairs_in(self, components):
        """As a fraction, so that the difference of two figures loses nothing."""
        twice = 0
        for nodes in components:
            counts = defaultdict(int)
            for node in nodes:
                counts[self.value[node]] += 1
            twice += sum(Fraction(value) * count for value, count in counts.items()) ** 2
            twice -= sum(Fraction(value) ** 2 * count for value, count in counts.items())
        return Fraction(twice) / 2


def _distances(left, origins, limit=None):
    found = ((s, nx.single_source_dijkstra_path_length(left, s, limit, "km")) for s in origins)
    return {(s, t): km for s, near in found for t, km in near.items() if s != t}


def _radius(left):
    if not left.number_of_edges():
        return 0
    matrix = nx.to_scipy_sparse_array(left, weight=None, dtype=float)
    if len(left) < 100:
        return np.linalg.eigvalsh(matrix.toarray())[-1]
    return eigsh(matrix, 1, which="LA", v0=np.ones(len(left)))[0][0]
