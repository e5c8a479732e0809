"""Places for the nodes of a graph without coordinates. A place is a complex number."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..engine.arrays import Counts, Reals
from ..graphs import Graph
from .removal import components

Points: TypeAlias = NDArray[np.complex128]

_MOST_FOR_ALL_PAIRS = 300  # nodes; beyond that, forces draw the clearer picture, and sooner
_PIVOTS = 30
_ROUNDS, _MOST_CELLS = 200, 240
_PULL_TO_CENTRE = 0.6
_MARGIN = 0.9
_NEAREST, _MOST_PUSHES, _WORK_OF_PUSHES = 6, 400, 700_000  # the last, in nodes times pushes


def laid_out(graph: Graph, pull: Reals) -> Points:
    """With an area of about 1 for each node. `pull` has the strength of each edge."""
    rng = np.random.default_rng(0)
    places = _in_rows(graph) + _noise(rng, graph.node_count) * 0.02
    if graph.node_count <= _MOST_FOR_ALL_PAIRS:
        return places
    return _relaxed(places + _noise(rng, graph.node_count) * 0.3, graph, pull)


def gathered(places: Points, radii: Reals) -> Points:
    """Each keeps its direction from the centre, and goes as far out as those within need room."""
    places = places - np.average(places, weights=radii**2)
    order = np.argsort(np.abs(places))
    distances = np.empty(len(places))
    distances[order] = np.sqrt(np.cumsum(radii[order] ** 2) - radii[order] ** 2 / 2)
    return np.asarray(np.exp(1j * np.angle(places)) * distances * 1.15)


def apart(places: Points, radii: Reals) -> Points:
    """Discs that overlap push each other away, the smaller giving way more."""
    from scipy.spatial import KDTree

    count = len(places)
    places = places + _noise(np.random.default_rng(0), count) * radii * 1e-3
    is_large = radii > 2 * np.median(radii) if count else radii > 0
    for _ in range(min(_MOST_PUSHES, _WORK_OF_PUSHES // count) if count > 1 else 0):
        tree = KDTree(points := np.column_stack([places.real, places.imag]), balanced_tree=False)
        nearest = tree.query(points, min(_NEAREST, count))[1][:, 1:]
        covered = tree.query_ball_point(points[is_large], 2 * radii[is_large])
        one = np.concatenate(
            [
                np.repeat(np.arange(count), nearest.shape[1]),
                np.repeat(np.flatnonzero(is_large), list(map(len, covered))),
            ]
        )
        other = np.concatenate([nearest.ravel(), *covered]).astype(np.int64)
        gap = places[one] - places[other]
        overlap = np.where(one != other, radii[one] + radii[other] - np.abs(gap), 0)
        if not (is_close := overlap > 0.02 * np.minimum(radii[one], radii[other])).any():
            break
        one, other, gap = one[is_close], other[is_close], gap[is_close]
        push = gap / (np.abs(gap) + 1e-300) * overlap[is_close] * 0.6
        share = radii[other] ** 2 / (radii[one] ** 2 + radii[other] ** 2)
        places += _summed(one, push * share, count) - _summed(other, push * (1 - share), count)
    return places


def _in_rows(graph: Graph) -> Points:
    """Each component is laid out alone, with room for its size; they are then set in rows."""
    component = components(graph, np.zeros(graph.node_count, np.bool_))
    sizes, order = np.bincount(component), np.argsort(component, kind="stable")
    matrix, sides = graph.to_scipy()[order][:, order], np.sqrt(sizes) + _MARGIN
    width = max(sides[0], np.sqrt((sides**2).sum()))
    places = np.empty(graph.node_count, np.complex128)
    left = top = height = 0.0
    is_small = graph.node_count <= _MOST_FOR_ALL_PAIRS
    for end, size, side in zip(np.cumsum(sizes), sizes, sides, strict=True):
        if left + side > width * 1.05:
            left, top, height = 0.0, top - height, 0.0
        span = slice(end - size, end)
        if size <= 3 or (size <= _PIVOTS and not is_small):
            shape = np.exp(2j * np.pi * np.arange(size) / size)
        else:
            shape = (_by_all_pairs if is_small else _by_pivots)(matrix[span][:, span])
        low, high = (complex(end(shape.real), end(shape.imag)) for end in (np.min, np.max))
        extent = max((high - low).real, (high - low).imag) or 1
        centre = complex(left + side / 2, top - side / 2)
        places[order[span]] = (shape - (low + high) / 2) / extent * (side - _MARGIN) + centre
        left, height = left + side, max(height, side)
    return places


def _by_all_pairs(matrix: Any) -> Points:
    import networkx as nx

    places = nx.kamada_kawai_layout(nx.from_scipy_sparse_array(matrix))
    return np.array([complex(*places[node]) for node in range(matrix.shape[0])])


def _by_pivots(matrix: Any) -> Points:
    """Brandes and Pich's pivot MDS: the two main axes of the distances from a few nodes."""
    from scipy.sparse.csgraph import dijkstra

    rows, nearest = [], np.full(matrix.shape[0], np.inf)
    for _ in range(_PIVOTS):
        rows.append(dijkstra(matrix, indices=int(nearest.argmax()), unweighted=True))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows) ** 2
    squares += squares.mean() - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True)
    across, up = np.linalg.eigh(squares @ squares.T)[1][:, :-3:-1].T @ squares
    return np.asarray(across / (across.std() or 1) ** 0.5 + 1j * up / (up.std() or 1) ** 0.5)


def _relaxed(places: Points, graph: Graph, pull: Reals) -> Points:
    """Edges pull, and all nodes repel through a grid, so that a round takes linear time."""
    from scipy.fft import fft2, next_fast_len

    count, (one, other) = len(places), graph.edges().T
    cells = next_fast_len(min(int(2.5 * count**0.5), _MOST_CELLS))
    steps = np.fft.fftfreq(2 * cells, 0.5 / cells)
    offsets = steps[:, None] + 1j * steps
    repulsion = fft2((offsets / (np.abs(offsets) ** 2 + 0.3)).astype(np.complex64))
    degrees = np.maximum(graph.degrees, 1)
    pull = 25 * pull / np.sqrt(degrees[one] * degrees[other]) ** 0.5
    stiffness = np.bincount(np.append(one, other), np.tile(pull, 2), count) + 4 * _PULL_TO_CENTRE
    speed = np.zeros(count, np.complex128)
    for left in np.linspace(1, 0.02, _ROUNDS):
        places = places - places.mean()
        tension = (places[other] - places[one]) * pull
        force = _summed(one, tension, count) - _summed(other, tension, count)
        force += _repelled(places, cells, repulsion) - _PULL_TO_CENTRE * places
        speed = 0.85 * speed + force / stiffness * min(1, 4 * left) * 0.7
        speed /= np.maximum(np.abs(speed) / (0.05 * count**0.5 * left), 1)
        places += speed
    spread = np.quantile(np.abs(places - places.mean()), 0.9)
    return np.asarray((places - places.mean()) * 0.53 * count**0.5 / spread)


def _repelled(places: Points, cells: int, repulsion: Any) -> Points:
    from scipy.fft import fft2, ifft2

    corner = complex(places.real.min(), places.imag.min())
    side = max(np.ptp(places.real), np.ptp(places.imag)) / (cells - 1.001)
    (x, right), (y, up) = (
        np.divmod(a / side, 1) for a in ((places - corner).real, (places - corner).imag)
    )
    cell = (x * 2 * cells + y).astype(np.int64)
    shares = [
        (cell + 2 * cells * across + above, abs(1 - across - right) * abs(1 - above - up))
        for across in (0, 1)
        for above in (0, 1)
    ]
    corners, weights = map(np.concatenate, zip(*shares, strict=True))
    density = np.bincount(corners, weights, minlength=4 * cells**2)
    field = ifft2(fft2(density.reshape(2 * cells, -1).astype(np.float32)) * repulsion).ravel()
    return np.asarray(sum(field[at] * share for at, share in shares) / side)


def _summed(at: Counts, moves: Points, count: int) -> Points:
    return np.bincount(at, moves.real, count) + 1j * np.bincount(at, moves.imag, count)


def _noise(rng: np.random.Generator, count: int) -> Points:
    return np.asarray(rng.normal(size=count) + 1j * rng.normal(size=count))
