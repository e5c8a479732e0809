"""Listing all sets within the budget, and deciding whether a run can afford that."""

from contextlib import suppress
from math import inf
from typing import NamedTuple

from ...framework import Problem, Run, Stop
from ...framework.problem import scored
from ...framework.running import clock
from ...framework.running.run import BudgetSpent
from ...problems import CNP
from .branching import Branching
from .effort import MOST_ITEMS, can_prove, most_items, work
from .ranking import Case, Ranking
from .scanner import Scanner, shortcuts_of
from .swaps import Swaps

# Shares of what is left of a run: for a listing that should end within it, and for one that will
# only if the bounds help. With flows, that is tried up to this many times too much work.
_SURE_SHARE, _TRIAL_SHARE, _HOPE = 0.5, 0.1, 1000
_DEFAULT_EVALUATIONS = 4_000_000  # of which those are shares where nothing limits the run
_SECONDS_PER_CALL = 2e-5  # of the Python around a scoring


class Listed(NamedTuple):
    """The worst cases that a listing met, in order, and whether it went through all sets."""

    cases: list[Case]
    is_complete: bool


def list_sets(run: Run, count: int = 1) -> Listed:
    """List until the run's limits end it. It offers its best, and proves that if it can.

    A `count` of 1 also ends at the run's target. A case's `items` are places in a solution.
    """
    problem = run.problem
    assert isinstance(problem, CNP)
    scanner = Scanner(run, (lambda: run.done) if count == 1 else run._limit_met)
    ranking, depth, is_complete = Ranking(scanner, count), most_items(problem), False
    with suppress(BudgetSpent):
        if not run.best or not run.best.score.feasible:
            run.offer(scanner.solution(()))
        if scanner.shortcuts.has_flows and depth > 1:  # bounds need good cases to begin with
            swaps = Swaps(ranking)
            assert run.best
            swaps.add(tuple(run.best.solution.nonzero()[0].tolist()), run.best.score.objective)
            swaps.descend()
        # Smaller sets come first, so the ranking knows a set with an idle item by its part.
        for size in range(1, min(depth, MOST_ITEMS) + 1):
            Branching(ranking, ranking.add).extend((), size)
        is_complete = depth <= MOST_ITEMS
    if is_complete and run.best and can_prove(problem):
        run.prove(run.best.score.objective)
    return Listed(ranking.cases, is_complete)


def list_if_cheap(run: Run, count: int = 1) -> Listed:
    """`list_sets` within a share of the run, if that is likely to be enough."""
    if (needed := work(run.problem)) == inf:
        return Listed([], False)
    assert isinstance(run.problem, CNP)
    shortcuts, left = shortcuts_of(run.problem, lambda _: None), run.left
    affordable = min(left.max_evaluations or inf, left.stagnation or inf)
    if left.time_limit and (run.is_timed or affordable == inf):
        affordable = min(affordable, left.time_limit / (shortcuts.seconds or _timed(run.problem)))
    elif affordable == inf:
        affordable = _DEFAULT_EVALUATIONS
    if needed <= _SURE_SHARE * affordable:
        return list_sets(run.child(run.share(_SURE_SHARE)), count)
    if shortcuts.has_flows and needed <= _HOPE * _TRIAL_SHARE * affordable:
        limit = run.share(_TRIAL_SHARE, None if run.is_timed else int(_TRIAL_SHARE * affordable) + 1)
        return list_sets(run.child(limit), count)
    return Listed([], False)


def prove_if_cheap(run: Run) -> bool:
    """Whether a listing has proven the optimum, or reached the run's target."""
    if not can_prove(run.problem) or run.done:
        return False
    list_if_cheap(run)
    return run._goal_reached() is not None


def _timed(problem: CNP) -> float:
    began = clock.now()
    scored(problem, problem.plain_answer())
    return clock.now() - began + _SECONDS_PER_CALL
