"""The worst cases for `solve(top=N)`: by listing if the limits allow, and else around a search."""

import threading
from bisect import insort
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from ...framework import Member, Problem, Run, Score, Solution
from ...framework.problem import scored
from ...framework.runners_up import RunnersUp, Top
from ...framework.running.default_limits import finite_run
from ...framework.running.run import BudgetSpent
from ...problems import CNP
from .effort import applies, can_prove
from .proof import list_if_cheap
from .ranking import Case, Ranking
from .scanner import Scanner
from .swaps import Swaps

_SEARCH_SHARE = 0.8  # of what a listing has left; the swaps have the rest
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
        run._budget.note_gain()  # each stage has the whole of a stagnation rule
        run._monitor.on_scored = self._note
        stopped_by = run.stopped_by if run.best else None
        stopped_by = stopped_by or search(run.child(run.share(_SEARCH_SHARE)))
        run._monitor.on_scored = None
        run._budget.note_gain()
        self._swap()
        return "interrupt" if run._monitor.interrupted else run._goal_reached() or stopped_by

    def top(self, best: Member) -> Top:
        run, problem, cases = self.run, self.run.problem, self._cases
        assert isinstance(problem, CNP)
        scanner = Scanner(run, lambda: False)
        first = Case(best.score.objective, tuple(best.solution.nonzero()[0].tolist()))
        if cases and cases[0].items != first.items:
            solution = scanner.solution(cases[0].items)
            score = scored(problem, solution)
            if score.objective <= first.objective + scanner.slack(first.objective):
                best, first = Member(solution, score), Case(score.objective, cases[0].items)
        others = [case for case in cases if case.items != first.items][: self.count - 1]
        is_proven = self._is_listed or (self.count == 1 and run._goal_reached() == "optimal")
        return Top(best, is_proven and can_prove(problem), partial(_rows, problem, first, others))

    def _note(self, solution: Solution, score: Score) -> None:
        """Ties go by the items, so that the order in which threads report does not matter."""
        with self._lock:
            met = self._met
            if score.feasible and (len(met) < self.count or score.objective <= met[-1].objective):
                case = Case(score.objective, tuple(solution.nonzero()[0].tolist()))
                if case not in met:
                    insort(met, case)
                    del met[self.count :]

    def _swap(self) -> None:
        run = finite_run(self.run, _DEFAULT_EVALUATIONS)
        ranking = Ranking(Scanner(run, run._limit_met), self.count)
        swaps, known = Swaps(ranking), sorted({*self._cases, *self._met})
        with suppress(BudgetSpent):
            for case in known:
                swaps.add(case.items, case.objective)
            swaps.descend()
        self._cases = ranking.cases


def _rows(
    problem: CNP, first: Case, others: list[Case], facts: dict[str, Any]
) -> list[dict[str, Any]]:
    items = problem.items
    rows = [{"objective": first.objective, "removed": list(facts["removed"])}]
    for objective, places in others:
        removed = [items.label(place - items.first) for place in places]
        rows.append({"objective": objective, "removed": removed})
    return rows
