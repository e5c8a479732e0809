"""The constraints of CNP and CC-CNP in one form, for kernels that serve both."""

from math import inf
from typing import NamedTuple

from ..framework.compiling.kernels import inline, kernel_no_alloc
from .arrays import Counts
from .components import Components, restore, restore_delta, total

NO_CAP = inf


class Limits(NamedTuple):
    """CNP has a finite deletion `budget` and no caps; CC-CNP has a cap and no budget.

    All must be floats, or kernels are compiled a second time.
    """

    budget: float = inf
    size_cap: float = NO_CAP
    pair_cap: float = NO_CAP  # on the sum of the terms


@inline
def has_budget(limits: Limits) -> bool:
    return limits.budget < inf


@inline
def fits(state: Components, limits: Limits, size: float, delta: float) -> bool:
    """Whether the caps allow a restoration with this `size` and `delta`, from `restore_delta`."""
    return size <= limits.size_cap and total(state) + delta <= limits.pair_cap


@kernel_no_alloc
def restore_what_fits(state: Components, limits: Limits, order: Counts) -> None:
    """Put back, in this order, each deleted node that keeps the caps."""
    for node in order:
        if state.deleted[node]:
            size, delta = restore_delta(state, node)
            if fits(state, limits, size, delta):
                restore(state, node)
