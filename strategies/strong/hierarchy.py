"""A first cut through a directed network, between its upstream and its downstream nodes."""

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Flags, Nodes, Reals
from ...problems.objectives.strong_pairs import StrongPairs

_SWEEPS = 20


def split_by_rank(objective: StrongPairs, share: float, rng: Generator) -> Flags:
    """Items that close every way back into the upstream `share` of the largest component."""
    network = objective.network
    links, component = network.graph.links, objective.components(np.zeros(network.size, np.bool_))
    is_inside = component == np.bincount(component, minlength=1).argmax()
    inside = np.flatnonzero(is_inside[links.ends].all(axis=1))
    tail, head = links.ends[inside].T
    rank = _ranks(tail, head, links.one_way[inside], len(component)) + 1e-6 * rng.random(
        len(component)
    )
    is_upstream = rank < np.quantile(rank[is_inside], share)
    crosses = is_upstream[tail] != is_upstream[head]
    back = crosses & (is_upstream[head] | ~links.one_way[inside])
    deleted = np.zeros(network.size, np.bool_)
    if network.delete == "nodes":
        tail, head = tail[back], head[back]
        closes = np.bincount(np.append(tail, head), minlength=network.size) * ~network.protected
        deleted[np.where(closes[tail] > closes[head], tail, head)] = True
    else:
        deleted[inside[back] if network.delete == "links" else links.edge[inside[back]]] = True
    return deleted & ~network.protected


def _ranks(tail: Nodes, head: Nodes, one_way: Flags, nodes: int) -> Reals:
    """Trophic levels (MacKay, Johnson and Sansom, 2020), by damped Jacobi sweeps.

    They minimise the sum of (rank[head] - rank[tail] - 1)^2, with 0 for the 1 on two-way links.
    """
    rank, degrees = np.zeros(nodes), np.bincount(np.append(tail, head), minlength=nodes).clip(1)
    for _ in range(_SWEEPS):
        miss = rank[tail] + one_way - rank[head]
        rank += 0.8 * (np.bincount(head, miss, nodes) - np.bincount(tail, miss, nodes)) / degrees
    return rank
