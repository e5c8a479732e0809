"""The pool that suits a graph, by how its neighbourhoods grow."""

from typing import Any, Literal, cast, get_args

import numpy as np

from ...engine.meter import steps_to_score
from ...framework import Operator, Problem, Run, Solution, Strategy, register, slot
from ...graphs import Graph
from ...problems import CCCNP, CNP, DeletionProblem
from ..pools import CLUSTERED, DECIMATION_FIRST, EXPANDING, SMALL, SMALL_AND_CLUSTERED, THIN

Shape = Literal["small", "thin", "clustered", "expanding"]

_MOST_SMALL = 40_000  # steps to score; up to here annealing alone reaches every scale
_LEAST_TO_HAVE_COMMUNITIES = 400  # nodes
_BALLS, _BALL_SHARE, _LARGEST_BALL = 9, 0.01, 2000
# Roads have rims of 0.1, meshes in space 1, and social and web networks 4 or more.
_THIN_RIM = 1.5
_FEW_CYCLES = 0.1  # for each node of a ball; a random graph has next to none
# Nodes. With a few seconds, decimating first lost 0.1% on 20,000 and gained 1.4% on 200,000.
_LEAST_TO_DECIMATE_FIRST = 100_000


@register("strategy", problems=(CNP, CCCNP), encoding="binary", needs=("sizes",))
class ByShape(Strategy):
    """Measure the graph, and search with the slot for its shape.

    The shape of a large graph is told from a few balls that are grown in it.

    Args:
        small: The strategy for a graph on which annealing alone reaches every scale. For CNP, the
            default's population is larger if the balls hold many cycles.
        thin: That for balls with short rims, as on roads.
        expanding: That for balls that are nearly trees, as in a random graph.
        clustered: That for any other large graph.
    """

    small: Operator = slot("strategy", SMALL)
    thin: Operator = slot("strategy", THIN)
    clustered: Operator = slot("strategy", CLUSTERED)
    expanding: Operator = slot("strategy", EXPANDING, CLUSTERED)

    def default_in(self, slot: str, problem: Problem) -> Any:
        is_large = isinstance(problem, CCCNP) and problem.size >= _LEAST_TO_DECIMATE_FIRST
        if slot == "expanding" and is_large and "nodes" in problem.capabilities:
            return DECIMATION_FIRST
        # CC-CNP did better with the narrow pool, by a node or so on small worlds.
        if slot == "small" and isinstance(problem, CNP) and _has_communities(problem):
            return SMALL_AND_CLUSTERED
        return super().default_in(slot, problem)

    def _unused_slots(self, problem: Problem) -> frozenset[str]:
        return frozenset(get_args(Shape)) - {shape_of(cast(DeletionProblem, problem))}

    def search(self, run: Run, start: Solution | None) -> None:
        shape = shape_of(cast(DeletionProblem, run.problem))
        # A part of the graph that this was fitted to may have another shape than the whole.
        search: Operator = getattr(self.fitted(run.problem) if shape in self._idle else self, shape)
        known = [] if start is None else [start]
        run.offer(search(run, *known, stop=run.share(1), population=run.population))


def shape_of(problem: DeletionProblem) -> Shape:
    graph = _network_of(problem)
    if steps_to_score(problem.graph) <= _MOST_SMALL or not graph.edge_count:
        return "small"
    rim, cycles = _typical_ball(graph)
    return "thin" if rim < _THIN_RIM else "expanding" if cycles < _FEW_CYCLES else "clustered"


def _has_communities(problem: DeletionProblem) -> bool:
    graph = _network_of(problem)
    if graph.node_count < _LEAST_TO_HAVE_COMMUNITIES or not graph.edge_count:
        return False
    return _typical_ball(graph)[1] >= _FEW_CYCLES


def _network_of(problem: DeletionProblem) -> Graph:
    return problem.network if "edges" in problem.variants else problem.graph


def _typical_ball(graph: Graph) -> tuple[float, float]:
    size = int(min(_BALL_SHARE * graph.node_count + 20, _LARGEST_BALL))
    centres = np.random.default_rng(0).choice(graph.neighbours, _BALLS)
    rim, cycles = np.median([_ball(graph, centre, size) for centre in centres], axis=0)
    return float(rim), float(cycles)


def _ball(graph: Graph, centre: int, size: int) -> tuple[float, float]:
    """The edges that leave the nearest nodes and the cycles among them, for each of those nodes."""
    inside, rim = np.zeros(graph.node_count, np.bool_), np.array([centre], np.int64)
    while len(rim):
        inside[rim], size = True, size - len(rim)
        reached = graph.neighbours_of_all(rim)
        rim = np.unique(reached[~inside[reached]])[:size].astype(np.int64)
    nodes = np.flatnonzero(inside)
    is_within = inside[graph.neighbours_of_all(nodes)]
    return (~is_within).sum() / len(nodes), (is_within.sum() / 2 + 1) / len(nodes) - 1
