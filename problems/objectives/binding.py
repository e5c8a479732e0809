"""An objective that is bound to a network. Every call of an author's code passes through here."""

from collections.abc import Callable
from math import isfinite
from numbers import Integral, Real
from typing import Any

import numpy as np

from ...engine.arrays import Flags, Reals
from ...framework import PluginError
from ...framework.checks import contents, is_checking, refuse_changes
from ...framework.registry.plugins import blamed_on
from ...framework.score import sketch
from ..network import Network
from .objective import Objective
from .shortcuts import Charge, Shortcuts


class BoundObjective:
    """It takes a problem's solutions, and hands the author only the flags of the items.

    The two differ for edges and links: a solution then begins with a flag for each node.
    """

    def __init__(self, objective: Objective, network: Network) -> None:
        self.objective = bound = objective.with_arguments()  # the user's may serve other problems
        self.entry, self._network, self._first = bound.entry, network, network.items.first
        vars(bound)["_network"] = network
        with blamed_on(self.entry):
            bound.prepare()
        self.capabilities = frozenset(
            tier
            for tier in ("gains", "state")
            if getattr(type(bound), tier) is not getattr(Objective, tier)
            and network.delete in bound.item_kinds
        )

    def value(self, solution: Flags) -> float:
        found = self._call(self.objective.value, solution)
        if isinstance(found, np.ndarray) and not found.ndim:
            found = found.item()
        if not isinstance(found, Real) or not isfinite(found):
            raise PluginError(
                f"{self.entry} measured {found!r:.60} {self._place(solution)}; "
                "expected a finite number"
            )
        if is_checking() and (again := self._call(self.objective.value, solution)) != found:
            raise PluginError(
                f"{self.entry} measured {found} and then {again} {self._place(solution)}; "
                "expected the same at each call"
            )
        return int(found) if isinstance(found, Integral) else float(found)

    def gains(self, solution: Flags) -> Reals:
        """By place in a solution; 0 for what is deleted."""
        found, gains = self._call(self.objective.gains, solution), np.zeros(len(solution))
        is_listed = isinstance(found, np.ndarray | list | tuple)
        try:
            if not is_listed or np.shape(found) != (self._network.size,):
                raise ValueError
            gains[self._first :] = found
        except (TypeError, ValueError):
            wanted = f"a number for each of the {self._network.size} {self._network.delete}"
            raise PluginError(
                f"{self.entry} gave {sketch(found)} as its gains; expected {wanted}"
            ) from None
        gains[solution] = 0
        for place in np.flatnonzero(~np.isfinite(gains))[:1].tolist():
            raise PluginError(
                f"{self.entry} gave the gain {gains[place]} for "
                f"{self._network.items.label(place - self._first)!r} {self._place(solution)}; "
                "expected a finite number"
            )
        return gains

    def state(self, solution: Flags) -> Any:
        """The author's own, whose items are numbered from 0."""
        with blamed_on(self.entry):
            return self.objective.state(solution[self._first :].copy())

    def shortcuts(self, charge: Charge) -> Shortcuts:
        return self.objective._shortcuts(charge) if self.knows("_shortcuts") else Shortcuts(charge)

    def knows(self, method: str) -> bool:
        """Whether a method was written for this `value`, and not for one that a subclass hides."""
        classes = type(self.objective).__mro__
        return method in next(vars(c) for c in classes if {method, "value"} & vars(c).keys())

    def facts(self, solution: Flags) -> dict[str, Any]:
        found = self._call(self.objective.describe, solution)
        if not isinstance(found, dict):
            raise PluginError(f"{self.entry} gave {sketch(found)} from describe; expected a dict")
        return found

    def _call(self, method: Callable[[Flags], Any], solution: Flags) -> Any:
        """With a copy, so that a slip cannot change the search's own solution."""
        deleted = solution[self._first :].copy()
        before = is_checking() and self._inputs(deleted)
        with blamed_on(self.entry):
            found = method(deleted)
        if before:
            refuse_changes(self.entry, before, self._inputs(deleted))
        return found

    def _inputs(self, deleted: Flags) -> dict[str, Any]:
        arrays = {f"network.{n}": getattr(self._network, n) for n in ("cost", "value", "protected")}
        return contents({"`deleted`": deleted, **arrays})

    def _place(self, solution: Flags) -> str:
        items = np.flatnonzero(solution[self._first :]).tolist()
        return f"without {list(map(self._network.items.label, items))!r:.200}"
