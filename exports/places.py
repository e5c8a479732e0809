"""Where the nodes of a map go."""

from pathlib import Path

import numpy as np

from ..engine.arrays import Reals
from ..framework import CritnodeError
from ..graphs import Graph
from ..graphs.coordinates import Coordinates
from ..graphs.coordinates import coordinates_of as coordinates_of

_MOST_STEPS_FROM_A_PLACE = 30
_NEAR_180 = 135  # no plane network is two thin strips so far to either side of 0


def in_one_piece(graph: Graph, found: Coordinates) -> Reals:
    """The points, with longitudes shifted by 360 where the rim of the map would cut the network.

    The rim goes into the gap between longitudes that the fewest edges cross, and of equals the
    widest. Coordinates that are not known to be degrees must cling to both sides of 180.
    """
    points, x = found.points.copy(), found.points[:, 0]
    placed = np.unique(x[np.isfinite(x)])
    if np.ptp(placed) <= 180 or not (found.are_degrees or _cling_to_180(found, placed)):
        return points
    around = placed[0] + (x - placed[0]) % 360
    stops = np.unique(around[np.isfinite(around)])  # gap i lies after stop i
    ends = np.sort(around[graph.edges()], axis=1)
    west, east = np.searchsorted(stops, ends[np.isfinite(ends[:, 1])]).T
    # An edge takes the shorter way: over the gaps between its ends, or over all the others.
    way = np.where(stops[east] - stops[west] <= 180, 1, -1)
    changes = np.bincount(west, way, len(stops)) - np.bincount(east, way, len(stops))
    crossings, widths = np.cumsum(changes), np.diff(stops, append=stops[0] + 360)
    rim = stops[np.lexsort((-widths, crossings))[0]]
    points[:, 0] = around + 360 * (around <= rim) * (rim < stops[-1])
    return points


def _cling_to_180(found: Coordinates, placed: Reals) -> bool:
    return found.fit_the_globe and bool(_NEAR_180 <= abs(placed).min() <= abs(placed).max() <= 180)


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
