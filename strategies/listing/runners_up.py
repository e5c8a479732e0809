"""The worst cases for `solve(top=N)`: by listing if the limits allow, and else around a search."""

import threading
from bisect import insort
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import isclose
from typing import Any

import numpy as np

from ...framework import Member, Problem, Run, Score, Solution
from ...framework.problem import scored
from ...framework.runners_up import RunnersUp, Top
from ...framework.running.default_limits import finite_run
from ...framework.running.run import BudgetSpent
from ...problems import CNP
from .effort import applies, can_prove, evaluation_seconds
from .proof import list_if_cheap
from .ranking import Case, Ranking
from .scanner import Items, Scanner
from .swaps import Swaps

_LEAST_FOR_SEARCH, _MOST_FOR_SEARCH = 0.5, 0.8  # of what a listing has left; swaps have the rest
_SCORINGS_FOR_A_CASE = 4  # about: to find it, and to look for its idle items
_MOST_MET = 200  # of the sets that the search scores, which are starts for the swaps
_DEFAULT_EVALUATIONS = 20_000  # for the swaps, where nothing limits the run


class WorstCases(RunnersUp):
    def __init__(self, run: Run, count: int) -> None:
        super().__init__(run, count)
        self._cases: list[Case] = []
        self._is_listed = False
        self._met: list[Case] = []  # the best sets that the search has scored
        self._lock = threading.Lock()

    @staticmethod
    def serves(problem: Problem) -> bool:
        return applies(problem)

    def around(self, search: Callable[[Run], str]) -> str:
        run = self.run
        self._cases, self._is_listed = list_if_cheap(run, self.count)
        if self._is_listed:
            run._monitor.explanation = "every set within the budget was listed or ruled out"
            return "optimal" if can_prove(run.problem) else "finished"
        intact = scored(run.problem, np.zeros(run.problem.size, np.bool_)).objective
        run._budget.note_gain()  # each stage has the whole of a stagnation rule
        run._monitor.on_scored = self._note
        stopped_by = run.stopped_by if run.best else None
        stopped_by = stopped_by or search(run.child(run.share(self._search_share())))
        run._monitor.on_scored = None
        run._budget.note_gain()
        self._swap(intact)
        return "interrupt" if run._monitor.interrupted else run._goal_reached() or stopped_by

    def top(self, best: Member, posed: Problem) -> Top:
        run, problem, cases = self.run, self.run.problem, self._cases
        assert isinstance(problem, CNP)
        first = _case_of(best.solution, best.score)
        # The run keeps the first of equal solutions, and that may have idle items.
        if (items := cases[0].items if cases else ()) != first.items:
            with suppress(BudgetSpent):
                trimmed = _member(problem, items)
                if trimmed.score <= best.score or isclose(trimmed.score.objective, first.objective):
                    best, first = trimmed, Case(trimmed.score.objective, items)
        others = [case for case in cases if case.items != first.items][: self.count - 1]
        if posed is not problem:
            members = (_member(posed, case.items) for case in (first, *others))
            first, *others = sorted(_case_of(each.solution, each.score) for each in members)
            best = _member(posed, first.items)
        all_tie = sum(case.objective == first.objective for case in others) == self.count - 1
        is_proven = self._is_listed or (all_tie and run._goal_reached() == "optimal")
        return Top(best, is_proven and can_prove(problem), partial(_rows, problem, first, others))

    def _note(self, solution: Solution, score: Score) -> None:
        """Ties go by the items, so that the order in which threads report does not matter."""
        with self._lock:
            met, most = self._met, min(self.count, _MOST_MET)
            if score.feasible and (len(met) < most or score.objective <= met[-1].objective):
                case = _case_of(solution, score)
                if case not in met:
                    insort(met, case)
                    del met[most:]

    def _swap(self, intact: float) -> None:
        run = finite_run(self.run, _DEFAULT_EVALUATIONS)
        scanner, known = Scanner(run, run._limit_met), self._met
        scanner.intact = intact  # after Ctrl-C there is no time to score it
        ranking = Ranking(scanner, self.count, self._cases)
        swaps, self._cases = Swaps(ranking), ranking.cases
        with suppress(BudgetSpent):
            with suppress(BudgetSpent):  # the best set's neighbours tend to beat the earlier bests
                for case in known[:1]:
                    swaps.add(case.items, case.objective)
                swaps.descend(until_full=True)
            for case in known[1:]:
                swaps.add(case.items, case.objective)
            swaps.descend()
            swaps.widen()

    def _search_share(self) -> float:
        """Less where scoring is so slow that the swaps would not fill the list."""
        run, left = self.run, self.run.share(1)
        assert isinstance(run.problem, CNP)
        if not left.time_limit or not run.is_timed:
            return _MOST_FOR_SEARCH
        needed = _SCORINGS_FOR_A_CASE * self.count * evaluation_seconds(run.problem)
        return min(max(1 - needed / left.time_limit, _LEAST_FOR_SEARCH), _MOST_FOR_SEARCH)


def _member(problem: Problem, items: Items) -> Member:
    solution = np.zeros(problem.size, np.bool_)
    solution[list(items)] = True
    return Member(solution, scored(problem, solution))


def _case_of(solution: Solution, score: Score) -> Case:
    return Case(score.objective, tuple(solution.nonzero()[0].tolist()))


def _rows(
    problem: CNP, first: Case, others: list[Case], facts: dict[str, Any]
) -> list[dict[str, Any]]:
    items, is_whole = problem.items, isinstance(first.objective, int)
    rows = [{"objective": first.objective, "removed": list(facts["removed"])}]
    for objective, places in others:
        removed = [items.label(place - items.first) for place in places]
        figure = int(objective) if is_whole and objective % 1 == 0 else objective
        rows.append({"objective": figure, "removed": removed})
    return rows
