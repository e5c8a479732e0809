"""Charges compiled searches to the budget, and keeps their calls short."""

from collections.abc import Iterator

from ..framework import Run
from ..graphs import Graph
from .arrays import Counts

# About 5 ms on a small graph and 50 ms on one that misses the cache; kernels have no clock.
_STEPS_IN_A_SLICE = 1_000_000


def steps_to_score(graph: Graph) -> int:
    return max(graph.node_count + 2 * graph.edge_count, 1)


class Meter:
    """One evaluation buys as many steps as a full evaluation takes."""

    def __init__(self, run: Run, graph: Graph) -> None:
        self._run = run
        self.steps_per_evaluation = steps_to_score(graph)
        self._uncharged = 0

    def slice(self) -> int:
        """The steps that the next kernel call may take."""
        affordable = self._run.allowance(_STEPS_IN_A_SLICE) * self.steps_per_evaluation
        return max(min(affordable - self._uncharged, _STEPS_IN_A_SLICE), 1)

    def charge(self, steps: int) -> None:
        evaluations, self._uncharged = divmod(self._uncharged + steps, self.steps_per_evaluation)
        self._run.spend(evaluations)

    def slices(self, offsets: Counts, passes: int = 1) -> Iterator[tuple[int, int]]:
        """Ranges of nodes that make passes over a graph. They are charged, and end with the run."""
        nodes = len(offsets) - 1
        steps = nodes + int(offsets[-1])
        count = steps // _STEPS_IN_A_SLICE + 1
        for at in list(range(count)) * passes:
            if self._run.done:
                return
            yield at * nodes // count, (at + 1) * nodes // count
            self.charge(steps // count)
