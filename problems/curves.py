"""An objective after each removal of an order, where the engine does not know it."""

from itertools import groupby

import numpy as np

from ..engine.arrays import Counts, Flags
from ..framework import PluginError
from ..framework.flip_states import is_close
from ..framework.problem import scored
from ..framework.running.deadline import is_overdue
from ..framework.running.run import BudgetSpent
from .cnp import CNP

_MOST_REMEMBERED = 1_000_000  # values; about 100 MB
_MOST_FALL = 1e-4  # a sum of deltas below this share of its peak has lost too many digits
_SHORTEST_FOR_A_STATE = 4  # removals in a row; a state takes about three values to make and check


class Curves:
    """It remembers the value of each set, so that a changed order costs only what has changed."""

    def __init__(self, sets: CNP) -> None:
        self._sets = sets
        # A set's key is the sum of its nodes' random marks (Zobrist hashing).
        self._marks = np.random.default_rng(0).bit_generator.random_raw(sets.size)
        self._known: dict[int, float] = {}

    def along(self, order: Counts) -> list[float]:
        """The objective with none of these nodes deleted, with the first, and so on to all."""
        keys = [0, *np.cumsum(self._marks[order]).tolist()]
        if len(self._known) > _MOST_REMEMBERED:
            self._known = {}
        known = self._known
        for is_known, group in groupby(range(len(keys)), lambda count: keys[count] in known):
            if not is_known:
                first, *rest = group
                deleted = np.zeros(self._sets.size, np.bool_)
                deleted[order[:first]] = True
                values = self._values(deleted, order[first : first + len(rest)].tolist())
                known.update(zip(keys[first:], values, strict=False))
        return [known[key] for key in keys]

    def _values(self, deleted: Flags, nodes: list[int]) -> list[float]:
        """With `deleted` gone, and then after each of the nodes."""
        sets, values = self._sets, [scored(self._sets, deleted).objective]
        has_state = "state" in sets.capabilities and len(nodes) >= _SHORTEST_FOR_A_STATE
        state = sets.flip_state(deleted) if has_state else None
        peak = abs(values[0])
        for count, node in enumerate(nodes, 1):
            if is_overdue():
                raise BudgetSpent
            deleted[node] = True
            if not state:
                values.append(scored(sets, deleted).objective)
                continue
            value = values[-1] + state.delta(node)
            state.flip(node)
            peak = max(peak, abs(value))
            if count == len(nodes) or (isinstance(value, float) and abs(value) < _MOST_FALL * peak):
                summed, value = value, scored(sets, deleted).objective
                if not is_close(summed, value, max(map(abs, values))):
                    raise PluginError(
                        f"the deltas of {state.entry} add up to {summed}, where its value is "
                        f"{value}; `check_objective` finds the wrong one"
                    )
                peak = abs(value)
            values.append(value)
        return values
