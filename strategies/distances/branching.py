"""Branch and bound for a budget of a few items.

A pair keeps its distance unless its path in the tree holds a deleted item. So a set gains at most
the sum of its items' flows, and only the few items of high flow can be the first of a better set.
"""

from math import comb, inf

import numpy as np

from ...engine.arrays import Flags
from ...framework import Run
from ...problems import CNP
from ...problems.objectives.distances import DistanceObjective
from .table import MOST_DISTANCES, Table, metered_sums

_MOST_SETS, _MOST_DEPTH = 3_000_000, 8  # beyond these it is not tried
_ROUNDING = 1e-12  # of the intact value: a set must gain so much more to count as better
_BATCH = 16  # the last items of a set that are measured at once


def is_small(problem: CNP, objective: DistanceObjective) -> bool:
    """Whether the exact distances fit in a table, and the sets are few."""
    distances = objective.root_count * problem.network.node_count
    if objective.is_estimated or distances > MOST_DISTANCES:
        return False
    depth = _most_items(np.sort(problem.cost[problem.affordable]), problem.limits.budget)
    return depth <= _MOST_DEPTH and comb(int(problem.affordable.sum()), depth) <= _MOST_SETS


def branch_and_bound(run: Run, objective: DistanceObjective, known: float) -> None:
    """Offer each set that beats the `known` value, and prove the last. BudgetSpent may end it."""
    problem = run.problem
    assert isinstance(problem, CNP)
    first, sums = problem.items.first, metered_sums(run, objective)
    cost, none = problem.cost[first:], np.zeros(problem.size - first, np.bool_)
    table, intact = Table(objective, sums, run, none, inf), objective.value(none)
    slack = _ROUNDING * intact

    def note(item: int, value: float) -> None:
        nonlocal known
        if value < known - slack:
            solution = np.concatenate([np.zeros(first, np.bool_), table.deleted])
            solution[first + item] = True
            known = min(known, run.evaluate(solution).objective)

    def branch(may_go: Flags, funds: float, value: float) -> None:
        flows = sums.gains(objective.roots, table.deleted)[0]
        items = np.flatnonzero(may_go & (cost <= funds))
        items = items[np.argsort(-flows[items], kind="stable")]
        depth, may_go = _most_items(np.sort(cost[items]), funds), may_go.copy()
        width = _BATCH if depth == 1 else 1
        for at in range(0, len(items), width):
            if value - flows[items[at : at + depth]].sum() >= known - slack:
                return
            deltas = table.deltas(batch := items[at : at + width])
            item, after = int(batch[deltas.argmin()]), value + deltas.min()
            note(item, after)
            if depth > 1:
                may_go[item] = False
                table.flip(item)
                branch(may_go, funds - cost[item], after)
                table.flip(item)

    branch(problem.affordable[first:], problem.limits.budget, intact)
    run.prove(known)


def _most_items(rising_costs: np.ndarray, funds: float) -> int:
    return int(np.count_nonzero(rising_costs.cumsum() <= funds))
