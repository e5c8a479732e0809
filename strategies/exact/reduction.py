"""A problem as the models see it: the nodes that matter, and what deleting them is worth."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.limits import NO_CAP, has_budget
from ...framework import CritnodeError, Problem, Solution
from ...framework.compiling.kernels import as_int64, inline, kernel
from ...graphs import Graph
from ...problems import CCCNP, CNP, DeletionProblem

_MOST_DECIMALS = 6
_MOST_STEPS = 1e10  # in the sum of all costs; finer steps drown in rounding
_ROUNDING = 1e-12  # relative; above what a sum of doubles loses
_TIE = 1e-9  # relative; sums of costs that have no common step are equal if this close
_LARGEST_CLIQUE_TESTED = 32  # keeps the reduction linear in the edges


@dataclass(frozen=True, eq=False)
class Core:
    """Node i is the problem's `nodes[i]`, with `weight[i] - 1` leaves folded into it.

    A variable is known by a key. With n nodes, key i * n + i is v(i), which is 1 if i is deleted,
    and for i < j, key i * n + j is u(i, j), which is 1 if the two stay connected.
    """

    problem: DeletionProblem
    graph: Graph
    nodes: Counts
    weight: Counts
    deletable: Flags

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def size_cap(self) -> int | None:
        cap = self.problem.limits.size_cap
        return None if cap == NO_CAP else int(min(cap, self.problem.size))

    def key(self, one: Counts | int, other: Counts | int) -> Counts:
        keys: Counts = np.minimum(one, other) * np.int64(self.size) + np.maximum(one, other)
        return keys

    @property
    def node_keys(self) -> Counts:
        return np.arange(self.size) * (self.size + 1)

    def objective(self, keys: Counts) -> tuple[Reals, float]:
        """The coefficients of these variables in what is minimised, and its constant."""
        return self._pairs(keys) if has_budget(self.problem.limits) else (self._costs(keys), 0)

    def limit(self, keys: Counts) -> tuple[Reals, float]:
        """The same for the budget or the cap on all pairs, and the most that their sum may be."""
        limits = self.problem.limits
        if has_budget(limits):
            whole = not (self._cost % 1).any()
            return self._costs(keys), floor(limits.budget) if whole else limits.budget
        if limits.pair_cap == NO_CAP:
            return np.zeros(len(keys)), 0
        coefficients, constant = self._pairs(keys)
        return coefficients, min(limits.pair_cap, self.problem.size**2) - constant

    def spread(self, values: Solution) -> Solution:
        """A value for each of the problem's nodes; the folded leaves get 0."""
        spread = np.zeros(self.problem.size, values.dtype)
        spread[self.nodes] = values
        return spread

    def cutoff(self, best: float) -> float:
        """Where a bound is above this, nothing is better than `best`."""
        return best * (1 + _ROUNDING) - self._step if self._step else best * (1 - _TIE)

    def rounded(self, bound: float) -> float:
        """A bound, raised to the next value that the objective can take."""
        if not self._step:
            return bound
        steps = ceil(bound / self._step * (1 - _ROUNDING))
        return steps * self._step * (1 - _ROUNDING) if self._step % 1 else steps * int(self._step)

    @cached_property
    def _cost(self) -> Reals:
        return np.where(self.deletable, self.problem.cost[self.nodes], 0)

    @cached_property
    def _step(self) -> float:
        """What every value of the objective is a multiple of, or 0."""
        if has_budget(self.problem.limits):
            return 1
        for decimals in range(_MOST_DECIMALS + 1):
            scaled = self.problem.cost[~self.problem.protected] * 10**decimals
            if scaled.sum() < _MOST_STEPS and np.allclose(scaled, scaled.round(), 1e-15, 0):
                return float(np.gcd.reduce(scaled.round().astype(np.int64)) / 10**decimals)
        return 0

    def _costs(self, keys: Counts) -> Reals:
        one, other = np.divmod(keys, self.size)
        return np.where(one == other, self._cost[one], 0)

    def _pairs(self, keys: Counts) -> tuple[Reals, float]:
        one, other = np.divmod(keys, self.size)
        within = self.weight * (self.weight - 1) / 2
        between = self.weight[one] * self.weight[other]
        return np.where(one == other, -within[one], between), float(within.sum())


def modelled(problem: Problem) -> CNP | CCCNP:
    """The problem, if the models describe it. A proof about another would be false."""
    if not isinstance(problem, CNP | CCCNP):
        raise CritnodeError(f"the exact models are of cnp and cc-cnp, not {problem!r:.60}")
    if "sizes" not in problem.capabilities:
        raise CritnodeError(f"no exact model fits {problem.why_it_lacks('sizes')}")
    if others := sorted(problem.variants - {"costs", "protect", "max_total_pairs"}):
        raise CritnodeError(f"no exact model fits {problem.name!r} with {' and '.join(others)}")
    return problem


def unreduced(problem: DeletionProblem) -> Core:
    deletable = ~problem.protected & (problem.cost <= problem.limits.budget)
    ones = np.ones(problem.size, np.int64)
    return Core(problem, problem.graph, np.arange(problem.size), ones, deletable)


def reduced(problem: DeletionProblem) -> Core:
    """Keep the simplicial nodes that some optimum keeps, and fold kept leaves into their stems."""
    graph, deletable = problem.graph, unreduced(problem).deletable
    _keep_simplicial(graph.offsets, graph.neighbours, problem.cost, deletable)
    leaves = np.flatnonzero(~deletable & (graph.degrees == 1))
    stems = graph.neighbours[graph.offsets[leaves]]
    folds = deletable[stems] | (graph.degrees[stems] > 1)
    stays = np.ones(problem.size, np.bool_)
    stays[leaves[folds]] = False
    weight = 1 + np.bincount(stems[folds], minlength=problem.size)
    rest = graph.subgraph(stays) if folds.any() else graph
    return Core(problem, rest, np.flatnonzero(stays), weight[stays], deletable[stays])


def components(graph: Graph) -> list[Counts]:
    """The nodes of each component that has an edge, the smallest component first."""
    from scipy.sparse.csgraph import connected_components

    _, component = connected_components(graph.to_scipy(), connection="strong")
    linked = np.flatnonzero(graph.degrees)
    linked = linked[np.argsort(component[linked], kind="stable")]
    ends = np.flatnonzero(np.diff(component[linked])) + 1
    return sorted(np.split(linked, ends), key=len) if len(linked) else []


@inline
def adjacent(offsets: Counts, neighbours: Nodes, one: int, other: int) -> bool:
    low, high = offsets[one], offsets[one + 1]
    while low < high:
        middle = (low + high) >> 1
        if neighbours[middle] == other:
            return True
        if neighbours[middle] < other:
            low = middle + 1
        else:
            high = middle
    return False


@kernel
def _keep_simplicial(offsets: Counts, neighbours: Nodes, cost: Reals, deletable: Flags) -> None:
    """Keep a node whose neighbours are a clique of deletable nodes that cost no more.

    Deleting a kept neighbour in its place is never worse, and with none kept it is alone.
    No two such nodes are adjacent, so one exchange never undoes another.
    """
    for node in range(len(cost)):
        first, last = offsets[node], offsets[node + 1]
        replaceable = last - first < _LARGEST_CLIQUE_TESTED
        for edge in range(first, last):
            other = as_int64(neighbours[edge])
            replaceable = replaceable and deletable[other] and cost[other] <= cost[node]
            for earlier in range(first, edge if replaceable else first):
                replaceable &= adjacent(offsets, neighbours, other, as_int64(neighbours[earlier]))
        if replaceable:
            deletable[node] = False
