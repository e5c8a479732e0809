"""The objective `largest` as CC-CNP, under a cap that excludes the best solution and no better."""

from ...engine.limits import Limits
from ...engine.terms import common_step
from ...problems import CCCNP, CNP

_TIE = 1e-9  # relative; sizes that have no common step are equal if this close


def is_largest(problem: CNP) -> bool:
    return "largest" in problem.variants and "sizes" in problem.capabilities


def capped_below(largest: float, problem: CNP) -> CCCNP:
    step = common_step(problem.value)
    is_whole = isinstance(largest, int)  # as are then all smaller sizes
    gap = max(step, 1) if is_whole else max(step / 2, _TIE * largest)
    return capped_at(max(largest - gap, problem.floor), problem)


def capped_at(cap: float, problem: CNP) -> CCCNP:
    """For a cap that the intact graph exceeds, without the slack and rounding of a user's cap."""
    capped = CCCNP.on_graph_of(problem, Limits())
    capped.limits, capped._fits_as_it_is = Limits(size_cap=float(cap)), False
    capped.floor = float(problem.cost[~problem.protected].min(initial=problem.cost.max(initial=0)))
    return capped
