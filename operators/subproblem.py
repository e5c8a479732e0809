"""A search of another problem with the same solutions, within a share of a run."""

from contextlib import suppress
from dataclasses import replace

from ..framework import Operator, Problem, Run, Solution, Stop, Strategy
from ..framework.running.run import BudgetSpent

_EVALUATIONS = 100_000  # of which a share is taken where nothing else limits a run


def solve_subproblem(
    run: Run,
    search: Operator,
    problem: Problem,
    share: float,
    start: Solution | None = None,
) -> Run:
    """The run on `problem`, once it has ended. To `run` it all looks like stagnation."""
    limit = run.share(share, at_most=run.stagnation and max(int(run.stagnation * share / 2), 1))
    if not limit.is_finite:
        limit = replace(limit, max_evaluations=int(_EVALUATIONS * share))
    inner = run.child(limit).child(Stop(), problem)
    limit = inner.share(1)  # in that problem's evaluations
    with suppress(BudgetSpent):
        if search.entry.kind == "construct":
            inner.evaluate(search(inner, stop=limit))
        elif start is None and isinstance(search, Strategy):
            search(inner, stop=limit)
        else:
            inner.offer(
                search(inner, problem.plain_answer() if start is None else start, stop=limit)
            )
    return inner
