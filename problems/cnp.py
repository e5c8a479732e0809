"""The critical node problem."""

import copy
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from math import floor
from numbers import Integral, Real
from typing import Any, Self

import numpy as np

from ..engine.arrays import Counts, Flags
from ..engine.connectivity import connectivity
from ..engine.hops import HopState, new_hop_state
from ..engine.limits import Limits, restore_what_fits
from ..engine.scoring import hop_restore_costs
from ..framework import CritnodeError, Score, Solution, register
from .costs import Costs
from .deletion import DeletionProblem

_ROUNDING = 1e-9  # relative slack on a budget, so that costs of 0.1 and 0.2 fit into 0.3


@register("problem", "cnp")
class CNP(DeletionProblem):
    """Delete nodes within a budget, to leave the fewest connected pairs.

    `budget` is a number of nodes, or with `costs` a total cost, or a share of either ("10%").
    With `hops`, only the pairs at most that many edges apart count.
    """

    objective_names = ("pairs",)

    def __init__(
        self,
        graph: Any,
        budget: int | float | str,
        *,
        costs: Costs | None = None,
        protect: Sequence[Hashable] | None = None,
        hops: int | None = None,
        epidemic: bool = False,
    ) -> None:
        if hops is not None and (
            isinstance(hops, bool) or not isinstance(hops, Integral) or hops < 1
        ):
            raise CritnodeError(f"hops should be a whole number from 1, but is {hops!r}")
        super().__init__(graph, costs, protect, epidemic)
        self.hops = None if hops is None else int(hops)
        if self.hops:
            self.variants |= {"hops"}
        self._set_budget(budget)

    def with_budget(self, budget: int | float | str) -> Self:
        """The same problem with another budget."""
        other = copy.copy(self)
        other._set_budget(budget)
        return other

    def without(self, gone: Flags) -> Self:
        rest = super().without(gone)
        rest._set_budget(max(self.budget - self.cost_of(gone), 0))
        return rest

    def hop_state(self, solution: Solution) -> HopState:
        """As `state`, but it counts the pairs within `hops` and keeps no components."""
        if not self.hops:
            raise CritnodeError("hop_state needs a problem with hops")
        deleted = self._flags(solution)
        return new_hop_state(self.graph, self.cost, self.protected, deleted, self.hops)

    def evaluate(self, solution: Solution) -> Score:
        deleted = self._flags(solution)
        overspent = self.cost_of(deleted) - self.limits.budget
        violation = (overspent if overspent > 0 else 0) + self._protected_among(deleted)
        if self.hops:
            return Score(int(self.hop_state(deleted).pairs()), violation)
        return Score(connectivity(self.graph, deleted).pairs, violation)

    def from_keys(self, keys: Solution) -> Solution:
        """Delete the nodes with the highest keys, for as long as the budget lasts."""
        order = np.argsort(-keys, kind="stable")
        order = order[~self.protected[order] & (self.cost[order] <= self.limits.budget)]
        solution = np.zeros(self.size, dtype=np.bool_)
        solution[order[np.cumsum(self.cost[order]) <= self.limits.budget]] = True
        return solution

    def plain_answer(self) -> Solution:
        """Nothing; or, where the budget covers every node, all that make a difference."""
        if self.cost_of(self._affordable) > self.limits.budget:
            return np.zeros(self.size, dtype=np.bool_)
        state = self.state(self._affordable)
        by_degree = np.argsort(self.graph.degrees, kind="stable")
        restore_what_fits(state, Limits(pair_cap=state.pairs()), by_degree)
        return state.deleted

    def marginal_effects(self, solution: Solution) -> Counts:
        if not self.hops:
            return super().marginal_effects(solution)
        return hop_restore_costs(self.hop_state(solution))

    def describe(self, solution: Solution) -> dict[str, Any]:
        return super().describe(solution) | ({"hops": self.hops} if self.hops else {})

    def _measures(self, deleted: Flags) -> dict[str, Any]:
        measures = super()._measures(deleted)
        if self.hops:
            measures["pairs_within_hops"] = self.evaluate(deleted).objective
        return measures

    def _set_budget(self, budget: object) -> None:
        total, whole = self.cost_of(np.ones(self.size, np.bool_)), "costs" not in self.variants
        self.budget = read_budget(budget, total, whole=whole)
        self.limits = Limits(budget=self.budget * (1.0 if whole else 1 + _ROUNDING))
        self.density = min(self.budget / total, 1.0) if total else 1.0
        self._affordable = ~self.protected & (self.cost <= self.limits.budget)
        self.floor = self.evaluate(self._affordable).objective


def score(graph: Any, removed: Iterable[Hashable] = (), **variants: Any) -> dict[str, Any]:
    """What deleting the nodes labelled `removed` does to a graph: the fields that a result has.

    `variants` are those of CNP, such as `costs`, `hops` and `epidemic`.
    """
    problem = CNP(graph, 0, **variants)
    return problem.describe(problem.solution_from(removed))


def read_budget(budget: object, total: float, *, whole: bool) -> float:
    """A budget as a number. A percentage is of `total`, and rounds down to whole nodes."""
    try:
        if isinstance(budget, bool) or not isinstance(budget, str | Real):
            raise ValueError
        text = str(budget).strip()
        amount = Fraction(repr(float(text.removesuffix("%"))))
    except ValueError:
        raise CritnodeError(
            f"the budget should be a number or a percentage such as 10%, but is {budget!r}"
        ) from None
    if amount < 0:
        raise CritnodeError(f"the budget cannot be negative, but is {budget}")
    if text.endswith("%"):
        amount *= Fraction(total) / 100
    elif whole and amount % 1:
        raise CritnodeError(
            f"without costs the budget is a whole number of nodes or a percentage, but is {budget}"
        )
    return floor(amount) if whole else float(amount)
