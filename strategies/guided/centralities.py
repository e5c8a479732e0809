"""Guesses at which items matter, from the shape of what is left alone.

Each gives a number from 0 for every node of `problem.graph`, and takes a few passes over it.
Where edges are deleted, that graph has a node in the middle of each edge.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Flags, Reals
from ...engine.effects import deletion_gains
from ...operators.construct.baselines import add_betweenness
from ...problems import CNP

Centrality = Callable[[CNP, Flags, Generator], Reals]

_SOURCES = 24  # of the sampled betweenness
_WALK_LENGTH = 6


def spread(problem: CNP, amounts: Reals | Flags) -> Reals:
    """For each node, the sum over its neighbours; of flags, their number."""
    graph = problem.graph
    sums = np.bincount(graph.neighbours, np.repeat(amounts, graph.degrees), graph.node_count)
    return sums.astype(np.float64, copy=False)


def degree(problem: CNP, deleted: Flags, rng: Generator) -> Reals:
    """Of an edge, the product of its ends' degrees."""
    degrees = spread(problem, ~deleted)
    if "edges" not in problem.variants:
        return degrees
    logs = np.log(degrees + 1)
    logs[problem.items.first :] = 0  # a hub's product over its edges would overflow
    return np.exp(spread(problem, logs))


def walks(problem: CNP, deleted: Flags, rng: Generator) -> Reals:
    """The square of the number of short walks from each, which marks the densest cores."""
    count = problem.value * ~deleted
    for _ in range(_WALK_LENGTH * (2 if "edges" in problem.variants else 1) - 1):
        count = spread(problem, count / (count.max() or 1)) * ~deleted
    return count**2


def cuts(problem: CNP, deleted: Flags, rng: Generator) -> Reals:
    """The connected pairs that each would part, beyond those that any of its component would."""
    state = problem.components(deleted)
    own = problem.value * (state.size[state.component] - problem.value)
    gains: Reals = np.maximum(deletion_gains(state) - 0.9 * own, 0)
    return gains


def betweenness(problem: CNP, deleted: Flags, rng: Generator) -> Reals:
    """The shortest paths through each, from a sample of sources."""
    graph, through = problem.graph, np.zeros(problem.size)
    arcs = np.flatnonzero(~deleted[graph.neighbours])
    offsets, neighbours = np.searchsorted(arcs, graph.offsets), graph.neighbours[arcs]
    offsets.flags.writeable = neighbours.flags.writeable = False  # as a graph's, for numba
    sources = rng.permutation(np.flatnonzero(problem.value * ~deleted))[:_SOURCES]
    add_betweenness(offsets, neighbours, problem.value, sources, through)
    return through
