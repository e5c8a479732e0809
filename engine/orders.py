"""Removal orders, read backwards: nodes come back one by one into a union-find forest.

An order here lists every node, and those that are never removed come last.
"""

from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from ..graphs import Graph
from .arrays import Counts, Nodes, Reals
from .spans import of_spans
from .terms import Terms, own_term, term

ABSENT = -1


@of_spans
class Forest(NamedTuple):
    """A union-find forest of the nodes that are back. The others have the leader ABSENT."""

    offsets: Counts
    neighbours: Nodes
    terms: Terms
    leader: Nodes
    size: Reals  # by leader
    latest: Nodes  # by leader: the member that came back last


@of_spans
class Course(NamedTuple):
    """What an order does. `largest[t]` and `total[t]` are left after t removals."""

    largest: Reals
    total: Reals  # of the terms
    reach: Reals  # by node: the size of its component just before it is removed
    parent: Nodes  # by node: the last removal that changed that component, or ABSENT


def new_forest(graph: Graph, terms: Terms) -> Forest:
    n = graph.node_count
    leader = np.full(n, ABSENT, np.int32)
    return Forest(
        graph.offsets, graph.neighbours, terms, leader, np.empty(n), np.empty_like(leader)
    )


def course_of(graph: Graph, terms: Terms, order: Counts) -> Course:
    """What `order` leaves after each removal, in near-linear time."""
    n = graph.node_count
    course = Course(np.zeros(n + 1), np.zeros(n + 1), np.empty(n), np.full(n, ABSENT, np.int32))
    _retrace(new_forest(graph, terms), order, course)
    return course


@kernel_no_alloc
def _retrace(forest: Forest, order: Counts, course: Course) -> None:
    for turn in range(len(order) - 1, -1, -1):
        node = order[turn]
        delta = bring_back(forest, node, course.parent)
        size = course.reach[node] = forest.size[leader_of(forest, node)]
        course.largest[turn] = max(course.largest[turn + 1], size)
        course.total[turn] = course.total[turn + 1] + delta


@inline
def bring_back(forest: Forest, node: int, parent: Nodes) -> float:
    """Add `node` to the forest, and return the delta of the sum of the terms.

    In `parent`, it becomes the parent of the latest member of each component that it joins.
    """
    size = forest.terms.value[node]
    home, replaced, new_pairs = node, own_term(forest.terms, size), 0.0
    forest.leader[node], forest.size[node] = node, size
    for edge in range(forest.offsets[node], forest.offsets[node + 1]):
        if forest.leader[forest.neighbours[edge]] != ABSENT:
            other = leader_of(forest, as_int64(forest.neighbours[edge]))
            if other != home:
                parent[forest.latest[other]] = node
                replaced += term(forest.terms, forest.size[other])
                new_pairs += size * forest.size[other]
                size += forest.size[other]
                if forest.size[other] >= forest.size[home]:
                    home, other = other, home
                forest.leader[other], forest.size[home] = home, size
    forest.latest[home] = node
    # The difference of two squares would lose the pairs of a small value beside a large one.
    return term(forest.terms, size) - replaced if len(forest.terms.table) else new_pairs


@inline
def leader_of(forest: Forest, node: int) -> int:
    while forest.leader[node] != node:
        forest.leader[node] = forest.leader[forest.leader[node]]
        node = as_int64(forest.leader[node])
    return node
