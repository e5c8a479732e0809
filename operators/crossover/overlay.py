"""A crossover that searches among the parents' deletions alone."""

from numpy.random import Generator

from ...framework import Count, Operator, Run, Solution, register, slot
from ...problems import CCCNP, CNP, DeletionProblem
from ...problems.contraction import contracted
from ..coarse import EVALUATIONS_TO_CONTRACT, searched_coarsely


@register("crossover", problems=(CNP, CCCNP), encoding="binary", needs=("sizes",))
def overlay(
    fitter: Solution,
    other: Solution,
    problem: DeletionProblem,
    rng: Generator,
    *,
    run: Run,
    effort: Count = 5000,
    solve: Operator = slot("improve", "anneal"),  # noqa: B008
) -> Solution:
    """Contract each piece that neither parent cuts, and `solve` the small graph that is left."""
    contraction = contracted(problem, fitter | other, [fitter, other])
    run.spend(EVALUATIONS_TO_CONTRACT)
    return searched_coarsely(run, contraction, solve, fitter, effort)
