"""A crossover that searches among the parents' deletions alone."""

from typing import Any, cast

from ...framework import Count, Fraction, Operator, Problem, Run, Solution, register, slot
from ...problems import CCCNP, CNP, DeletionProblem
from ...problems.contraction import contracted, like_a_contraction
from ..coarse import EVALUATIONS_TO_CONTRACT, searched_coarsely


@register("crossover", problems=(CNP, CCCNP), encoding="binary", needs=("sizes",))
class Overlay(Operator):
    """Contract each piece that neither parent cuts, and `solve` the small graph that is left.

    Args:
        effort: The most evaluations of the small graph.
        solve: The search on the small graph.
        freeze: The share of the parents' common deletions that is fixed, and left out of it.
    """

    effort: Count = 5000
    solve: Operator = slot("improve", "anneal")
    freeze: Fraction = 0

    def problem_in(self, slot: str, problem: Problem) -> Problem:
        return like_a_contraction(problem)

    def apply(self, run: Run, *parents: Any) -> Solution:
        fitter, other = parents
        problem, frozen = cast(DeletionProblem, run.problem), None
        if self.freeze and problem.cost_of(fitter) <= problem.limits.budget:
            frozen = fitter & other & (run.rng.random(problem.size) < self.freeze)
        contraction = contracted(problem, fitter | other, parents, frozen)
        run.spend(EVALUATIONS_TO_CONTRACT)
        return searched_coarsely(run, contraction, self.solve, fitter, self.effort)
