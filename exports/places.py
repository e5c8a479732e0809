"""Where the nodes of a map go."""

from pathlib import Path

import numpy as np

from ..engine.arrays import Reals
from ..framework import CritnodeError
from ..graphs import Graph
from ..graphs.coordinates import Coordinates
from ..graphs.coordinates import coordinates_of as coordinates_of

_MOST_STEPS_FROM_A_PLACE = 30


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
