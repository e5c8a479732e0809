"""The temperature of `flip-anneal` as its kernels read it."""

from typing import NamedTuple

from ...engine.arrays import Reals
from ...framework.compiling.kernels import as_int64, inline
from ...operators.flips import Flips


class Heat(NamedTuple):
    """The progress of the cooling is `origin + pace * steps`."""

    table: Reals  # the temperatures at evenly spaced points of progress, from 0 to 1
    origin: float
    pace: float


@inline
def heat_now(flips: Flips, heat: Heat) -> float:
    progress = min(max(heat.origin + heat.pace * flips.steps[0], 0.0), 1.0)
    return float(heat.table[as_int64(progress * (len(heat.table) - 1))])
