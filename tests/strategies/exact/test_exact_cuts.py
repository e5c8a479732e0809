"""Each cut holds for every set of deleted nodes, and cuts off the point that it was made for."""

import networkx as nx
import numpy as np
import pytest

from critnode import CCCNP, CNP, Run, Stop
from critnode.framework.running.monitor import Monitor
from critnode.strategies.exact.cutting import CuttingPlanes
from critnode.strategies.exact.reduction import reduced
from critnode.strategies.exact.rows import Point
from support import random_graph, sizes_without, subsets


def point_of(together, deleted):
    values = np.triu(together, 1) + np.diag(deleted)
    return Point(deleted, np.arange(values.size), values.ravel())


def solutions(graph, core):
    """Every removal that the core allows and that keeps the cap on size, as a point."""
    for gone in subsets(core.nodes[core.deletable].tolist()):
        if max(sizes_without(graph, gone), default=0) <= core.problem.limits.size_cap:
            component = -1 - np.arange(len(graph))
            for number, nodes in enumerate(
                nx.connected_components(graph.subgraph(graph.nodes - gone))
            ):
                component[list(nodes)] = number
            own = component[core.nodes]
            yield point_of(1.0 * (own[:, None] == own), 1.0 * (own < 0))


def least_paths(core, deleted):
    """The lowest u that keeps every path inequality, by networkx."""
    lengths = nx.all_pairs_dijkstra_path_length(
        nx.Graph(core.graph.to_scipy()), weight=lambda _, to, __: deleted[to]
    )
    together = np.zeros((core.size, core.size))
    for one, reached in lengths:
        for other, length in reached.items():
            together[one, other] = max(1 - deleted[one] - length, 0)
    return together


@pytest.mark.parametrize("family", ["paths", "stars", "covers"])
def test_cuts_are_valid_and_violated(family):
    count = 0
    for seed in range(25):
        graph, rng = random_graph(seed, 10), np.random.default_rng(seed)
        problem = CCCNP(graph, 2 + seed % 3) if family == "covers" else CNP(graph, 3)
        core = reduced(problem)
        planes = CuttingPlanes(core, Run(problem, Stop(), rng, 1, Monitor()))
        valid = list(solutions(graph, core))
        for _ in range(3):
            deleted = rng.uniform(0, 0.6, core.size) * core.deletable
            together = least_paths(core, deleted) * (0.9 if family == "paths" else 1)
            point = point_of(together, deleted)
            rows = planes.violated(point)
            assert (rows.violations(point) > 0).all()
            assert all((rows.violations(solution) <= 0).all() for solution in valid)
            count += len(rows.lower)
    assert count > 50
