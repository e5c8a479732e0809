"""The coordinates that a graph brings with it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .graph import Graph
from .reading.tables.names import LATITUDES, LONGITUDES, names_coordinate, squashed

_AXES = (
    (LONGITUDES, LATITUDES),
    (("easting",), ("northing",)),
    (("x", "xcoord"), ("y", "ycoord")),
)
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
    named = {squashed(name): c for name, c in graph.attributes.items() if names_coordinate(name)}
    candidates = []
    for endings in _AXES:
        columns = [
            next((named[k] for k in sorted(named, key=len) if k.endswith(e)), None) for e in endings
        ]
        if columns[0] is not None and columns[1] is not None:
            candidates.append((np.column_stack([columns[0], columns[1]]), endings == _AXES[0]))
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
