"""The critical node problem."""

import copy
from collections.abc import Hashable, Sequence
from fractions import Fraction
from math import floor, inf, isfinite
from numbers import Integral, Real
from typing import Any, Self

import numpy as np

from ..engine.arrays import Counts, Flags
from ..engine.components import total
from ..engine.effects import hop_restore_costs
from ..engine.hops import STEPS, HopState, new_hop_state
from ..engine.limits import Limits, restore_what_fits
from ..framework import CritnodeError, PluginError, Score, Solution, register
from ..framework.operator import blamed_on
from ..framework.problem import problem_entry, scored
from ..graphs import Graph
from ..graphs.items import Deleted
from .amounts import Amounts, share_of
from .deletion import DeletionProblem
from .objectives import ObjectiveSpec

_ROUNDING = 1e-9  # relative slack on a budget, so that costs of 0.1 and 0.2 fit into 0.3
# A long count under a hop limit is made once. The first are of the intact graph and the start.
_STEPS_WORTH_KEEPING, _FIRST_COUNTS_KEPT, _LAST_COUNTS_KEPT = 1_000_000, 2, 6


@register("problem", "cnp")
class CNP(DeletionProblem):
    """Delete nodes or edges within a budget, to leave the fewest connected pairs.

    `budget` is their number, or with `costs` a total cost, or a share of either ("10%").
    `objective` is another function of the components' sizes, which are sums of `values`.
    With `hops`, only the pairs at most that many edges apart count.
    """

    objective_names = ("pairs",)
    hops: int | None = None

    def __init__(
        self,
        graph: Any,
        budget: int | float | str,
        *,
        objective: ObjectiveSpec = "pairs",
        values: Amounts | None = None,
        delete: Deleted = "nodes",
        costs: Amounts | None = None,
        protect: Sequence[Hashable] | None = None,
        hops: int | None = None,
        epidemic: bool = False,
    ) -> None:
        if hops is not None and (
            isinstance(hops, bool) or not isinstance(hops, Integral) or hops < 1
        ):
            raise CritnodeError(f"hops should be a whole number from 1, but is {hops!r}")
        super().__init__(graph, costs, protect, epidemic, values, delete, objective)
        if hops:
            if others := sorted(self.variants & {"objective", "values", "edges"}):
                raise CritnodeError(
                    f"hops counts pairs of nodes, and does not fit {' or '.join(others)}"
                )
            self.hops = int(hops)
            self._counted: dict[Hashable, Counts] = {}
            self.variants |= {"hops"}
        if type(self).measure is not CNP.measure:
            if "objective" in self.variants or hops:
                raise CritnodeError(
                    f"{self.name!r} has its own measure, so takes no objective or hops"
                )
            self.variants |= {"measure"}
        if type(self).evaluate is not CNP.evaluate:
            self.variants |= {"measure"}
        if type(self).objective_names == CNP.objective_names:
            is_own = "measure" in self.variants
            self.objective_names = ("measure" if is_own else self._objective.entry.name,)
        self._set_budget(budget)

    def measure(self, graph: Graph) -> float:
        """Override this to minimise any measure of the `graph` that is left."""
        raise NotImplementedError

    def with_objective(self, objective: Any) -> "CNP":
        """A problem of the engine's on the same graph and budget, even if this one is not."""
        other = self._on_same_graph(CNP, objective)
        other._set_budget(self.budget)
        return other

    def with_budget(self, budget: int | float | str) -> Self:
        """The same problem with another budget."""
        other = copy.copy(self)
        other._set_budget(budget)
        return other

    def without(self, gone: Flags) -> Self:
        rest = super().without(gone)
        rest._set_budget(max(self.budget - self.cost_of(gone), 0))
        return rest

    def merged(self, graph: Graph, place: Counts, protected: Flags) -> Self:
        coarse = super().merged(graph, place, protected)
        coarse._set_budget(self.budget)
        return coarse

    def hop_state(self, solution: Solution) -> HopState:
        """As `state`, but it counts the pairs within `hops` and keeps no components."""
        if not self.hops:
            raise CritnodeError("hop_state needs a problem with hops")
        deleted = self._flags(solution)
        key, counted = (self.graph, self.hops, np.packbits(deleted).tobytes()), self._counted
        state = new_hop_state(
            self.graph, self.cost, self.protected, deleted, self.hops, counted.get(key)
        )
        if state.counters[STEPS] > _STEPS_WORTH_KEEPING:
            counted[key] = state.counters.copy()
            for old in list(counted)[_FIRST_COUNTS_KEPT:-_LAST_COUNTS_KEPT]:
                counted.pop(old, None)
        return state

    def evaluate(self, solution: Solution) -> Score:
        deleted = self._flags(solution)
        overspent = self.cost_of(deleted) - self.limits.budget
        violation = (overspent if overspent > 0 else 0) + self._protected_among(deleted)
        if type(self).measure is not CNP.measure:
            return Score(self._measured(deleted), violation)
        return Score(self._engine_objective(deleted), violation)

    def from_keys(self, keys: Solution) -> Solution:
        """Delete the nodes with the highest keys, for as long as the budget lasts."""
        order = np.argsort(-keys, kind="stable")
        order = order[~self.protected[order] & (self.cost[order] <= self.limits.budget)]
        solution = np.zeros(self.size, dtype=np.bool_)
        solution[order[np.cumsum(self.cost[order]) <= self.limits.budget]] = True
        return solution

    def plain_answer(self) -> Solution:
        """Nothing; or, where the budget covers every node, all that make a difference."""
        if self.cost_of(self._affordable) > self.limits.budget or not self._has_floor:
            return np.zeros(self.size, dtype=np.bool_)
        state = self.components(self._affordable)
        if self._objective.is_largest:
            limits = Limits(size_cap=float(state.size.max(initial=0)))
        else:
            limits = Limits(pair_cap=total(state))
        restore_what_fits(state, limits, np.argsort(self.graph.degrees, kind="stable"))
        return state.deleted

    def marginal_effects(self, solution: Solution) -> Any:
        if "measure" in self.variants:
            return self._effects_by_evaluation(solution)
        if not self.hops:
            return super().marginal_effects(solution)
        return hop_restore_costs(self.hop_state(solution))

    def describe(self, solution: Solution) -> dict[str, Any]:
        return super().describe(solution) | ({"hops": self.hops} if self.hops else {})

    def _measures(self, deleted: Flags) -> dict[str, Any]:
        measures = super()._measures(deleted)
        if self.hops:
            measures["pairs_within_hops"] = self._engine_objective(deleted)
        if self.variants & {"objective", "measure"}:
            measures["objective"] = scored(self, deleted).objective
        return measures

    def _engine_objective(self, deleted: Flags) -> float:
        if self.hops:
            return int(self.hop_state(deleted).pairs())
        return self._objective.of(self.connectivity(deleted), self._has_whole_sizes)

    def _measured(self, deleted: Flags) -> float:
        graph, gone = self.items.split(deleted)
        with blamed_on(problem_entry(self)):
            found: object = self.measure(graph.without(nodes=gone))
        if not isinstance(found, Real) or not isfinite(found):
            raise PluginError(
                f"problem {self.name!r} measured {found!r:.60} without "
                f"{self.labels_of(deleted)!r:.200}; expected a finite number"
            )
        return int(found) if isinstance(found, Integral) else float(found)

    def _effects_by_evaluation(self, solution: Solution) -> Any:
        trial, objective = solution.copy(), scored(self, solution).objective
        effects = []
        for node in np.flatnonzero(solution):
            trial[node] = False
            effects.append(scored(self, trial).objective - objective)
            trial[node] = True
        return np.array(effects)

    @property
    def _has_floor(self) -> bool:
        """Whether deleting all that can be afforded is sure to be the best."""
        return "measure" not in self.variants and (self._never_rises or not self._affordable.any())

    def _set_budget(self, budget: object) -> None:
        everything = self.cost_of(np.arange(self.size) >= self.items.first)
        whole = "costs" not in self.variants
        self.budget = read_budget(budget, everything, whole=whole)
        self.limits = Limits(budget=self.budget * (1.0 if whole else 1 + _ROUNDING))
        self.density = min(self.budget / everything, 1.0) if everything else 1.0
        self._affordable = ~self.protected & (self.cost <= self.limits.budget)
        if "measure" not in self.variants:  # of which nothing is known
            self.floor = self._engine_objective(self._affordable) if self._has_floor else -inf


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
        amount = share_of(total, text)
    elif whole and amount % 1:
        raise CritnodeError(
            f"without costs the budget is a whole number of nodes or a percentage, but is {budget}"
        )
    return floor(amount) if whole else float(amount)
