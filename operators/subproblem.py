"""Searching another problem, in a run inside the present one."""

from contextlib import suppress

from ..framework import Member, Operator, Problem, Run, Solution, Stop, Strategy
from ..framework.running.default_limits import finite_share
from ..framework.running.run import BudgetSpent

_DEFAULT_EVALUATIONS = 100_000  # of which a share is taken where nothing else limits a run


def solve_subproblem(
    run: Run,
    search: Operator,
    problem: Problem,
    share: float,
    start: Solution | None = None,
) -> Run:
    """Let `search` solve `problem` from `start`, in a `share` of what is left of `run`.

    Returns the inner run once it has ended. Its `best` is the answer, or None if it had no time.

    A gain on another problem does not reset the stagnation counter of `run`. So under such a rule,
    the search gets at most half of that `share` of the rule's evaluations.
    """
    patience = run.stagnation and max(int(run.stagnation * share / 2), 1)
    limit = finite_share(run, share, _DEFAULT_EVALUATIONS, patience)
    inner = run.child(limit).child(Stop(), problem)
    search_in(inner, search, start, inner.share(1))  # the limit, in that problem's evaluations
    return inner


def search_in(
    inner: Run,
    search: Operator,
    start: Solution | None = None,
    stop: Stop | None = None,
    population: list[Member] | None = None,
) -> None:
    """Apply a construction, an improvement or a strategy to the problem of `inner`, within `stop`.

    The answer is left in `inner.best`, and the end of `inner` does not end the caller. With no
    `start`, an improvement begins at the problem's plain answer. A run that has a solution and is
    done is not searched. A strategy goes on from `population`, and leaves its own there.
    """
    if inner.best and inner.done:
        return
    with suppress(BudgetSpent):
        if search.entry.kind == "construct":
            inner.evaluate(search(inner, stop=stop))
        elif start is None and isinstance(search, Strategy):
            search(inner, stop=stop, population=population)
        else:
            start = inner.problem.plain_answer() if start is None else start
            inner.offer(search(inner, start, stop=stop, population=population))
