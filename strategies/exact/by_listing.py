"""When `exact` lists the sets within the budget."""

from ...engine.meter import steps_to_score
from ...framework import CritnodeError, Run, Stop
from ...problems import CNP, DeletionProblem
from .. import listing
from ..listing.scanner import shortcuts_of

# A simplex iteration takes about as long as these steps of a listing, and these passes on top.
_STEPS_IN_AN_ITERATION, _PASSES_IN_AN_ITERATION = 20_000, 2
_FEWEST_ITERATIONS = 100  # for which it is worth setting up an LP
_MOST_WORK = 1e9  # evaluations, which take hours at the least
_SAVED_BY_BOUNDS = 1e3  # the factor that is hoped for, where the objective has flows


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
        (listing.list_sets if run.left == Stop() else listing.list_if_cheap)(run)
