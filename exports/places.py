"""The coordinates that a graph brings with it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..engine.arrays import Reals
from ..framework import CritnodeError
from ..graphs import Graph
from ..graphs.reading.tables.names import LATITUDES, LONGITUDES, names_coordinate, squashed

_AXES = (
    (LONGITUDES, LATITUDES),
    (("easting",), ("northing",)),
    (("x", "xcoord"), ("y", "ycoord")),
)
_LEAST_SHARE_PLACED = 0.5
_MOST_STEPS_FROM_A_PLACE = 30


class Coordinates(NamedTuple):
    """`points` has NaN for a node without any."""

    points: Reals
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


def completed(graph: Graph, points: Reals) -> Reals:
    """A node without coordinates goes amid its neighbours; one that has none of those stays NaN."""
    points = points.copy()
    lacking = np.flatnonzero(np.isnan(points[:, 0]))
    rows = graph.to_scipy()[lacking] if len(lacking) else None
    for _ in range(_MOST_STEPS_FROM_A_PLACE if rows is not None else 0):
        assert rows is not None
        counts = rows @ np.isfinite(points[:, 0])
        ready = (counts > 0) & np.isnan(points[lacking, 0])
        if not ready.any():
            break
        points[lacking[ready]] = (rows @ np.nan_to_num(points))[ready] / counts[ready, None]
    return points


def required(graph: Graph, file: Path) -> Coordinates:
    if found := coordinates_of(graph):
        return found
    raise CritnodeError(
        f"cannot write {file}: the nodes have no coordinates; --nodes FILE adds them"
    )
