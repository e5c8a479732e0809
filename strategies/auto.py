"""The default strategy."""

from ..framework import Permutation, Problem, Run, Solution, Stop, Strategy, register, slot
from ..problems import DeletionProblem, Dismantling, TradeOff
from .pools import ORDER_POOLS

# Evaluations without a gain, for each pair of decisions, after which the search has stalled: a
# second on a graph of 50 nodes, and out of reach from a few hundred.
_PATIENCE, _LEAST_PATIENCE = 20, 2000
_PATIENCE_FOR_HOPS = 200  # whose moves are that much dearer
_PATIENCE_FOR_ORDERS = 1000  # where one descent takes several evaluations for each pair
# Nodes and edges. Below it the jobs are mostly Python; two threads took up to 1.9 times as long.
_LEAST_FOR_THREADS = 500


@register("strategy")
class Auto(Strategy):
    """The strongest search that fits the problem; it stops early once a small one has stalled.

    For CNP and CC-CNP that is a memetic pool of annealing runs, at the scales that the graph has.
    """

    using: Strategy = slot(
        "strategy",
        "lower-cap",
        "by-shape",
        "from-proxies",
        "sweep",
        *ORDER_POOLS,
        {"name": "vns", "improve": "order-descent"},
        "multistart",
        "ga",
    )

    def search(self, run: Run, start: Solution | None) -> None:
        each = _PATIENCE_FOR_HOPS if "hops" in run.problem.variants else _PATIENCE
        if isinstance(run.problem.encoding, Permutation):
            each = _PATIENCE if isinstance(run.problem, Dismantling) else _PATIENCE_FOR_ORDERS
        patience = Stop(stagnation=max(each * run.problem.size**2, _LEAST_PATIENCE))
        patient = run.child(patience).handed_to(self.using.entry.name)
        if _is_tiny(run.problem):
            patient.workers = 1
        self.using.search(patient, start)


def _is_tiny(problem: Problem) -> bool:
    """A user's own measure may be slow, and release the GIL, on a graph of any size."""
    if isinstance(problem, TradeOff):
        return _is_tiny(problem.widest)
    return (
        isinstance(problem, DeletionProblem | Dismantling)
        and "measure" not in problem.variants
        and problem.graph.node_count + problem.graph.edge_count < _LEAST_FOR_THREADS
    )
