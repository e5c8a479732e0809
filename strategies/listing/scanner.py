"""A problem's objective as a listing asks for it, by the quickest exact way that there is."""

from collections.abc import Callable
from functools import cached_property
from math import isclose

import numpy as np

from ...engine.arrays import Counts, Flags, Reals
from ...engine.terms import common_step, pair_terms
from ...framework import Run
from ...framework.flip_states import FromScratch
from ...framework.problem import scored
from ...framework.running import clock
from ...framework.running.run import BudgetSpent
from ...problems import CNP
from ...problems.objectives.shortcuts import Charge, Shortcuts, SizeShortcuts

Items = tuple[int, ...]  # places in a solution, in rising order

# Two figures that are not whole count as equal within the first share of their own size. One that
# comes from a shortcut may be off by the second share of the greatest figure in its sums.
_ROUNDING, _CANCELLATION = 1e-10, 1e-13
_MOST_EXACT = 2**52  # up to here a double holds every half
_FAULT = 1e-7  # of the intact value: an error that is no longer rounding


def shortcuts_of(problem: CNP, charge: Charge = lambda _: None) -> Shortcuts:
    if problem._bound:
        return problem._bound.shortcuts(charge)
    graph, terms, sizes = problem.graph, problem.terms, problem._sizes
    if sizes.is_pairs or sizes.is_largest:
        terms = pair_terms(problem.value)
        return SizeShortcuts(charge, graph, terms, by_largest=sizes.is_largest)
    # The table is exact if it lists every size, and no sum of values is rounded on the way there.
    is_listed = problem._has_whole_sizes and terms.density * common_step(problem.value) > 1 - 1e-9
    is_exact = len(terms.table) and (is_listed or (terms.table == terms.table[0]).all())
    if is_exact and graph is problem._network.items.graph:
        return SizeShortcuts(charge, graph, terms)
    return Shortcuts(charge)


class Scanner:
    """It charges its work to a run, and raises BudgetSpent once `is_over` says so.

    Attributes:
        is_refuted: Whether a value from an author's state has turned out wrong.
    """

    def __init__(self, run: Run, is_over: Callable[[], object]) -> None:
        assert isinstance(run.problem, CNP)
        self.run, self.problem, self._is_over = run, run.problem, is_over
        self.shortcuts = shortcuts_of(run.problem, self.charge)
        self._owed, self._charged_at = 0.0, clock.now()
        self.is_refuted = False
        self._state: FromScratch | None = None
        bound = run.problem._bound
        self._has_state = bool(bound and "state" in bound.capabilities and bound.knows("state"))

    def charge(self, evaluations: float) -> None:
        """Against the clock, it takes the next step to be as long as the last."""
        run, last, self._charged_at = self.run, self._charged_at, clock.now()
        is_late = run.is_timed and run._budget.seconds_left < self._charged_at - last
        whole, self._owed = divmod(self._owed + evaluations, 1)
        if is_late or self._is_over() or run.allowance(int(whole)) < whole:
            raise BudgetSpent
        run.spend(int(whole))

    def solution(self, items: Items) -> Flags:
        solution = np.zeros(self.problem.size, np.bool_)
        solution[list(items)] = True
        return solution

    def value(self, solution: Flags) -> float:
        self.charge(1)
        return scored(self.problem, solution).objective

    def values_after(self, solution: Flags, items: Counts) -> Reals:
        """The objective if each of the kept `items` alone were deleted too."""
        values = self.shortcuts.values_after(solution, items)
        if values is None:
            each = self._by_state if self._has_state else self._by_scoring
            return np.array(each(solution, items.tolist()), np.float64)
        return np.rint(values) if self._is_whole else values

    def offer(self, items: Items, value: float) -> None:
        """Hand the run a set that should have this value."""
        found = self.run.offer(self.solution(items)).objective
        self.is_refuted |= not isclose(found, value, abs_tol=_FAULT * abs(self.intact))

    @cached_property
    def intact(self) -> float:
        """Once this is asked for, the run has a feasible solution."""
        self.charge(1)
        return self.run.offer(self.solution(())).objective

    def slack(self, value: float) -> float:
        """By how much a figure must be below `value` to count as lower."""
        is_whole = isinstance(self.intact, int) and value % 1 == 0 and abs(value) < _MOST_EXACT
        return 0.0 if is_whole else _ROUNDING * abs(value)

    def doubt(self, value: float) -> float:
        """How far off a shortcut may be around `value`; 0 if that is within the slack.

        It is more where `value` is a small remainder of large figures.
        """
        return self._noise if 2 * self._noise > self.slack(value) else 0.0

    @cached_property
    def _noise(self) -> float:
        if type(self.shortcuts) is Shortcuts and not self._has_state:
            return 0.0
        magnitude = max(abs(self.intact), self.shortcuts.magnitude)
        is_exact = isinstance(self.intact, int) and magnitude < _MOST_EXACT
        return 0.0 if is_exact else _CANCELLATION * magnitude

    @property
    def _is_whole(self) -> bool:
        return not self.problem._bound and self.problem._is_whole

    def _by_scoring(self, solution: Flags, items: list[int]) -> list[float]:
        values, trial = [], solution.copy()
        for item in items:
            trial[item] = True
            values.append(self.value(trial))
            trial[item] = False
        return values

    def _by_state(self, solution: Flags, items: list[int]) -> list[float]:
        state = self._state = self._state or self.problem.flip_state(solution)
        state.move_to(solution)
        values, value = [], self.value(solution)
        for item in items:
            self.charge(1)
            values.append(value + state.delta(item))
        return values
