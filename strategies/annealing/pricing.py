"""A first guess at what a unit of cost is worth in pairs, near a given solution."""

import numpy as np

from ...engine.connectivity import pairs_in
from ...engine.cuts import price_cuts
from ...framework import Solution
from ...problems import DeletionProblem

_COMPONENTS = 16  # the largest, in which cuts are priced
_MARGIN = 1.2  # so that this cut is not quite worth making
_RANK = 0.01  # of the cut that sets the price, as a share of the deleted or the priced nodes


def marginal_price(problem: DeletionProblem, solution: Solution) -> float:
    """The gain for its cost of one of the best further deletions.

    That is a little below the price at which the solution would stay as it is. To err low is safe:
    the temperature follows the price, and too much of it would melt the solution.
    """
    state, ratios = problem.state(solution), [np.ones(1) / (problem.cost.max() or 1)]
    ids, roots = np.unique(state.component, return_index=True)
    roots, sizes = roots[ids >= 0], state.size[ids[ids >= 0]]
    for root in roots[np.argsort(-sizes, kind="stable")[:_COMPONENTS]].tolist():
        size = price_cuts(state.offsets, state.neighbours, state.component, root, state.cuts)
        nodes, gains = state.cuts.node[:size], pairs_in(size) - state.cuts.pairs_left[:size]
        priced = ~problem.protected[nodes] & (problem.cost[nodes] > 0) & (gains > 0)
        ratios.append(gains[priced] / problem.cost[nodes[priced]])
    ranked = np.sort(np.concatenate(ratios))[::-1]
    rank = int(_RANK * min(int(solution.sum()), len(ranked))) + 1
    return _MARGIN * float(ranked[min(rank, len(ranked) - 1)])
