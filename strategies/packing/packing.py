"""One packing of a pool: solve the relaxation, generate columns, and dive for solutions."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...engine.meter import Meter
from ...framework import Run, Solution
from ...problems import DeletionProblem
from .columns import Columns, joined
from .generation import STEPS_FOR_A_NODE, Prices, generated
from .program import Program

_SMOOTHING = 0.7  # the weight of the earlier prices; the duals of one basis jump about
_PROMISING = 0.4  # the highest reduced cost of a start, in prices of a unit of cost
_MOST_NODES = 10_000  # in the starts of one generation
_FIRST_NOISE, _LATER_NOISE, _MOST_DIVES = 0.1, 1.0, 6
_QUICK_TO_DIVE = 0.05  # with so few nodes undecided, further dives cost little


class Packing:
    """`columns` grows as columns are generated. Once `is_solved` is false, nothing more is done."""

    def __init__(
        self, run: Run, problem: DeletionProblem, columns: Columns, rows_by_node: Any
    ) -> None:
        self._run, self._problem, self._rows_by_node = run, problem, rows_by_node
        self.columns, self._program = columns, Program(run, problem, rows_by_node)
        self._program.add(columns.nodes)
        self._reduced_costs = np.zeros(len(columns.keys))
        self.undecided = 0.0  # the share of the nodes that the relaxation keeps in fractions
        self._relax()

    def generate(self, evaluations: float) -> None:
        """Add columns of negative reduced cost, for about so many `evaluations`."""
        run, program, smooth = self._run, self._program, None
        end, meter = run.evaluations + evaluations, Meter(run, self._problem.graph)
        while self.is_solved and run.evaluations < end:
            prices = program.prices
            smooth = Prices(*map(_smoothed, smooth or prices, prices))
            starts = self._starts(prices)
            meter.charge(2 * STEPS_FOR_A_NODE * starts.nnz)
            known = len(self.columns.keys)
            for each in (smooth, prices):
                found = generated(
                    starts, self._rows_by_node, each, self._problem, program.terms, run.rng
                )
                self.columns = joined([self.columns, self.columns.like(found)])
            if len(self.columns.keys) == known:
                return
            program.add(self.columns.nodes[known:])
            self._relax()

    def dives(self, evaluations: float) -> Iterator[Solution]:
        """At least one solution if the relaxation is solved, and more within the `evaluations`."""
        end = self._run.evaluations + evaluations
        count = _MOST_DIVES if 0 < self.undecided < _QUICK_TO_DIVE else 1
        for dive in range(count * self.is_solved):
            if dive and (self._run.evaluations >= end or not self._program.relax()):
                return
            chosen = self._program.dive(_LATER_NOISE if dive else _FIRST_NOISE)
            yield self.columns.nodes[chosen].sum(axis=0) == 0

    def best_columns(self, count: int) -> Columns:
        """Those of the lowest reduced costs."""
        return self.columns.where(np.argsort(self._reduced_costs, kind="stable")[:count])

    def _relax(self) -> None:
        self.is_solved = self._program.relax()
        if self.is_solved:
            self._reduced_costs = self._program.reduced_costs
            lengths = np.diff(self.columns.nodes.indptr)
            self.undecided = float(self._program.fractions @ lengths) / self._problem.size

    def _starts(self, prices: Prices) -> Any:
        """A random few of the columns that are nearly as good as those in use."""
        most = _PROMISING * prices.node_price * self._problem.cost.mean()
        order = self._run.rng.permutation(np.flatnonzero(self._reduced_costs <= most))
        lengths = np.diff(self.columns.nodes.indptr)[order]
        return self.columns.nodes[order[np.cumsum(lengths) <= _MOST_NODES]]


def _smoothed(old: Any, new: Any) -> Any:
    return _SMOOTHING * old + (1 - _SMOOTHING) * new
