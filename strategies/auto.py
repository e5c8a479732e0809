"""The default strategy, and how it chooses."""

from typing import Any, NamedTuple

from ..framework import (
    BinaryVector,
    Operator,
    Permutation,
    Problem,
    Run,
    Solution,
    Stop,
    Strategy,
    register,
    slot,
)
from ..framework.parts.part import abridge
from ..operators.subproblem import search_in
from ..problems import CNP, Defence, DeletionProblem, Dismantling, TradeOff
from .listing import prove_if_cheap
from .pools import ORDER_POOLS, RESTARTING_ORDER_POOL
from .proxies import search_for_tier
from .scales.choice import shape_of

# Evaluations without a gain, for each pair of decisions, after which the search has stalled: a
# second on a graph of 50 nodes, and out of reach from a few hundred.
_PATIENCE, _LEAST_PATIENCE = 20, 2000
_PATIENCE_FOR_FLIPS = 200  # an evaluation buys fewer of those than of the engine's moves
_PATIENCE_FOR_ORDERS = 1000  # where one descent takes several evaluations for each pair
# Nodes and edges. Below it the jobs are mostly Python; two threads took up to 1.9 times as long.
_LEAST_FOR_THREADS = 500
_LEAST_TO_RESTART_ORDERS = 100_000  # nodes


class Choice(NamedTuple):
    strategy: Any
    explanation: str
    patience: int = _PATIENCE


def choose(problem: Problem) -> Choice:
    """The strongest search that we have for a problem."""
    offers, is_binary = problem.capabilities, isinstance(problem.encoding, BinaryVector)
    if isinstance(problem, Defence):  # its answer comes last, so it would seem to have stalled
        return Choice("attack-pool", "defences that answer the attacks found so far", 10**12)
    if isinstance(problem, TradeOff):
        return Choice("sweep", "one search for each budget, as the cost is a second objective")
    if isinstance(problem, Dismantling) and "sizes" in offers:
        why = "a memetic pool of orders, as harm depends on the components' sizes"
        return Choice(_order_pool(problem), why)
    if isinstance(problem, DeletionProblem) and is_binary and "sizes" in offers:
        if "largest" in problem.variants:
            return Choice("lower-cap", "CC-CNP under a falling cap, as the objective is 'largest'")
        what = f"a memetic pool of annealers for {shape_of(problem)} graphs"
        return Choice("by-shape", f"{what}, as harm depends on the components' sizes")
    if own := _own_search(problem):
        return Choice(*own, _PATIENCE_FOR_FLIPS)
    if isinstance(problem, Dismantling) or (isinstance(problem, DeletionProblem) and is_binary):
        patience = _PATIENCE_FOR_FLIPS if "state" in offers else _PATIENCE
        return Choice("from-proxies", f"several starts and {search_for_tier(problem)[1]}", patience)
    if "state" in offers and is_binary:
        return Choice("flip-anneal", "annealing, as the problem has a state", _PATIENCE_FOR_FLIPS)
    if isinstance(problem.encoding, Permutation):
        search = {"name": "vns", "improve": "order-descent"}
        why = "variable neighbourhood search, as a solution is a permutation"
        return Choice(search, why, _PATIENCE_FOR_ORDERS)
    return Choice("multistart", "restarts, as the problem has only `evaluate`")


def _order_pool(problem: Dismantling) -> dict[str, Any]:
    if "nodes" not in problem.capabilities:
        return ORDER_POOLS[1]
    is_large = problem.size >= _LEAST_TO_RESTART_ORDERS and shape_of(problem.sets) == "clustered"
    return RESTARTING_ORDER_POOL if is_large else ORDER_POOLS[0]


def _own_search(problem: Problem) -> tuple[Any, str] | None:
    """Some of our objectives bring a search that knows their structure."""
    if not isinstance(problem, CNP) or not isinstance(problem.encoding, BinaryVector):
        return None
    is_bound = problem._bound and not problem._has_own_evaluate
    return problem._bound.objective._own_search() if problem._bound and is_bound else None


@register("strategy")
class Auto(Strategy):
    """The strongest search that fits the problem; it stops early once a small one has stalled.

    It chooses `using`, unless you name one, and the result's `explanation` says why. For CNP and
    CC-CNP that is a memetic pool of annealing runs, at the scales that the graph has. Before a
    search of its own choice, it lists the sets of a small budget for a proof, if the limits allow.

    Args:
        using: The strategy to run, in place of its own choice.
    """

    using: Operator = slot("strategy")

    def default_in(self, slot: str, problem: Problem) -> Any:
        return choose(problem).strategy

    def explanation(self, problem: Problem) -> str:
        why = choose(problem).explanation if "using" in self._defaulted else "as it was told to"
        return f"auto chose {self.using.entry.name}: {why}"

    def configuration(self) -> dict[str, Any]:
        spelt = super().configuration()
        if "using" in spelt:
            abridge(spelt["using"], self.using)
        return spelt

    def search(self, run: Run, start: Solution | None) -> None:
        choice, name = choose(run.problem), self.using.entry.name
        # By name, since a result's configuration spells out `using`, and must repeat the run.
        own = choice.strategy if isinstance(choice.strategy, str) else choice.strategy["name"]
        if name == own and prove_if_cheap(run):
            if run.is_outermost:
                why = "as the sets of that budget are few enough to prove which is best"
                run._monitor.explanation = f"auto chose listing, {why}"
            return
        patience = max(choice.patience * run.problem.size**2, _LEAST_PATIENCE)
        patient = run.child(Stop(stagnation=patience)).handed_to(name)
        if _is_tiny(run.problem):
            patient.workers = 1
        if isinstance(self.using, Strategy):
            self.using.search(patient, start)
        else:
            search_in(patient, self.using, start)


def _is_tiny(problem: Problem) -> bool:
    """A user's own measure may be slow, and release the GIL, on a graph of any size."""
    if isinstance(problem, TradeOff):
        return _is_tiny(problem.widest)
    return (
        isinstance(problem, DeletionProblem | Dismantling)
        and "measure" not in problem.variants
        and problem.graph.node_count + problem.graph.edge_count < _LEAST_FOR_THREADS
    )
