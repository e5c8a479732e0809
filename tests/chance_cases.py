"""Tiny networks with chances, and their exact means as sums over every set of working links."""

import itertools

import networkx as nx
import numpy as np

from critnode import CNP

KINDS = {
    "pairs": {"name": "expected-pairs"},
    "anyone": {"name": "outbreak"},
    "sources": {"name": "outbreak", "sources": [0, 1]},
}


def tiny_problem(seed, kind, delete, directed, budget=2, **options):
    """Six nodes with values, and eight links with chances, of which two are parallel."""
    rng, graph = np.random.default_rng(seed), nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from(range(6))
    pairs = [(0, 2), (0, 2), *nx.gnm_random_graph(6, 6, seed=seed, directed=directed).edges]
    for pair in pairs:
        graph.add_edge(*pair, p=rng.uniform(0.2, 0.9))
    objective, values = KINDS[kind] | {"chance": "p"}, rng.uniform(0.5, 2, 6)
    return CNP(graph, budget, objective=objective, delete=delete, values=values, **options)


def exact_mean(problem, kind, deleted):
    """By the transitive closure of each set of links that may work."""
    network, links = problem._network, problem.network.links
    kept, value, nodes = network.kept_nodes(deleted), network.value, problem.network.node_count
    chances = links.attributes["p"] * network.kept_links(deleted)
    works = np.array(list(itertools.product([False, True], repeat=len(chances))))
    reach = np.tile(np.diag(kept), (len(works), 1, 1))
    for (tail, head), one_way, column in zip(links.ends, links.one_way, works.T, strict=True):
        reach[:, tail, head] |= column
        reach[:, head, tail] |= column & (kind == "pairs" or not one_way)
    for _ in range(nodes):
        reach = reach @ reach | reach
    if kind == "pairs":
        outcomes = (reach @ value @ value - value[kept] @ value[kept]) / 2
    elif kind == "anyone":
        outcomes = (reach @ value).mean(axis=1)
    else:
        outcomes = reach[:, :2].any(axis=1) @ value
    return float(np.where(works, chances, 1 - chances).prod(axis=1) @ outcomes)
