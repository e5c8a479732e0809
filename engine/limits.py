"""The constraints of CNP and CC-CNP in one form, for kernels that serve both."""

from math import inf
from typing import NamedTuple

from ..framework.compiled import inline, lean
from .arrays import Counts
from .state import State, pairs, restore, restored

NO_CAP = 2**62


class Limits(NamedTuple):
    """CNP has a finite budget and no caps; CC-CNP has a cap and no budget."""

    budget: float = inf
    size_cap: int = NO_CAP
    pair_cap: int = NO_CAP


@inline
def has_budget(limits: Limits) -> bool:
    return limits.budget < inf


@lean
def restore_what_fits(state: State, limits: Limits, order: Counts) -> None:
    """Put back, in this order, each deleted node that keeps the caps."""
    for node in order:
        if state.deleted[node]:
            size, added = restored(state, node)
            if size <= limits.size_cap and pairs(state) + added <= limits.pair_cap:
                restore(state, node)
