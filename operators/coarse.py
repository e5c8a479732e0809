"""A search of a contraction, on behalf of the problem that it was made from."""

from contextlib import suppress

from ..framework import Operator, Run, Solution, Stop
from ..framework.running.run import BudgetSpent
from ..problems.contraction import Contraction

EVALUATIONS_TO_CONTRACT = 2


def searched_coarsely(
    run: Run, contraction: Contraction, search: Operator, start: Solution, most: int
) -> Solution:
    """What `search` makes of `start` before `run` ends, in `most` of its own evaluations."""
    inner = run.child(Stop(), contraction.problem)
    inner.offer(lowered := contraction.lowered(start))
    with suppress(BudgetSpent):
        if not inner.done:
            inner.offer(search(inner, lowered, stop=inner.share(1, most)))
    assert inner.best
    return contraction.lifted(inner.best.solution)
