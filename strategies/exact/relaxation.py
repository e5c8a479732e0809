"""The linear relaxation in HiGHS, which grows and shrinks, and bounds that do not trust it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array, vstack

from ...engine.arrays import Counts, Flags, Reals
from ...engine.limits import has_budget
from ...framework import Run
from .reduction import Core
from .rows import TOLERANCE, Point, Rows

_MOST_TERMS = 1_500_000  # HiGHS cannot be stopped while it sets up, which this keeps short
_IDLE_SOLVES = 8  # a row that was slack so often in a row is dropped; it can be found again
_LARGEST_COST = 1e9  # HiGHS sees none above it, relative to the typical cost
_PAIRS_IN_BEST = 1e6  # with values, at most so many typical pairs make up the best objective
_ROUNDING = 1e-13  # of the sum of the magnitudes in a bound: some 500 units in the last place
_WORK_IN_A_SLICE = 5_000_000  # iterations times rows and columns: a few tenths of a second
_SHORTEST_SLICE = 50
_NO_LIMIT = 2**62
# Steepest edge takes a third of Devex's iterations, but its weights are computed anew after each
# round of cuts, in one step that grows with the square of the rows and cannot be stopped.
_DEVEX, _STEEPEST_EDGE = 1, 2
_MOST_ROWS_STEEPEST = 25_000


class Answer(NamedTuple):
    """No solution within the fixings is below `bound`.

    Against the sign of its reduced cost, a node adds that much to it.
    """

    bound: float
    reduced_costs: Reals


class Relaxation:
    """Every variable lies in [0, 1], and a pair has one only while a row needs it.

    Row 0 is the budget or the cap on all pairs. A simplex iteration counts as an evaluation.
    """

    def __init__(self, core: Core, run: Run) -> None:
        self.core, self._run = core, run
        self.keys = core.node_keys
        self._costs, self._constant = core.objective(self.keys)
        used, most = core.limit(self.keys)
        self._cost_scale = _scale(np.median, self._costs)
        self._limit_scale = _scale(np.max, used)
        if core.has_values and has_budget(core.problem.limits):
            best = run.best.score.objective if run.best else 0
            pair = min(max(core.typical_pair, best / _PAIRS_IN_BEST), best) or core.typical_pair
            self._cost_scale = _near_one(pair)
        elif core.has_values:
            self._limit_scale = _near_one(min(core.pair_ceiling, core.weight.sum() ** 2))
        self._matrix = csr_array(-used[np.newaxis] * self._limit_scale)
        self._lower = np.array([-most * self._limit_scale])
        self._idle = np.zeros(1, np.int64)
        self._least, self._most = np.zeros(core.size), core.deletable.astype(np.float64)

        self._highs = highs = quiet_highs(presolve="off", simplex_scale_strategy=0)
        highs.addVars(core.size, self._least, self._most)
        highs.changeColsCost(core.size, np.arange(core.size), self._seen(self._costs))
        self._pass_rows(self._matrix, self._lower)

    @property
    def is_full(self) -> bool:
        return bool(self._matrix.nnz > _MOST_TERMS + self.core.size)

    @property
    def is_solved(self) -> bool:
        """Whether HiGHS takes its last point for the optimum, so that this keeps all rows."""
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    @property
    def cuts(self) -> Rows:
        rows = self._matrix[1:]
        return Rows(np.diff(rows.indptr), self.keys[rows.indices], rows.data, self._lower[1:])

    def fix(self, deleted: Flags, free: Flags) -> None:
        least, most = deleted.astype(np.float64), (deleted | free).astype(np.float64)
        changed = np.flatnonzero((least != self._least) | (most != self._most))
        self._highs.changeColsBounds(len(changed), changed, least[changed], most[changed])
        self._least, self._most = least, most

    def add(self, rows: Rows) -> None:
        self._add_pairs(np.setdiff1d(rows.keys, self.keys))
        order = np.argsort(self.keys, kind="stable")
        columns = order[np.searchsorted(self.keys, rows.keys, sorter=order)]
        starts = np.append(rows.starts, len(columns))
        added = csr_array((rows.values.copy(), columns, starts), (len(rows.lower), len(self.keys)))
        added.sum_duplicates()
        self._pass_rows(added, rows.lower)
        self._matrix = vstack([self._matrix, added], format="csr")
        self._lower = np.append(self._lower, rows.lower)
        self._idle = np.append(self._idle, np.zeros(len(rows.lower), np.int64))

    def solve(self, cutoff: float, iterations: int = _NO_LIMIT) -> Answer:
        """Solve until the bound is above `cutoff`, or the iterations or the run's budget end."""
        highs = self._highs
        margin = TOLERANCE * (1 + abs(cutoff) * self._cost_scale)
        highs.setOptionValue(
            "objective_bound", (cutoff - self._constant) * self._cost_scale + margin
        )
        pricing = _STEEPEST_EDGE if len(self._lower) <= _MOST_ROWS_STEEPEST else _DEVEX
        highs.setOptionValue("simplex_dual_edge_weight_strategy", pricing)
        self._iterate(iterations)
        duals = _numbers(highs.getSolution().row_dual, len(self._lower))
        return self._answer(np.maximum(duals, 0) / self._cost_scale)

    def point(self) -> Point:
        """Where the last solve ended. The rows that are slack there grow older."""
        values = _numbers(self._highs.getSolution().col_value, len(self.keys)).clip(0, 1)
        slack = self._matrix @ values > self._lower + TOLERANCE
        self._idle = np.where(slack, self._idle + 1, 0)
        order = np.argsort(self.keys, kind="stable")
        return Point(values[: self.core.size], self.keys[order], values[order])

    def prune(self) -> None:
        """Drop the idle rows, once they are many, and the pairs that no row needs then."""
        stays = self._idle < _IDLE_SOLVES
        stays[0] = True
        if stays.mean() > 0.9:
            return
        self._highs.deleteRows(int((~stays).sum()), np.flatnonzero(~stays))
        matrix, self._lower, self._idle = self._matrix[stays], self._lower[stays], self._idle[stays]
        needed = np.arange(len(self.keys)) < self.core.size
        needed[matrix.indices[matrix.indptr[1] :]] = True
        self._highs.deleteCols(int((~needed).sum()), np.flatnonzero(~needed))
        self._matrix = matrix[:, needed]
        self.keys, self._costs = self.keys[needed], self._costs[needed]

    def _iterate(self, iterations: int) -> None:
        """In slices, not with HiGHS's callback, which would swallow an exception such as Ctrl-C."""
        highs, run = self._highs, self._run
        at_once = max(_WORK_IN_A_SLICE // sum(self._matrix.shape), _SHORTEST_SLICE)
        while iterations > 0:
            highs.setOptionValue("simplex_iteration_limit", run.allowance(min(at_once, iterations)))
            highs.run()
            run.spend(max(highs.getInfoValue("simplex_iteration_count")[1], 1))
            iterations -= at_once
            if run.done or highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                return

    def _answer(self, duals: Reals) -> Answer:
        """Weak duality holds for any multipliers from 0, however HiGHS came by them."""
        size, matrix = self.core.size, self._matrix
        reduced = self._costs - duals @ matrix
        of_nodes = reduced[:size]
        terms = np.where(of_nodes > 0, self._least, self._most) * of_nodes
        of_pairs = np.minimum(reduced[size:], 0).sum()
        bound = self._constant + (duals * self._lower).sum() + terms.sum() + of_pairs
        magnitude = (
            self._constant
            + (duals * abs(self._lower)).sum()
            + abs(np.repeat(duals, np.diff(matrix.indptr)) * matrix.data).sum()
            + abs(terms).sum()
        )
        return Answer(float(bound - _ROUNDING * magnitude), of_nodes * (1 - _ROUNDING))

    def _add_pairs(self, keys: Counts) -> None:
        costs, count = self.core.objective(keys)[0], len(keys)
        used = -self.core.limit(keys)[0] * self._limit_scale
        entering = np.flatnonzero(used)
        starts = np.searchsorted(entering, np.arange(count))
        self._highs.addCols(
            count, self._seen(costs), np.zeros(count), np.ones(count),
            len(entering), starts, np.zeros_like(entering), used[entering],
        )  # fmt: skip
        shape = (len(self._lower), len(self.keys) + count)
        self._matrix.resize(shape)
        if len(entering):
            places = np.zeros_like(entering), len(self.keys) + entering
            self._matrix += csr_array((used[entering], places), shape)
        self.keys, self._costs = np.append(self.keys, keys), np.append(self._costs, costs)

    def _pass_rows(self, rows: Any, lower: Reals) -> None:
        upper = np.full(len(lower), np.inf)
        self._highs.addRows(
            len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data
        )

    def _seen(self, costs: Reals) -> Reals:
        return np.clip(costs * self._cost_scale, -_LARGEST_COST, _LARGEST_COST)


def quiet_highs(**options: Any) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refuses the option {name} = {value!r}")
    return highs


def _scale(typical: Callable[[Reals], Any], values: Reals) -> float:
    positive = values[values > 0]
    return _near_one(typical(positive)) if len(positive) else 1.0


def _near_one(amount: float) -> float:
    """The power of two that brings it near 1, and so rounds nothing."""
    return float(np.ldexp(2.0, -np.frexp(amount)[1]))


def _numbers(given: list[float], count: int) -> Reals:
    """What HiGHS gave, or zeros where it failed."""
    numbers = np.fromiter(given, np.float64, len(given))
    return numbers if len(numbers) == count and np.isfinite(numbers).all() else np.zeros(count)
