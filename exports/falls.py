"""Where a curve falls, which in a long order of removal may be its first hundredth."""

import numpy as np
from numpy.typing import ArrayLike

from ..engine.arrays import Counts

_FALLEN = 0.95  # of the whole fall
_ROOM = 1.3  # after the fall, so that the curve is seen to level out
_FEWEST_STEPS = 10  # a view of fewer has no shape


def telling_steps(left: ArrayLike, most: int) -> Counts:
    """At most `most` positions of a curve, and at least 2: its ends, both sides of its greatest
    drops, and others that are densest at the start, where most happens."""
    drops = np.abs(np.diff(np.asarray(left, np.float64)))
    if len(drops) < most:
        return np.arange(len(drops) + 1)
    greatest = np.argsort(-drops, kind="stable")[: most // 4]
    sides = np.union1d(greatest, greatest + 1)
    count = max(most - len(sides), 2)
    spread = np.arange(count) + np.linspace(0, 1, count) ** 2 * (len(drops) + 1 - count)
    return np.union1d(sides, spread.round().astype(np.int64))


def end_of_fall(spent: ArrayLike, left: ArrayLike) -> float:
    """How far along `spent` a view should reach to show the fall of `left`, as a round number."""
    x, y = np.asarray(spent, np.float64), np.asarray(left, np.float64)
    fallen = int(np.argmax(y[0] - y >= _FALLEN * (y[0] - y.min())))
    end = max(_ROOM * x[fallen], x[min(_FEWEST_STEPS, len(x) - 1)])
    if not fallen or not end:
        return float(x[-1])
    unit = 10 ** np.floor(np.log10(end / 2))
    return float(min(np.ceil(end / unit) * unit, x[-1]))
