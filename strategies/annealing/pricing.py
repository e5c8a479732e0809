"""First guesses at the price: the Lagrange multiplier, in objective for each unit of cost."""

import numpy as np

from ...engine.components import Components, cut_gains_at
from ...engine.effects import restorations
from ...engine.terms import Terms, growth
from ...framework import Solution
from ...framework.compiling.kernels import kernel_no_alloc
from ...problems import DeletionProblem
from ...problems.contraction import contracted

# Under a cap the price starts low enough for the pairs to hold blocks apart while they take shape,
# and ends high enough for them not to matter.
_PRICE_OVER_CAP, LIFT = 10, 30.0
_COMPONENTS = 16  # how many of the largest components are searched for gains
_GAIN_RANK_SHARE = 0.01  # the rank of the gain that sets the price, over the deleted nodes or gains
_MARGIN = 1.2  # the price over that gain, so that its deletion is not quite worth making
# With protected nodes, the price is at least `_WORTH_FACTOR` times this quantile of what the
# separators achieve for their cost.
_WORTH_QUANTILE, _WORTH_FACTOR = 0.1, 0.4
_NOTHING = 1e-6  # a gain below this many `Terms.unit` counts as none


def node_price_under(cap: float, terms: Terms) -> float:
    """The first price of a typical node under a size cap; 0 or less if terms do not rise."""
    return _PRICE_OVER_CAP * growth(terms, cap - terms.typical_value / 2, terms.typical_value)


def marginal_price(problem: DeletionProblem, solution: Solution) -> float:
    """The gain per unit of cost of one of the best further deletions from `solution`.

    With `_MARGIN`, no further deletion pays at that price, but it is still below what the deleted
    nodes are worth. To err low is safe: the temperature follows the price, and too high a one would
    destroy the solution.
    """
    state = problem.components(solution)
    ratios = [np.full(1, problem.terms.unit / (problem.cost.max() or 1))]
    ids, roots = np.unique(state.component, return_index=True)
    roots, sizes = roots[ids >= 0], state.size[ids[ids >= 0]]
    for root in roots[np.argsort(-sizes, kind="stable")[:_COMPONENTS]].tolist():
        count = _cut_gains(state, root)
        nodes, gains = state.cuts.node[:count], state.cuts.gain[:count]
        is_useful = (
            ~problem.protected[nodes]
            & (problem.cost[nodes] > 0)
            & (gains > _NOTHING * problem.terms.unit)
        )
        ratios.append(gains[is_useful] / problem.cost[nodes[is_useful]])
    ranked = np.sort(np.concatenate(ratios))[::-1]
    rank = int(_GAIN_RANK_SHARE * min(int(solution.sum()), len(ranked))) + 1
    price = _MARGIN * float(ranked[min(rank, len(ranked) - 1)])
    if "protect" in problem.variants and solution.any():
        return max(price, _WORTH_FACTOR * _least_worth(problem, solution))
    return price


def _least_worth(problem: DeletionProblem, solution: Solution) -> float:
    """A low quantile of the separators' restore deltas, per unit of cost.

    Between protected nodes, as where edges are deleted, a single further deletion gains nothing, so
    the price has to come from whole separators.
    """
    contraction = contracted(problem, solution)
    state = contraction.problem.components(contraction.lowered(solution))
    deltas, costs = restorations(state)[1], state.cost[state.deleted]
    counts = (deltas > _NOTHING * problem.terms.unit) & (costs > 0)
    return (
        float(np.quantile(deltas[counts] / costs[counts], _WORTH_QUANTILE)) if counts.any() else 0.0
    )


@kernel_no_alloc
def _cut_gains(state: Components, root: int) -> int:
    return cut_gains_at(state, root)
