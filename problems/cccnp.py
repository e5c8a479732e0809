"""The cardinality-constrained critical node problem."""

from collections.abc import Hashable, Sequence
from math import isqrt
from numbers import Integral
from typing import Any

import numpy as np

from ..engine.connectivity import connectivity
from ..engine.limits import NO_CAP, Limits, restore_what_fits
from ..framework import CritnodeError, Score, Solution, register
from .costs import Costs
from .deletion import DeletionProblem

_MOST_NODES_NAMED = 10


@register("problem", "cc-cnp")
class CCCNP(DeletionProblem):
    """Delete the fewest nodes, or the cheapest, so that no component exceeds a limit.

    Give one limit: `max_size` on a component's nodes, `max_index` on the others that a node
    reaches, `max_component_pairs` on a component's pairs, or `max_total_pairs` on all pairs.
    """

    objective_names = ("cost",)

    def __init__(
        self,
        graph: Any,
        max_size: int | None = None,
        *,
        max_index: int | None = None,
        max_component_pairs: int | None = None,
        max_total_pairs: int | None = None,
        costs: Costs | None = None,
        protect: Sequence[Hashable] | None = None,
        epidemic: bool = False,
    ) -> None:
        self.limits = _limits(
            max_size=max_size,
            max_index=max_index,
            max_component_pairs=max_component_pairs,
            max_total_pairs=max_total_pairs,
        )
        super().__init__(graph, costs, protect, epidemic)
        if max_total_pairs is not None:
            self.variants |= {"max_total_pairs"}
        self._refuse_if_infeasible()
        self._fits_as_it_is = self.evaluate(np.zeros(self.size, dtype=np.bool_)).feasible
        self.floor = 0 if self._fits_as_it_is else float(self.cost[~self.protected].min())

    def evaluate(self, solution: Solution) -> Score:
        deleted = self._flags(solution)
        found = connectivity(self.graph, deleted, self.limits.size_cap)
        violation = found.excess + max(found.pairs - self.limits.pair_cap, 0)
        return Score(self.cost_of(deleted), violation + self._protected_among(deleted))

    def from_keys(self, keys: Solution) -> Solution:
        """From the lowest key up, keep each node that still fits."""
        state = self.state(~self.protected)
        restore_what_fits(state, self.limits, np.argsort(keys, kind="stable"))
        return state.deleted

    def plain_answer(self) -> Solution:
        if self._fits_as_it_is:
            return np.zeros(self.size, dtype=np.bool_)
        # Where deleting is free no search will follow, so needless nodes go back here.
        is_free = not self.cost_of(~self.protected)
        return self.from_keys(self.graph.degrees) if is_free else ~self.protected

    def _refuse_if_infeasible(self) -> None:
        if "protect" not in self.variants or self.evaluate(~self.protected).feasible:
            return
        state = self.state(~self.protected)
        if state.pairs() > self.limits.pair_cap:
            raise CritnodeError(
                f"infeasible: the protected nodes alone make {state.pairs()} connected pairs, "
                f"and the limit is {self.limits.pair_cap}"
            )
        nodes = np.flatnonzero(state.component == state.size.argmax())
        named = ", ".join(str(self.graph.labels[node]) for node in nodes[:_MOST_NODES_NAMED])
        raise CritnodeError(
            f"infeasible: {len(nodes)} protected nodes are connected among themselves "
            f"({named}{', ...' * (len(nodes) > _MOST_NODES_NAMED)}), "
            f"and a component may have at most {self.limits.size_cap}"
        )


def _limits(**readings: int | None) -> Limits:
    given = {name: value for name, value in readings.items() if value is not None}
    if len(given) != 1:
        raise CritnodeError(f"cc-cnp needs exactly one of {', '.join(readings)}")
    [(name, value)] = given.items()
    least = 1 if name == "max_size" else 0
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise CritnodeError(f"{name} should be a whole number from {least}, but is {value!r}")
    value = min(int(value), NO_CAP - 1)
    if name == "max_total_pairs":
        return Limits(pair_cap=value)
    sizes = {"max_size": value, "max_index": value + 1}
    return Limits(size_cap=sizes.get(name, (1 + isqrt(1 + 8 * value)) // 2))
