"""The coordinates that a graph brings with it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .graph import Graph
from .reading.tables.names import axis_of

_AXES = (("lon", "lat"), ("easting", "northing"), ("x", "y"))
_LEAST_SHARE_PLACED = 0.5


class Coordinates(NamedTuple):
    """`points` has NaN for a node without any."""

    points: NDArray[np.float64]
    are_degrees: bool

    @property
    def fit_the_globe(self) -> bool:
        return bool((np.nanmax(np.abs(self.points), axis=0) <= (360, 90)).all())


def coordinates_of(graph: Graph) -> Coordinates | None:
    """From attributes such as lon and lat or x and y, or else the source's own."""
    plainest_last = sorted(graph.attributes, key=len)[::-1]
    named = {axis_of(name): graph.attributes[name] for name in plainest_last}
    candidates = [
        (np.column_stack([named[across], named[up]]), across == "lon")
        for across, up in _AXES
        if across in named and up in named
    ]
    if graph.coordinates is not None:
        candidates.append((np.array(graph.coordinates), False))
    for points, are_degrees in candidates:
        is_placed = np.isfinite(points).all(axis=1)
        points[~is_placed] = np.nan
        is_enough = is_placed.any() and is_placed.mean() >= _LEAST_SHARE_PLACED
        if is_enough and np.ptp(points[is_placed], axis=0).any():
            found = Coordinates(points, are_degrees)
            return found._replace(are_degrees=are_degrees and found.fit_the_globe)
    return None
