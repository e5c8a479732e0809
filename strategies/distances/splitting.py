"""Many different answers for pairs, as starts where parting the network does the most harm.

Swaps seldom lead from one large cut to another, while the annealer finds a cut in an instant. Its
best for pairs need not be the best for distances, which also gain by deleting central items. So
each short search may delete only some of the most central, and the true objective picks among them.
"""

from contextlib import suppress
from functools import cached_property
from math import inf
from typing import cast

import numpy as np

from ...engine.arrays import Counts, Flags
from ...engine.greedy import TINY_COST
from ...framework import Operator, Run, Stop
from ...framework.running.run import BudgetSpent
from ...operators.subproblem import search_in
from ...problems import CNP
from ..proxies import _proxy

_SEARCHES, _EVALUATIONS = 4, 1500  # for one start; of each search
_OPEN_SHARES = 0.3, 0.8  # the range of the share of the items that a search may delete


class Splitter:
    def __init__(self, problem: CNP, using: Operator) -> None:
        self._problem, self._using = problem, using
        self._pairs = cast(CNP, _proxy(problem, "pairs"))

    def start(self, run: Run) -> Flags | None:
        """By item, the best of a few such answers; None if the run has no time for one."""
        best, least = None, inf
        with suppress(BudgetSpent):
            for _ in range(_SEARCHES):
                is_spared = self._rank >= run.rng.uniform(*_OPEN_SHARES) * len(self._rank)
                inner = run.child(Stop(), self._pairs._hardened(is_spared))
                search_in(inner, self._using, None, Stop(max_evaluations=_EVALUATIONS))
                if inner.best and (value := run.evaluate(inner.best.solution).objective) < least:
                    best, least = inner.best.solution[self._problem.items.first :], value
        return best

    @cached_property
    def _rank(self) -> Counts:
        """Of each item, by its gain for its cost in the intact network."""
        problem = self._problem
        merit = problem.gains(np.zeros(problem.size, np.bool_)) / (problem.cost + TINY_COST)
        return np.argsort(np.argsort(-merit[problem.items.first :], kind="stable"))
