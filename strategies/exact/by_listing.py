"""When `exact` lists the sets within the budget, and when it can rely on the outcome."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager

from ...engine.meter import steps_to_score
from ...framework import CritnodeError, Problem, Run, Stop
from ...problems import CNP, DeletionProblem
from .. import listing
from ..listing.scanner import shortcuts_of

# A simplex iteration takes about as long as these steps of a listing, and these passes on top.
_STEPS_IN_AN_ITERATION, _PASSES_IN_AN_ITERATION = 20_000, 2
_FEWEST_ITERATIONS = 100  # for which it is worth setting up an LP
_MOST_WORK = 1e9  # evaluations, which take hours at the least
_SAVED_BY_BOUNDS = 1e3  # the factor that is hoped for, where the objective has flows
_WIDEST_RANGE = 1e5  # of the sum of the values to the least
_ROUNDING, _TIE = 1e-13, 1e-9  # relative to the greatest figure, and to the optimum


def check_listable(problem: DeletionProblem) -> None:
    if not listing.applies(problem):
        raise CritnodeError(
            f"strategy 'exact' does not fit {problem.name!r} with its own `measure` or `evaluate`: "
            "`evaluate` may hide constraints of which a proof knows nothing"
        )
    if not listing.can_prove(problem):
        raise CritnodeError(
            f"strategy 'exact' does not fit {problem._harm_in_words} here: its value is estimated "
            "from samples, which proves nothing; use the strategy 'auto'"
        )


def is_within_reach(problem: CNP, work: float) -> bool:
    has_bounds = shortcuts_of(problem).has_flows
    return work <= _MOST_WORK * (_SAVED_BY_BOUNDS if has_bounds else 1)


def iterations_like(problem: DeletionProblem, work: float) -> float:
    """The simplex iterations that take about as long as a listing of this `work`; 0 if few."""
    steps = steps_to_score(problem.graph)
    iterations = work * steps / (_STEPS_IN_AN_ITERATION + _PASSES_IN_AN_ITERATION * steps)
    return iterations if iterations >= _FEWEST_ITERATIONS else 0


def list_for_model(run: Run) -> None:
    """List where the limits allow. The run goes on if that gives no proof."""
    if not run.done:
        with guarded(run) as inner:
            (listing.list_sets if run.left == Stop() else listing.list_if_cheap)(inner)


@contextmanager
def guarded(run: Run) -> Iterator[Run]:
    """The run for a search that may list. Its proof is dropped if rounding may have misled it."""
    problem = run.problem
    if not (error := _rounding(problem)):
        yield run
        return
    inner = run.child(Stop(), copy.copy(problem))  # another problem, so it keeps its bound
    if run.best:
        inner.offer(run.best.solution)
    yield inner
    if inner.best:
        least = run.offer(inner.best.solution).objective
        if inner.bound == least and error <= _TIE * least:
            run.prove(least)


def _rounding(problem: Problem) -> float:
    """By how much a listing may be off, where the values span so many digits that it matters.

    It rounds each value to the precision of their sum, and subtracts from the intact objective.
    """
    if not isinstance(problem, CNP) or "sizes" not in problem.capabilities:
        return 0
    value, total = problem.value, float(problem.value.sum())
    most = total if "largest" in problem.variants else total**2
    is_narrow = value[value > 0].min(initial=total) * _WIDEST_RANGE >= total
    return 0 if is_narrow or (problem._has_whole_sizes and most < 2**53) else _ROUNDING * most
