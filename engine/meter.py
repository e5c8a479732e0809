"""Charges compiled searches to their run, and keeps each kernel call short."""

from collections.abc import Iterator

from ..framework import Run
from ..graphs import Graph
from .arrays import Counts

# About 5 ms on a small graph and 50 ms on one that misses the cache; kernels have no clock.
_STEPS_IN_A_SLICE = 1_000_000


def steps_to_score(graph: Graph) -> int:
    """The steps of one scoring from scratch: one for each node and each end of an edge."""
    return max(graph.node_count + 2 * graph.edge_count, 1)


class Meter:
    """Charges the steps of kernels to a run, at one evaluation for the steps of one scoring.

    `scoring` is that number of steps, or the graph whose nodes and edge ends give it.
    """

    def __init__(self, run: Run, scoring: Graph | int) -> None:
        self._run = run
        self.steps_per_evaluation = (
            steps_to_score(scoring) if isinstance(scoring, Graph) else scoring
        )
        self.steps_taken = 0

    def slice(self) -> int:
        """The steps that the next kernel call may take."""
        affordable = self._run.allowance(_STEPS_IN_A_SLICE) * self.steps_per_evaluation
        uncharged = self.steps_taken % self.steps_per_evaluation
        return max(min(affordable - uncharged, _STEPS_IN_A_SLICE), 1)

    def charge(self, steps: int) -> None:
        """Count steps that were taken. What is short of a whole evaluation carries over."""
        uncharged = self.steps_taken % self.steps_per_evaluation
        self.steps_taken += steps
        self._run.spend((uncharged + steps) // self.steps_per_evaluation)

    def slices(self, offsets: Counts, passes: int = 1) -> Iterator[tuple[int, int]]:
        """Ranges of nodes that make `passes` over a CSR graph. Each is charged once it is done.

        They end early if the run does.
        """
        nodes = len(offsets) - 1
        steps = nodes + int(offsets[-1])
        count = steps // _STEPS_IN_A_SLICE + 1
        for at in list(range(count)) * passes:
            if self._run.done:
                return
            yield at * nodes // count, (at + 1) * nodes // count
            self.charge(steps // count)
