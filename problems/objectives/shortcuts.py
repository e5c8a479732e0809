"""What an objective knows that spares a listing from scoring each set from scratch."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ...engine.arrays import Counts, Flags, Reals
from ...engine.cuts import new_cuts
from ...engine.meter import steps_to_score
from ...engine.next_deletion import Scan, scan_pairs
from ...engine.terms import Terms
from ...engine.tree_flows import add_ball_flows, forest_flows
from ...graphs import Graph
from ..network import Network

# It is given the evaluations that were spent, and raises BudgetSpent to end the work.
Charge: TypeAlias = Callable[[float], None]

# A step of a pass, on a graph that fits in the cache and on one of so many steps that it does not.
_SECONDS_PER_STEP, _SECONDS_PER_MISS, _STEPS_IN_CACHE = 5e-9, 5e-8, 1_000_000
SECONDS_PER_CALL = 3e-5  # of the Python around a pass
_STEPS_IN_A_CALL = 300_000


def seconds_for_pass(graph: Graph) -> float:
    """On a typical machine."""
    steps = steps_to_score(graph)
    return steps * (_SECONDS_PER_STEP if steps < _STEPS_IN_CACHE else _SECONDS_PER_MISS)


class Shortcuts:
    """This base class knows none. An object serves one thread, and is cheap to make.

    Its methods take a problem's `solution`, and its places as `items`. Where edges or links are
    deleted, those come after a place for each node.

    Attributes:
        is_one_pass: Whether `values_after` takes about one evaluation, for any number of items.
        has_flows: Whether `flows` is written. No deletion may then raise the objective.
        pairs_at_once: The most that `least_after_two` takes as `count`; 0 if it is not written.
        seconds: A guess at the time of one evaluation, or None to time a scoring.
        magnitude: The greatest figure in its sums, if that may be above the intact objective.
    """

    is_one_pass = has_flows = False
    pairs_at_once = 0
    seconds: float | None = None
    magnitude = 0.0

    def __init__(self, charge: Charge) -> None:
        self.charge = charge

    def values_after(self, solution: Flags, items: Counts) -> Reals | None:
        """The exact objective if each of the kept `items` alone were deleted too; None to score."""
        return None

    def flows(self, solution: Flags, may_go: Flags) -> tuple[float, Reals]:
        """The objective, and each place's flow.

        Deleting a set of the items that `may_go` gains at most the sum of their flows.
        """
        raise NotImplementedError

    def least_after_two(
        self, solution: Flags, items: Counts, count: int, cost: Reals, funds: float
    ) -> Reals:
        """For the first `count` items, the least objective with it and one later item deleted.

        The two must fit into the `funds`, and the second must lower the objective.
        """
        raise NotImplementedError


class ExactGains(Shortcuts):
    """For an objective whose `gains` are just what each further deletion takes off its `value`."""

    is_one_pass = True

    def __init__(
        self,
        charge: Charge,
        network: Network,
        value: Callable[[Flags], float],
        gains: Callable[[Flags], Reals],
    ) -> None:
        super().__init__(charge)
        self._first, self._value, self._gains = network.items.first, value, gains

    def values_after(self, solution: Flags, items: Counts) -> Reals:
        self.charge(2)
        deleted = solution[self._first :]
        return self._value(deleted) - self._gains(deleted)[items - self._first]


class SizeShortcuts(Shortcuts):
    """For a sum of `terms` over the components of `graph`, or for the largest of their sizes."""

    is_one_pass = True

    def __init__(
        self, charge: Charge, graph: Graph, terms: Terms, *, by_largest: bool = False
    ) -> None:
        super().__init__(charge)
        self._graph, self._terms, self._by_largest = graph, terms, by_largest
        self.has_flows = not len(terms.table)
        self.pairs_at_once = _STEPS_IN_A_CALL // steps_to_score(graph) + 1
        self.seconds = seconds_for_pass(graph)
        of_sizes = float(terms.value.sum()) ** (1 if by_largest else 2)
        self.magnitude = float(np.abs(terms.table).max()) if len(terms.table) else of_sizes

    def values_after(self, solution: Flags, items: Counts) -> Reals:
        self.charge(1)
        scan_pairs(self._scan, solution, items, np.empty(0), 0.0, np.empty(0))
        return self._scan.after[items]

    def flows(self, solution: Flags, may_go: Flags) -> tuple[float, Reals]:
        """A component keeps at least the nodes whose paths to its root are whole."""
        self.charge(1)
        graph, flows = self._graph, np.empty(len(solution))
        given = graph.offsets, graph.neighbours, self._terms.value, solution, may_go, self._hubs
        return forest_flows(*given, not self._by_largest, flows), flows

    def least_after_two(
        self, solution: Flags, items: Counts, count: int, cost: Reals, funds: float
    ) -> Reals:
        self.charge(count)
        scan_pairs(self._scan, solution, items, cost, funds, least := np.empty(count))
        return least

    @cached_property
    def _scan(self) -> Scan:
        graph, n = self._graph, self._graph.node_count
        scratch = np.zeros(n), np.empty(n, np.int32), new_cuts(n)
        return Scan(graph.offsets, graph.neighbours, self._terms, self._by_largest, *scratch)

    @cached_property
    def _hubs(self) -> Counts:
        """As roots they make shallow trees, in which most nodes have little flow."""
        return np.argsort(-self._graph.degrees, kind="stable")


class HopShortcuts(Shortcuts):
    """For the pairs of a network's nodes that are at most so many `hops` apart."""

    has_flows = True

    def __init__(self, charge: Charge, network: Network, hops: int) -> None:
        super().__init__(charge)
        self._graph, nodes = network.items.graph, network.graph.node_count
        self._radius = min(hops, nodes) * (2 if network.items.first else 1)
        self._value = (np.arange(self._graph.node_count) < nodes).astype(np.float64)

    def flows(self, solution: Flags, may_go: Flags) -> tuple[float, Reals]:
        graph, flows, root, total = self._graph, np.zeros(len(solution)), 0, 0.0
        given = graph.offsets, graph.neighbours, self._value, solution, self._radius
        most_steps = max(_STEPS_IN_A_CALL, len(solution))
        while root < len(solution):
            root, steps, pairs = add_ball_flows(*given, root, most_steps, flows)
            total += pairs
            self.charge(steps / steps_to_score(graph))
        return total / 2, flows / 2
