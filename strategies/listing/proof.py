"""Listing all sets within the budget, and deciding whether a run can afford that."""

from contextlib import suppress
from math import inf
from typing import NamedTuple

from ...framework import Run
from ...framework.running.run import BudgetSpent
from ...problems import CNP
from .branching import Branching
from .effort import MOST_ITEMS, can_prove, evaluation_seconds, most_items, work
from .ranking import Case, Ranking
from .scanner import Scanner, shortcuts_of
from .swaps import Swaps

# Shares of what is left of a run: for a listing that should end within it, and for one that will
# only if the bounds help. Runners-up get more, as a search is a poorer substitute for those.
_SHARES, _SHARES_FOR_TOP = (0.5, 0.1), (0.8, 0.4)
_SAVING = 6  # the factor that bounds may save for each item of a set; a guess
_SAVING_ON_LAST = 30  # a guess at how much more they save where each last item takes work
_FEWEST_EVALUATIONS = 20  # a guess at what bounds leave at best; for a budget of 1 they usually do
_DEFAULT_EVALUATIONS = 4_000_000  # of which those are shares where nothing limits the run


class Listed(NamedTuple):
    """The worst cases that a listing met, in order, and whether no other set is worse."""

    cases: list[Case]
    is_complete: bool


def list_sets(run: Run, count: int = 1) -> Listed:
    """List until the run's limits end it. It offers its best, and proves that if it can.

    A `count` of 1 also ends at the run's target. A case's `items` are places in a solution.
    """
    problem = run.problem
    assert isinstance(problem, CNP)
    scanner = Scanner(run, (lambda: run.done) if count == 1 else run._limit_met)
    cases, depth, is_complete = list[Case](), most_items(problem), False
    with suppress(BudgetSpent):
        ranking = Ranking(scanner, count)
        cases = ranking.cases
        if scanner.shortcuts.has_flows and depth > 1:  # bounds need good cases to begin with
            swaps, bests = Swaps(ranking), (each.best for each in run._keepers() if each.best)
            known = min(bests, key=lambda member: member.score)
            swaps.add(tuple(known.solution.nonzero()[0].tolist()), known.score.objective)
            swaps.descend(is_brief=True)
        # Smaller sets come first, so the ranking knows a set with an idle item by its part.
        for size in range(1, min(depth, MOST_ITEMS) + 1):
            Branching(ranking).extend((), size)
        is_complete = depth <= MOST_ITEMS
    if scanner.is_refuted:
        return Listed([], False)
    if is_complete and run.best and can_prove(problem):
        run.prove(run.best.score.objective)
    is_at_floor = count == len(cases) == 1 and run._goal_reached() == "optimal"
    return Listed(cases, is_complete or is_at_floor)


def list_if_cheap(run: Run, count: int = 1) -> Listed:
    """`list_sets` within a share of the run, if that is likely to be enough.

    The clock has a say only where it steers the run, so a seed with `max_evaluations` repeats.
    """
    problem, left = run.problem, run.left
    if (needed := work(problem)) == inf:
        return Listed([], False)
    assert isinstance(problem, CNP)
    shortcuts, depth = shortcuts_of(problem), most_items(problem)
    if shortcuts.has_flows and depth == 1:
        needed = min(needed, _FEWEST_EVALUATIONS)
    counted = min(left.max_evaluations or inf, left.stagnation or inf)
    affordable = counted = counted if left.is_finite else _DEFAULT_EVALUATIONS
    if left.time_limit and run.is_timed:
        affordable = min(counted, left.time_limit / evaluation_seconds(problem))
    share, trial_share = _SHARES if count == 1 else _SHARES_FOR_TOP
    if needed > share * affordable:
        share = trial_share
        saving = _SAVING**depth * (1 if shortcuts.is_one_pass else _SAVING_ON_LAST)
        at_best = max(needed / saving, min(needed, _FEWEST_EVALUATIONS))
        if not shortcuts.has_flows or at_best > share * affordable:
            return Listed([], False)
    limit = run.share(share, None if counted == inf else max(int(share * counted), 1))
    return list_sets(run.child(limit), count)


def prove_if_cheap(run: Run) -> bool:
    """Whether a listing has proven the optimum, or reached the run's target."""
    if not can_prove(run.problem) or run.done:
        return False
    list_if_cheap(run)
    return run._goal_reached() is not None
