"""Ten measures of harm that give only their value, for `objectives.py`.

Each takes a graph and a generator, and gives a function of the deleted nodes and those that must
stay. Those that could reach 0 have 1 added, so that ratios stay finite.
"""

import networkx as nx
import numpy as np
from numba import njit
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components


@njit
def _at_each_distance(offsets, neighbours, deleted, sources, weight, farthest):
    """The weight of the nodes at each distance from a source, summed over the sources."""
    totals, queue = np.zeros(len(deleted) + 1), np.empty(len(deleted), np.int64)
    for source in sources[~deleted[sources]]:
        depth = np.full(len(deleted), -1)
        depth[source], queue[0], head, count = 0, source, 0, 1
        while head < count and depth[queue[head]] < farthest:
            node, head = queue[head], head + 1
            for other in neighbours[offsets[node] : offsets[node + 1]]:
                if depth[other] < 0 and not deleted[other]:
                    depth[other], queue[count], count = depth[node] + 1, other, count + 1
                    totals[depth[other]] += weight[other]
    return totals[1:]


def _by_distance(graph, sources, weight, worth, farthest):
    arrays, worths = (graph.offsets, graph.neighbours), worth(np.arange(graph.node_count) + 1.0)
    return lambda gone: 1 + _at_each_distance(*arrays, gone, sources, weight, farthest) @ worths


def _pairs(graph, arcs, connection):
    matrix = csr_array((np.ones(len(arcs)), arcs.T), shape=(graph.node_count,) * 2)
    sizes = np.bincount(connected_components(matrix, connection=connection)[1])
    return float((sizes * (sizes - 1) / 2).sum())


def _kept(arcs, gone):
    return ~(gone[arcs[:, 0]] | gone[arcs[:, 1]])


def closeness(graph, rng):
    """The sum of 1 / distance from a tenth of the nodes, or 60 of them."""
    n = graph.node_count
    sources = rng.permutation(n)[: min(n // 10, 60)]
    return _by_distance(graph, sources, np.ones(n), np.reciprocal, n), sources


def two_hops(graph, rng):
    n = graph.node_count
    return _by_distance(graph, np.arange(n), np.ones(n), np.ones_like, 2), []


def service(graph, rng):
    """Demand that eight sources reach, the less the farther it is."""
    n = graph.node_count
    sources, demand = rng.permutation(n)[:8], rng.lognormal(0, 1, n)
    return _by_distance(graph, sources, demand, lambda distance: 0.7**distance, n), sources


def triangles(graph, rng):
    cliques = nx.enumerate_all_cliques(nx.Graph(graph.edges().tolist()))
    found = []
    for clique in cliques:
        if len(clique) > 3:
            break
        found += [clique] * (len(clique) == 3)
    corners = np.array(found, np.int64).reshape(-1, 3)
    return lambda gone: 1 + np.count_nonzero(~gone[corners].any(axis=1)), []


def squared_degrees(graph, rng):
    matrix = graph.to_scipy()
    return lambda gone: 1 + float((((matrix @ (1.0 * ~gone)) * ~gone) ** 2).sum()), []


def core(graph, rng):
    """The size of the k-core that holds about two fifths of the intact graph."""
    numbers, matrix = nx.core_number(graph.to_networkx()).values(), graph.to_scipy()
    k = max(2, int(np.quantile(list(numbers), 0.6)))

    def size(gone):
        kept = ~gone
        while (weak := kept & (matrix @ (1.0 * kept) < k)).any():
            kept = kept & ~weak
        return 1 + np.count_nonzero(kept)

    return size, []


def percolated_pairs(graph, rng):
    """The connected pairs in two samples of the edges, at twice the percolation threshold."""
    degrees, edges = graph.degrees, graph.edges()
    chance = min(0.8, 2 * degrees.sum() / (degrees**2 - degrees).sum())
    samples = [edges[rng.random(len(edges)) < chance] for _ in range(2)]
    return lambda gone: 1 + sum(_pairs(graph, e[_kept(e, gone)], "weak") for e in samples), []


def walks(graph, rng):
    """The growth of the number of walks, which nears the spectral radius."""
    matrix = graph.to_scipy()

    def growth(gone):
        count = 1.0 * ~gone
        for _ in range(12):
            count = (matrix @ count) * ~gone
        return float((count**2).sum() ** (1 / 24))

    return growth, []


def hidden_weights(graph, rng):
    """The weight of the edges that are left, of which the search is told nothing."""
    edges = graph.edges()
    weight = rng.lognormal(0, 1.5, len(edges))
    return lambda gone: 1 + float(weight[_kept(edges, gone)].sum()), []


def strong_pairs(graph, rng):
    """The pairs that reach each other, where seven edges in ten are one-way."""
    edges = graph.edges()
    draw = rng.random(len(edges))
    arcs = np.vstack([edges[draw < 0.65], edges[draw > 0.35][:, ::-1]])
    return lambda gone: 1 + _pairs(graph, arcs[_kept(arcs, gone)], "strong"), []


MEASURES = (
    closeness, two_hops, service, triangles, squared_degrees, core, percolated_pairs, walks,
    hidden_weights, strong_pairs,
)  # fmt: skip
