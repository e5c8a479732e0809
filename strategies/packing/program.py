"""The packing program, which HiGHS solves by diving.

It has a variable x(C) from 0 to 1 for each pooled component C. Two components that share a node
or an edge cannot both be left, and a protected node must be in one:

    sum(x(C) for each C that meets Q) <= 1     for each clique Q of a cover of the edges
    sum(x(C) for each C that holds v) == 1     for each protected node v

For CNP it minimises the sum of harm(C) x(C), while the cost of the nodes that are kept is at least
that of all nodes less the budget. For CC-CNP it maximises that cost, within any cap on the harm.
"""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from ...engine.arrays import Flags, Reals
from ...engine.limits import NO_CAP, has_budget
from ...engine.meter import Meter
from ...engine.terms import Terms, as_pairs
from ...framework import Run
from ...problems import DeletionProblem
from ..annealing.pricing import node_price_under
from ..exact.relaxation import quiet_highs
from .generation import Prices

_WHOLE = 1e-6  # a variable this near to 0 or 1 is not fractional
_NEVER_MET = 2.0  # as an upper bound, so that the rows alone have dual values
# A step of a dive fixes these shares of all the fractions, and of those above a half.
_FIXED, _FIXED_LARGE = 0.02, 0.3
_SLICE = 10_000_000  # steps between two looks at the limits: about a tenth of a second
# Under a cap a node is worth this many times the annealer's first price, and the harm breaks the
# ties. That makes the relaxation several times quicker, and leaves room to restore nodes.
_PRICE_FACTOR = 10
_DUAL, _PRIMAL = 1, 4  # HiGHS's simplex strategies
_STEPS_FOR_A_TERM = {_DUAL: 0.25, _PRIMAL: 0.3}  # the work of one of their iterations


class _Linear(NamedTuple):
    """`harm * harm(C) - cost * cost(C)`, as a term of the objective or of the limit."""

    harm: float
    cost: float


class Program:
    """Its work is charged to `run`, in evaluations that take about as long as the annealer's."""

    def __init__(self, run: Run, problem: DeletionProblem, rows_by_node: Any) -> None:
        """The last rows of `rows_by_node` are those of the protected nodes."""
        self._run, self._problem, self._rows_by_node = run, problem, rows_by_node
        self._meter = Meter(run, problem.graph)
        self.terms, self._objective, self._limit, most = _posed(problem)
        count, protected = rows_by_node.shape[1], int(problem.protected.sum())
        lower = np.repeat([-np.inf, 1, -np.inf], [count - protected, protected, 1])
        self._meets = csr_array((0, count))  # the rows of each column
        self._highs = quiet_highs(presolve="off", simplex_scale_strategy=0)
        self._highs.addRows(count + 1, lower, np.append(np.ones(count), most), 0, [0], [], [])

    def add(self, nodes: Any) -> None:
        """Add a variable for each component of a sparse matrix of components by nodes."""
        amounts = np.column_stack([_harm(self.terms, nodes), -(nodes @ self._problem.cost)])
        meets = csr_array(nodes @ self._rows_by_node)
        meets.data[:] = 1
        self._meets = vstack([self._meets, meets], format="csr")
        added = hstack([meets, csr_array((amounts @ self._limit)[:, np.newaxis])], format="csr")
        count = len(amounts)
        self._highs.addCols(
            count, amounts @ self._objective, np.zeros(count), np.full(count, _NEVER_MET),
            added.nnz, added.indptr[:-1], added.indices, added.data,
        )  # fmt: skip

    def relax(self) -> bool:
        """Solve the relaxation. False if that fails or the run ends."""
        return self._solve(_PRIMAL if self._highs.getBasis().valid else _DUAL)

    @property
    def fractions(self) -> Reals:
        """By column, its variable if that is not whole, and else 0."""
        x = np.array(self._highs.getSolution().col_value)
        return np.where((x > _WHOLE) & (x < 1 - _WHOLE), x, 0)

    @property
    def reduced_costs(self) -> Reals:
        return np.array(self._highs.getSolution().col_dual)

    @property
    def prices(self) -> Prices:
        duals = -np.array(self._highs.getSolution().row_dual)
        harm, cost = np.array(self._objective) + duals[-1] * np.array(self._limit)
        return Prices(float(harm), float(cost), duals[:-1])

    def dive(self, noise: float) -> Flags:
        """After `relax`: fix the largest fractions to 1 and solve again, until none is left.

        The components that it gives never conflict. They may break the limit by a little.
        """
        while True:
            x = np.array(self._highs.getSolution().col_value)
            fractions = np.flatnonzero((x > _WHOLE) & (x < 1 - _WHOLE))
            if not len(fractions):
                break
            merit = x[fractions] + noise * self._run.rng.random(len(fractions))
            count = _FIXED * len(fractions) + _FIXED_LARGE * (x[fractions] > 0.5 + _WHOLE).sum()
            ranked = fractions[np.argsort(-merit)][: int(count) + 1]
            self._raise(ranked[_first_come(self._meets[ranked])], 1)
            if not self._solve(_DUAL):
                break
        self._raise(np.arange(len(x)), 0)
        return x > 0.5 + _WHOLE

    def _raise(self, columns: Any, lower: float) -> None:
        count = len(columns)
        self._highs.changeColsBounds(
            count, columns, np.full(count, lower), np.full(count, _NEVER_MET)
        )

    def _solve(self, method: int) -> bool:
        """In slices, so that the limits and Ctrl-C are heeded, and a count repeats."""
        highs = self._highs
        steps = int(_STEPS_FOR_A_TERM[method] * highs.getNumNz()) + 1
        highs.setOptionValue("simplex_strategy", method)
        highs.setOptionValue("simplex_iteration_limit", _SLICE // steps + 50)
        while not self._run.done:
            highs.run()
            iterations = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
            self._meter.charge((iterations + 50) * steps)
            if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kIterationLimit:
                return bool(status == highspy.HighsModelStatus.kOptimal)
        return False


def _first_come(meets: Any) -> Flags:
    """The columns that share no row with an earlier one."""
    _, firsts = np.unique(meets.indices, return_index=True)
    column = np.repeat(np.arange(meets.shape[0]), np.diff(meets.indptr))
    return np.asarray(
        np.bincount(column[firsts], minlength=meets.shape[0]) == np.diff(meets.indptr)
    )


def _posed(problem: DeletionProblem) -> tuple[Terms, _Linear, _Linear, float]:
    """The terms of the harm, the objective, and the limit with its bound, all scaled to near 1."""
    limits, terms, costs = problem.limits, problem.terms, problem.cost[~problem.protected]
    typical_cost = float(np.median(costs[costs > 0])) if costs.any() else 1.0
    if has_budget(limits):
        most = (limits.budget - float(problem.cost.sum())) / typical_cost
        return terms, _Linear(1 / terms.unit, 0), _Linear(0, 1 / typical_cost), most
    if limits.pair_cap == NO_CAP:
        terms = as_pairs(terms)
    size = min(limits.size_cap, terms.value.sum())
    price = _PRICE_FACTOR * max(node_price_under(size, terms) / terms.unit, 1)
    objective = _Linear(1 / terms.unit, price / typical_cost)
    limit = _Linear((limits.pair_cap < NO_CAP) / terms.unit, 0)
    return terms, objective, limit, limits.pair_cap / terms.unit


def _harm(terms: Terms, nodes: Any) -> Reals:
    """What each component adds to the total of `engine/terms.py`."""
    sizes = nodes @ terms.value
    if not len(terms.table):
        return np.asarray((sizes**2 - nodes @ terms.value**2) / 2)
    places = (sizes - terms.least_size) * terms.density
    return np.asarray(np.interp(places, np.arange(len(terms.table)), terms.table) * (sizes > 0))
