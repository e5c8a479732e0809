"""The smaller problem that is left once only some nodes may still be deleted."""

import copy
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..engine.arrays import Counts, Flags
from ..engine.limits import NO_CAP
from ..engine.meter import steps_to_score
from ..framework import Problem
from ..graphs import Graph
from .deletion import MERGED, DeletionProblem

_KEPT, _DELETED = -2, -1


class Contraction(NamedTuple):
    """Each node of the fine problem has its `place` in the coarse `problem`.

    A node that is left out of it has the place `_KEPT` or `_DELETED`.
    """

    problem: DeletionProblem
    place: Counts

    def lowered(self, solution: Flags) -> Flags:
        coarse = np.zeros(self.problem.size, np.bool_)
        coarse[self.place[solution & (self.place >= 0)]] = True
        return coarse & ~self.problem.protected

    def lifted(self, coarse: Flags) -> Flags:
        fine: Flags = np.append(coarse, [False, True])[self.place]
        return fine


def contracted(
    problem: DeletionProblem, free: Flags, known: Sequence[Flags] = (), gone: Flags | None = None
) -> Contraction:
    """Each connected piece of the nodes that are not `free` becomes one protected node.

    Free nodes with the same neighbours, a piece among them, become one too, unless a `known`
    solution tells them apart. Costs and values add up, so solutions keep their rank, but for the
    pairs among such twins. The free nodes in `gone` are deleted for good, and left out with the
    pieces that only they touch.
    """
    graph, free = problem.graph, free & ~problem.protected
    place = problem.components(free).component.astype(np.int64)
    pieces, nodes = int(place.max(initial=-1)) + 1, np.flatnonzero(free)
    place[nodes] = pieces + np.arange(len(nodes))
    # Every coarse edge has a free end.
    joined = nodes if gone is None else nodes[~gone[nodes]]
    ends = graph.neighbours_of_all(joined)
    arcs = np.repeat(place[joined], graph.degrees[joined]) << 32 | place[ends]
    arcs = arcs if gone is None else arcs[~gone[ends]]
    arcs.sort()
    arcs = arcs[np.diff(arcs, prepend=-1) != 0]
    one, other = arcs >> 32, arcs & 0xFFFFFFFF
    merged = np.arange(pieces + len(nodes))
    if problem.limits.pair_cap == NO_CAP:  # which the pairs among twins would upset
        kind = sum((flags[nodes] << at for at, flags in enumerate(known)), np.zeros_like(nodes))
        merged[pieces:] = pieces + _twins(one - pieces, other, pieces, kind)
    size, is_new = int(merged.max(initial=-1)) + 1, other < one
    coarse = Graph.from_arrays(merged[one[is_new]], merged[other[is_new]], range(size))
    place = merged[place]
    whole = Contraction(problem.merged(coarse, place, np.arange(size) < pieces), place)
    return whole if gone is None else _without(whole, whole.lowered(gone))


def _without(whole: Contraction, gone: Flags) -> Contraction:
    problem = whole.problem
    settled = gone | problem.protected & (problem.graph.degrees == 0)
    rest = problem.without(settled)
    rest.evaluation_share *= steps_to_score(rest.graph) / steps_to_score(problem.graph)
    place = np.where(settled, np.where(gone, _DELETED, _KEPT), np.cumsum(~settled) - 1)
    return Contraction(rest, place[whole.place])


def like_a_contraction(problem: Problem) -> Problem:
    """A stand-in for the contractions of `problem`, to fit parts to before any is made."""
    if problem.variants >= MERGED:
        return problem
    stand_in = copy.copy(problem)
    stand_in.variants = problem.variants | MERGED
    return stand_in


def _twins(node: Counts, neighbour: Counts, pieces: int, kind: Counts) -> Counts:
    """A number for each free node, from 0, that only its twins share."""
    marks = np.random.default_rng(0).integers(2**63, size=pieces + len(kind))
    digest, is_anchored = kind.copy(), np.zeros(len(kind), np.bool_)
    np.add.at(digest, node, marks[neighbour])
    is_anchored[node[neighbour < pieces]] = True
    digest[~is_anchored] = marks[pieces:][~is_anchored] ^ -1
    _, first, group = np.unique(digest, return_index=True, return_inverse=True)
    is_first = np.zeros(len(kind), np.bool_)
    is_first[first] = True
    numbers: Counts = (np.cumsum(is_first) - 1)[first[group]]  # in node order, for the cache
    return numbers
