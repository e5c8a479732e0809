"""Charges compiled searches to the budget, and keeps their calls short."""

from ..framework import Run
from ..graphs import Graph

# About 5 ms on a small graph and 50 ms on one that misses the cache; kernels have no clock.
_STEPS_IN_A_SLICE = 1_000_000


class Meter:
    """One evaluation buys as many steps as a full evaluation takes: one a node and two an edge."""

    def __init__(self, run: Run, graph: Graph) -> None:
        self._run = run
        self.steps_per_evaluation = max(graph.node_count + 2 * graph.edge_count, 1)
        self._uncharged = 0

    def slice(self) -> int:
        """The steps that the next kernel call may take."""
        affordable = self._run.allowance(_STEPS_IN_A_SLICE) * self.steps_per_evaluation
        return max(min(affordable - self._uncharged, _STEPS_IN_A_SLICE), 1)

    def charge(self, steps: int) -> None:
        evaluations, self._uncharged = divmod(self._uncharged + steps, self.steps_per_evaluation)
        self._run.spend(evaluations)
