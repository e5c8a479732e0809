"""Destroy operators. Each deletes more nodes from a large component, for a repair to put back."""

import numpy as np
from numpy.random import Generator

from ..engine.arrays import Counts, Nodes
from ..engine.draws import new_stream
from ..engine.greedy import best_cut
from ..engine.state import delete, flood
from ..framework import Count, Fraction, Solution, register
from ..framework.compiled import lean
from ..problems import CCCNP, CNP, DeletionProblem, State

_destroyer = register("destroy", problems=(CNP, CCCNP), encoding="binary", refuses=("hops",))


@_destroyer
def scatter(
    solution: Solution, problem: DeletionProblem, rng: Generator, *, most: Count = 20
) -> Solution:
    """Delete from 1 to `most` random nodes of a large component."""
    nodes = _large_component(problem.state(solution), rng)
    return _with(solution, rng.permutation(nodes)[: rng.integers(1, most + 1)], problem)


@_destroyer
def ball(
    solution: Solution, problem: DeletionProblem, rng: Generator, *, most: Count = 50
) -> Solution:
    """Delete from 1 to `most` nodes that are nearest to a random node of a large component."""
    nodes = _large_component(problem.state(solution), rng)
    return _with(solution, nodes[: rng.integers(1, most + 1)], problem)


@_destroyer
def split(solution: Solution, problem: DeletionProblem, rng: Generator) -> Solution:
    """Cut a large component in two: delete the border of the half nearest to a random node."""
    nodes = _large_component(problem.state(solution), rng)
    inner = np.zeros(problem.size, dtype=np.bool_)
    inner[nodes[: int(len(nodes) * rng.uniform(0.2, 0.5))]] = True
    touched = problem.graph.neighbours[np.repeat(inner, problem.graph.degrees)]
    return _with(solution, touched[~inner[touched]], problem)


@_destroyer
def best_cuts(
    solution: Solution, problem: DeletionProblem, rng: Generator, *, most: Count = 5
) -> Solution:
    """From 1 to `most` times, delete the node that parts a large component best."""
    state, stream = problem.state(solution), new_stream(rng)
    for _ in range(rng.integers(1, most + 1)):
        root = _weighty_node(state, rng)
        if root >= 0 and (node := best_cut(state, root, np.inf, stream)) >= 0:
            state.delete(node)
    return state.deleted


@_destroyer
def crumble(
    solution: Solution, problem: DeletionProblem, rng: Generator, *, share: Fraction = 0.7
) -> Solution:
    """Delete random nodes until no component is above `share` of the largest."""
    state = problem.state(solution)
    _delete_above(state, int(share * state.size.max()), rng.permutation(problem.size))
    return state.deleted


@lean
def _delete_above(state: State, cap: int, order: Counts) -> None:
    for node in order:
        is_free = not state.deleted[node] and not state.protected[node]
        if is_free and state.size[state.component[node]] > cap:
            delete(state, node)


def _weighty_node(state: State, rng: Generator) -> int:
    """A kept node, with chance in proportion to the size of its component, or -1."""
    weights = np.cumsum(state.size[state.component] * ~state.deleted)
    if not weights[-1]:
        return -1
    return int(np.searchsorted(weights, rng.integers(weights[-1]), side="right"))


def _large_component(state: State, rng: Generator) -> Nodes:
    """The component of a weighty node, from the nearest node to the farthest."""
    root, order = _weighty_node(state, rng), np.empty(len(state.deleted), np.int32)
    return order[: _spread(state, root, order) if root >= 0 else 0]


@lean
def _spread(state: State, root: int, order: Nodes) -> int:
    """This spoils the state's labels."""
    return flood(state.offsets, state.neighbours, state.component, order, root, len(order))


def _with(solution: Solution, nodes: Nodes, problem: DeletionProblem) -> Solution:
    solution[nodes[~problem.protected[nodes]]] = True
    return solution
