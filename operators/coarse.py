"""A search of a contraction, on behalf of the problem that it was made from."""

from ..framework import Operator, Run, Solution, Stop
from ..problems.contraction import Contraction
from .subproblem import search_in

EVALUATIONS_TO_CONTRACT = 2


def searched_coarsely(
    run: Run, contraction: Contraction, search: Operator, start: Solution, most: int
) -> Solution:
    """Let `search` improve `start` on the contraction, and return the best in the fine problem.

    It ends with `run`, or after `most` evaluations of the contracted problem.
    """
    inner = run.child(Stop(), contraction.problem)
    inner.offer(lowered := contraction.lowered(start))
    search_in(inner, search, lowered, inner.share(1, most))
    assert inner.best
    return contraction.lifted(inner.best.solution)
