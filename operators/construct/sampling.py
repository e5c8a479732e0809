"""Random starts, for any problem and for the trade-off."""

from numpy.random import Generator

from ...framework import Problem, Solution, register
from ...problems import TradeOff
from ..ranking import delete_by_rank


@register("construct", problems=TradeOff)
def any_budget(problem: TradeOff, rng: Generator) -> Solution:
    """Spend a random budget on random nodes, with high degrees the likelier."""
    cnp = problem.widest.with_budget(f"{100 * problem.widest.density * rng.random():f}%")
    return delete_by_rank(cnp, cnp.graph.degrees * rng.uniform(0.5, 1, cnp.size), rng)


@register("construct")
def sample(problem: Problem, rng: Generator) -> Solution:
    """A random solution from the problem's encoding; it need not be feasible."""
    solution: Solution = problem.encoding.sample(problem, rng)
    return solution
