"""Crossover by regions: where two solutions differ in separate places, take the better of each."""

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Counts, Flags, Reals
from ...engine.components import Components, delete, restore, spent, total
from ...engine.knapsack import best_trades
from ...engine.limits import NO_CAP, has_budget
from ...framework import Solution, register
from ...framework.compiling.kernels import as_int64, kernel_no_alloc
from ...problems import CCCNP, CNP, DeletionProblem

_COST, _TOTAL, _GIANT = range(3)
_MOST_NODES_TRIED = 2000


@register("crossover", problems=(CNP, CCCNP), encoding="binary", needs=("sizes",))
def regions(
    fitter: Solution, other: Solution, problem: DeletionProblem, rng: Generator
) -> Solution:
    """Take each region in which the parents differ from one of them, for the best sum."""
    return best_of_both(fitter, other, problem)


def best_of_both(base: Solution, other: Solution, problem: DeletionProblem) -> Solution:
    """Regions are independent but for a giant component, so the result is worth evaluating."""
    limits, differing = problem.limits, np.flatnonzero(base != other)
    shared = problem.components(base | other)
    giant = shared.component == shared.members.argmax()
    if 3 * np.count_nonzero(giant) < problem.size:
        giant[:] = False
    ids = problem.components((base & other) | giant).component[differing]
    _, region, sizes = np.unique(ids, return_inverse=True, return_counts=True)
    tried = _affordable(sizes)[region]
    if len(sizes) < 2 or not tried.any():
        return base
    differing = differing[tried]
    _, region, sizes = np.unique(region[tried], return_inverse=True, return_counts=True)
    state, anchor = problem.components(base), int(giant.argmax()) if giant.any() else -1
    changes = np.zeros((len(sizes), 3))
    nodes = differing[np.argsort(region, kind="stable")]
    _try_regions(state, nodes, np.cumsum(sizes), base, other, anchor, changes)
    cost, connected, grown = changes.T
    if has_budget(limits):
        taken = best_trades(connected, cost, limits.budget - spent(state))
    elif limits.pair_cap < NO_CAP:
        taken = best_trades(cost, connected, limits.pair_cap - total(state))
    else:
        tie_break = 1e-6 * problem.cost.mean() * connected / (np.abs(connected).sum() + 1)
        taken = best_trades(cost + tie_break, grown, limits.size_cap - state.size.max())
    child = base.copy()
    child[differing[taken[region]]] ^= True
    return child


def _affordable(sizes: Counts) -> Flags:
    """The smallest regions, up to a total that is quick to try on any graph."""
    order = np.argsort(sizes, kind="stable")
    affordable = np.zeros(len(sizes), dtype=np.bool_)
    affordable[order[np.cumsum(sizes[order]) <= _MOST_NODES_TRIED]] = True
    return affordable


@kernel_no_alloc
def _try_regions(
    state: Components,
    nodes: Counts,
    ends: Counts,
    base: Flags,
    other: Flags,
    anchor: int,
    changes: Reals,
) -> None:
    """Record what each region changes when it alone is taken from `other`."""
    for region in range(len(ends)):
        members = nodes[ends[region - 1] if region else 0 : ends[region]]
        for sign in (1, -1):
            wanted = other if sign == 1 else base
            for node in members:
                if wanted[node]:
                    delete(state, as_int64(node))
            for node in members:
                if not wanted[node]:
                    restore(state, as_int64(node))
            changes[region, _COST] += sign * spent(state)
            changes[region, _TOTAL] += sign * total(state)
            if anchor >= 0:
                changes[region, _GIANT] += sign * state.size[state.component[anchor]]
