"""Hypervolume and IGD+ of fronts, by moocore, on one scale for each instance."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..records import Record

Points = NDArray[np.float64]  # a row for each point, and a column for each objective

REFERENCE = 1.1  # in each scaled objective; beyond 1, so that the ends of a front add volume
DECIMALS = 4  # in tables; good fronts differ in the third
MOST_EXACT = 5  # objectives; the exact volume takes time exponential in their number


def has_several_objectives(run: Record) -> bool:
    return bool(run.front) and len(run.front[0]) > 1


def points_of(run: Record) -> Points | None:
    """A run's front without any point that is not finite; None if nothing feasible is left."""
    if not run.feasible or not run.front:
        return None
    points = np.array(run.front, dtype=float)
    points = points[np.isfinite(points).all(axis=1)]
    return points if len(points) else None


class Indicators:
    """Measures the fronts of one instance against all `fronts` that were found on it.

    An objective f becomes (f - low) / (high - low), with `low` and `high` taken over every point
    of these fronts. So each of them has some volume, and poor ones can still be told apart.
    """

    def __init__(self, fronts: Iterable[Points]) -> None:
        self._points = np.concatenate(list(fronts))
        self.low: Points = self._points.min(axis=0)
        self.high: Points = self._points.max(axis=0)

    @cached_property
    def reference_front(self) -> Points:
        """The points that no other dominates, unscaled, by rising first objective."""
        best: Points = np.unique(_moocore().filter_dominated(self._points), axis=0)
        return best

    def scaled(self, points: Points) -> Points:
        """From 0 to 1. An objective in which all points agree becomes 0."""
        return (points - self.low) / np.where(self.high > self.low, self.high - self.low, 1)

    def hypervolume(self, front: Points) -> float:
        """The volume that `front` dominates, up to the reference point. Higher is better."""
        count = front.shape[1]
        volume = _moocore().hypervolume if count <= MOST_EXACT else _moocore().hv_approx
        return float(volume(self.scaled(front), ref=np.full(count, REFERENCE)))

    def igd_plus(self, front: Points) -> float:
        """The mean distance by which `front` falls short of a reference point. Lower is better."""
        return float(_moocore().igd_plus(self.scaled(front), ref=self.scaled(self.reference_front)))


def _moocore() -> Any:
    """Imported late, as most studies have one objective."""
    import moocore  # type: ignore[import-untyped]

    return moocore
