"""First guesses at what a unit of cost is worth in the objective."""

import numpy as np

from ...engine.components import Components, price_cuts_at
from ...engine.effects import restorations
from ...engine.terms import Terms, growth
from ...framework import Solution
from ...framework.compiling.kernels import kernel_no_alloc
from ...problems import DeletionProblem
from ...problems.contraction import contracted

# Under a cap the price starts low enough for the pairs to hold parts apart while they take shape,
# and ends high enough for them not to matter.
_PRICE_OVER_CAP, LIFT = 10, 30.0
_COMPONENTS = 16  # the largest, in which cuts are priced
_MARGIN = 1.2  # so that this cut is not quite worth making
_WEAKER, _BELOW_WORTH = 0.1, 0.4  # a quantile of the separators, and the price over their worth
_NOTHING = 1e-6  # in units of the objective
_RANK = 0.01  # of the cut that sets the price, as a share of the deleted or the priced nodes


def price_under(cap: float, terms: Terms) -> float:
    """Of a typical node; 0 or less where the terms do not rise with the size."""
    return _PRICE_OVER_CAP * growth(terms, cap - terms.typical_value / 2, terms.typical_value)


def marginal_price(problem: DeletionProblem, solution: Solution) -> float:
    """The gain for its cost of one of the best further deletions.

    That is a little below the price at which the solution would stay as it is. To err low is safe:
    the temperature follows the price, and too much of it would melt the solution.
    """
    state = problem.components(solution)
    ratios = [np.full(1, problem.terms.unit / (problem.cost.max() or 1))]
    ids, roots = np.unique(state.component, return_index=True)
    roots, sizes = roots[ids >= 0], state.size[ids[ids >= 0]]
    for root in roots[np.argsort(-sizes, kind="stable")[:_COMPONENTS]].tolist():
        count = _price(state, root)
        nodes, gains = state.cuts.node[:count], state.cuts.gain[:count]
        priced = (
            ~problem.protected[nodes]
            & (problem.cost[nodes] > 0)
            & (gains > _NOTHING * problem.terms.unit)
        )
        ratios.append(gains[priced] / problem.cost[nodes[priced]])
    ranked = np.sort(np.concatenate(ratios))[::-1]
    rank = int(_RANK * min(int(solution.sum()), len(ranked))) + 1
    price = _MARGIN * float(ranked[min(rank, len(ranked) - 1)])
    if "protect" in problem.variants and solution.any():
        return max(price, _BELOW_WORTH * _least_worth(problem, solution))
    return price


def _least_worth(problem: DeletionProblem, solution: Solution) -> float:
    """What the weaker separators do for their cost.

    Between protected nodes, as where edges are deleted, no single further deletion shows a price.
    """
    contraction = contracted(problem, solution)
    state = contraction.problem.components(contraction.lowered(solution))
    rises, costs = restorations(state)[1], state.cost[state.deleted]
    counts = (rises > _NOTHING * problem.terms.unit) & (costs > 0)
    return float(np.quantile(rises[counts] / costs[counts], _WEAKER)) if counts.any() else 0.0


@kernel_no_alloc
def _price(state: Components, root: int) -> int:
    return price_cuts_at(state, root)
