"""A problem as the models see it: the nodes that matter, and what deleting them is worth."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor, inf

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.limits import NO_CAP, has_budget
from ...engine.terms import common_step
from ...framework import CritnodeError, Problem, Solution
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from ...graphs import Graph
from ...problems import CCCNP, CNP, DeletionProblem

_MOST_STEPS = 1e10  # in the sum of all costs; finer steps drown in rounding
_MOST_PAIR_STEPS = 1e11  # the same in the objective, where that is pairs
_ROUNDING = 1e-12  # relative; above what a sum of doubles loses
_TIE = 1e-9  # relative; objectives that have no common step are equal if this close
_LARGEST_CLIQUE_TESTED = 32  # keeps the reduction linear in the edges
_KNOWN = {"costs", "protect", "values", "edges", "links", "max_total_pairs"}  # variants


@dataclass(frozen=True, eq=False)
class Core:
    """Node i is the problem's `nodes[i]`, with any leaves that are folded into it.

    Its `weight` is the sum of their values, and they make `within` pairs among themselves.

    A variable is known by a key. With n nodes, key i * n + i is v(i), which is 1 if i is deleted,
    and for i < j, key i * n + j is u(i, j), which is 1 if the two stay connected.
    """

    problem: DeletionProblem
    graph: Graph
    nodes: Counts
    weight: Reals
    within: Reals
    deletable: Flags

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def has_values(self) -> bool:
        """Whether coefficients may have any magnitude, so that the LP needs them scaled."""
        return "values" in self.problem.variants

    @cached_property
    def size_cap(self) -> float | None:
        """With an allowance for rounding, where sums of values are not exact."""
        cap, total = self.problem.limits.size_cap, float(self.weight.sum())
        is_exact = self.problem._has_whole_sizes and total < 2**52
        return None if cap == NO_CAP else min(cap, total) * (1 + _ROUNDING * (not is_exact))

    @cached_property
    def typical_pair(self) -> float:
        value = self.problem.value
        return float(np.median(value[value > 0])) ** 2 if self.has_values and value.any() else 1.0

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
        coefficients, constant = self._pairs(keys, self.pair_ceiling)
        return coefficients, min(limits.pair_cap, self.weight.sum() ** 2) - constant

    @property
    def pair_ceiling(self) -> float:
        """A term above the cap on all pairs is forbidden whatever its size, so is cut to this."""
        return (2 * self.problem.limits.pair_cap or self.typical_pair) if self.has_values else inf

    def spread(self, values: Solution) -> Solution:
        """A value for each of the problem's nodes; the folded leaves get 0."""
        spread = np.zeros(self.problem.size, values.dtype)
        spread[self.nodes] = values
        return spread

    def cutoff(self, best: float) -> float:
        """Where a bound is above this, nothing is better than `best`."""
        step = self._step_at(best)
        return best * (1 + _ROUNDING) - step if step else best * (1 - _TIE)

    def rounded(self, bound: float) -> float:
        """A bound, raised to the next value that the objective can take."""
        if not (step := self._step_at(bound)):
            return bound
        steps = ceil(bound / step * (1 - _ROUNDING))
        return steps * step * (1 - _ROUNDING) if step % 1 else steps * int(step)

    def _step_at(self, objective: float) -> float:
        return self._step if abs(objective) < _MOST_PAIR_STEPS * self._step else 0

    @cached_property
    def _cost(self) -> Reals:
        return np.where(self.deletable, self.problem.cost[self.nodes], 0)

    @cached_property
    def _step(self) -> float:
        """What every value of the objective is a multiple of, or 0."""
        problem = self.problem
        if has_budget(problem.limits):
            return common_step(problem.value) ** 2
        costs = problem.cost[~problem.protected]
        step = common_step(costs)
        return step if costs.sum() < _MOST_STEPS * step else 0

    def _costs(self, keys: Counts) -> Reals:
        one, other = np.divmod(keys, self.size)
        return np.where(one == other, self._cost[one], 0)

    def _pairs(self, keys: Counts, ceiling: float = inf) -> tuple[Reals, float]:
        one, other = np.divmod(keys, self.size)
        within = np.minimum(self.within, ceiling)
        between = np.minimum(self.weight[one] * self.weight[other], ceiling)
        return np.where(one == other, -within[one], between), float(within.sum())


def is_modelled(problem: Problem) -> bool:
    """Whether the models describe the problem. A proof about another would be false."""
    is_ours = isinstance(problem, CNP | CCCNP) and "sizes" in problem.capabilities
    return is_ours and problem.variants <= _KNOWN


def modelled(problem: Problem) -> CNP | CCCNP:
    """The problem, if the models describe it."""
    if not isinstance(problem, CNP | CCCNP):
        raise CritnodeError(f"the exact models are of cnp and cc-cnp, not {problem!r:.60}")
    if not is_modelled(problem):
        raise CritnodeError(
            f"no model of connected pairs fits {problem.name!r} with {problem._harm_in_words}; "
            "the strategy 'exact' takes other objectives if its `model` is left out"
        )
    return problem


def unreduced(problem: DeletionProblem) -> Core:
    deletable = ~problem.protected & (problem.cost <= problem.limits.budget)
    nodes = np.arange(problem.size)
    return Core(problem, problem.graph, nodes, problem.value, np.zeros(problem.size), deletable)


def reduced(problem: DeletionProblem) -> Core:
    """Keep the simplicial nodes that some optimum keeps, and fold kept leaves into their stems."""
    graph, deletable = problem.graph, unreduced(problem).deletable
    value, cap = problem.value, problem.limits.size_cap
    _keep_simplicial(graph.offsets, graph.neighbours, problem.cost, value, cap, deletable)
    leaves = np.flatnonzero(~deletable & (graph.degrees == 1))
    stems = graph.neighbours[graph.offsets[leaves]]
    folds = deletable[stems] | (graph.degrees[stems] > 1)
    stays = np.ones(problem.size, np.bool_)
    stays[leaves[folds]] = False
    weight, within = value.copy(), np.zeros(problem.size)
    _fold(leaves[folds], stems[folds], weight, within)
    rest = graph.subgraph(stays) if folds.any() else graph
    nodes = np.flatnonzero(stays)
    return Core(problem, rest, nodes, weight[stays], within[stays], deletable[stays])


def components(graph: Graph, also: Flags | bool = False) -> list[Counts]:
    """The nodes of each component that has an edge, or a node of `also`; the smallest first."""
    from scipy.sparse.csgraph import connected_components

    _, component = connected_components(graph.to_scipy(), connection="strong")
    linked = np.flatnonzero((graph.degrees > 0) | also)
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


@kernel_no_alloc
def _fold(leaves: Counts, stems: Nodes, weight: Reals, within: Reals) -> None:
    """Leaf by leaf, as a difference of squares would lose small values beside a huge one."""
    for at in range(len(leaves)):
        within[stems[at]] += weight[stems[at]] * weight[leaves[at]]
        weight[stems[at]] += weight[leaves[at]]


@kernel_no_alloc
def _keep_simplicial(
    offsets: Counts, neighbours: Nodes, cost: Reals, value: Reals, cap: float, deletable: Flags
) -> None:
    """Keep a node whose neighbours are a deletable clique, cost no more and are worth no less.

    Deleting a kept neighbour in its place is never worse, and with none kept it is alone, which
    the `cap` must allow. No two such nodes are adjacent, so one exchange never undoes another.
    """
    for node in range(len(cost)):
        first, last = offsets[node], offsets[node + 1]
        replaceable = last - first < _LARGEST_CLIQUE_TESTED and value[node] <= cap
        for edge in range(first, last):
            other = as_int64(neighbours[edge])
            replaceable = replaceable and deletable[other] and cost[other] <= cost[node]
            replaceable = replaceable and value[other] >= value[node]
            for earlier in range(first, edge if replaceable else first):
                replaceable &= adjacent(offsets, neighbours, other, as_int64(neighbours[earlier]))
        if replaceable:
            deletable[node] = False
