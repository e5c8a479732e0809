"""A pool of components: sets of nodes that some solution has left, or could leave."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from ...engine.arrays import Counts, Reals
from ...framework import Solution
from ...problems import DeletionProblem


class Columns(NamedTuple):
    """Components, as the columns of the packing program."""

    nodes: Any  # a sparse matrix of components by nodes
    keys: Reals  # by component: the sum of its nodes' marks, which tells it from others
    marks: Reals  # by node: a random whole number, small enough that sums are exact

    def where(self, chosen: Counts) -> "Columns":
        return Columns(self.nodes[chosen], self.keys[chosen], self.marks)

    def like(self, nodes: Any) -> "Columns":
        """Other components of the same graph."""
        return Columns(nodes, nodes @ self.marks, self.marks)

    def left_by(self, solution: Solution, problem: DeletionProblem) -> "Columns":
        """The components that `solution` leaves, but for those above the size limit."""
        state = problem.components(solution)
        kept = np.flatnonzero(~solution & (state.size[state.component] <= problem.limits.size_cap))
        ids, row = np.unique(state.component[kept], return_inverse=True)
        return self.like(csr_array((np.ones(len(kept)), (row, kept)), (len(ids), problem.size)))


def no_columns(size: int) -> Columns:
    marks = np.random.default_rng(0).integers(1, 2**53 // (size + 1), size).astype(np.float64)
    return Columns(csr_array((0, size)), np.zeros(0), marks)


def joined(pools: Sequence[Columns]) -> Columns:
    """All their components in order, each once."""
    whole = pools[0].like(vstack([pool.nodes for pool in pools], format="csr"))
    return whole.where(np.sort(np.unique(whole.keys, return_index=True)[1]))
