"""Small problems in every combination of variants, and their figures by networkx alone."""

from functools import cached_property

import networkx as nx
import numpy as np

from critnode import CCCNP, CNP

FUNCTIONS = {
    "cube": lambda size: size**3,
    "root": lambda size: size**0.5,  # a split makes it worse
    "band": lambda size: 5 if 2 <= size <= 3 else 0,  # and so may a deletion that splits nothing
}
OBJECTIVES = ["pairs", "largest", "components", *FUNCTIONS]
VARIANTS = [
    "",
    "whole",
    "fractional costs",
    "edges",
    "edges fractional protect",
    "edges whole costs",
    "whole costs protect",
]


class Case:
    def __init__(self, seed, variants, objective="pairs", nodes=7):
        rng, self.objective = np.random.default_rng(seed), objective
        self.graph = nx.gnm_random_graph(nodes, int(rng.integers(nodes - 2, nodes + 4)), seed=seed)
        self.is_of_edges = "edges" in variants
        self.items = sorted(self.graph.edges if self.is_of_edges else self.graph)
        self.value = [1] * nodes
        self.cost, self.protected = dict.fromkeys(self.items, 1), []
        self.options = {"delete": "edges"} if self.is_of_edges else {}
        if "whole" in variants or "fractional" in variants:
            step = 1 if "whole" in variants else 0.25
            self.options["values"] = self.value = (rng.integers(0, 5, nodes) * step).tolist()
        if "costs" in variants:
            costs = (rng.integers(1, 5, len(self.items)) / 2).tolist()
            self.options["costs"] = self.cost = dict(zip(self.items, costs, strict=True))
        if "protect" in variants:
            self.options["protect"] = self.protected = [self.items[seed % len(self.items)]]

    def cnp(self, budget):
        objective = FUNCTIONS.get(self.objective, self.objective)
        return CNP(self.graph, budget, objective=objective, **self.options)

    def cc_cnp(self):
        return CCCNP(self.graph, self.max_size, **self.options)

    @cached_property
    def max_size(self):
        """A limit that can be met."""
        free = set(self.items) - set(self.protected)
        return max(*self.sizes(free), 2 * max(self.value), 1)

    def components(self, removed):
        hidden = ([], list(removed)) if self.is_of_edges else (list(removed), [])
        return list(nx.connected_components(nx.restricted_view(self.graph, *hidden)))

    def sizes(self, removed):
        return [sum(self.value[node] for node in nodes) for nodes in self.components(removed)]

    def spent(self, removed):
        return sum(self.cost[item] for item in removed)

    def measure(self, removed):
        if self.objective == "pairs":
            pairs = ((u, v) for nodes in self.components(removed) for u in nodes for v in nodes)
            return sum(self.value[u] * self.value[v] for u, v in pairs if u < v)
        sizes = self.sizes(removed)
        if self.objective == "largest":
            return max(sizes, default=0)
        return sum(map(FUNCTIONS.get(self.objective, lambda size: -1), sizes))
