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
from ...engine.tree_flows import forest_flows
from ...graphs import Graph

# It is given the evaluations that were spent, and raises BudgetSpent to end the work.
Charge: TypeAlias = Callable[[float], None]

SECONDS_PER_STEP = 5e-9  # of a pass over a graph that fits in the cache
_STEPS_IN_A_CALL = 300_000


class Shortcuts:
    """This base class knows none. An object serves one thread, and is cheap to make.

    Its methods take a problem's `solution`, and its places as `items`. Where edges or links are
    deleted, those come after a place for each node.

    Attributes:
        is_one_pass: Whether `values_after` takes about one evaluation, for any number of items.
        has_flows: Whether `flows` is written. No deletion may then raise the objective.
        pairs_at_once: The most that `least_after_two` takes as `count`; 0 if it is not written.
        seconds: A guess at the time of one evaluation, or None to time a scoring.
    """

    is_one_pass = has_flows = False
    pairs_at_once = 0
    seconds: float | None = None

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

    def least_after_two(self, solution: Flags, items: Counts, count: int, funds: float) -> Reals:
        """For the first `count` items, the least objective with it and one later item deleted."""
        raise NotImplementedError


class SizeShortcuts(Shortcuts):
    """For a sum of `terms` over the components of `graph`, or for the largest of their sizes."""

    is_one_pass = True

    def __init__(
        self, charge: Charge, graph: Graph, cost: Reals, terms: Terms, *, by_largest: bool = False
    ) -> None:
        super().__init__(charge)
        self._graph, self._cost, self._terms, self._by_largest = graph, cost, terms, by_largest
        self.has_flows = not len(terms.table)
        self.pairs_at_once = _STEPS_IN_A_CALL // steps_to_score(graph) + 1
        self.seconds = SECONDS_PER_STEP * steps_to_score(graph)

    def values_after(self, solution: Flags, items: Counts) -> Reals:
        self.charge(1)
        scan_pairs(self._scan, solution, items, 0.0, np.empty(0))
        return self._scan.after[items]

    def flows(self, solution: Flags, may_go: Flags) -> tuple[float, Reals]:
        """A component keeps at least the nodes whose paths to its root are whole."""
        self.charge(1)
        graph, flows = self._graph, np.empty(len(solution))
        given = graph.offsets, graph.neighbours, self._terms.value, solution, may_go, self._hubs
        return forest_flows(*given, not self._by_largest, flows), flows

    def least_after_two(self, solution: Flags, items: Counts, count: int, funds: float) -> Reals:
        self.charge(count)
        scan_pairs(self._scan, solution, items, funds, least := np.empty(count))
        return least

    @cached_property
    def _scan(self) -> Scan:
        graph, n = self._graph, self._graph.node_count
        objective = self._cost, self._terms, self._by_largest
        scratch = np.zeros(n), np.empty(n, np.int32), new_cuts(n)
        return Scan(graph.offsets, graph.neighbours, *objective, *scratch)

    @cached_property
    def _hubs(self) -> Counts:
        """As roots they make shallow trees, in which most nodes have little flow."""
        return np.argsort(-self._graph.degrees, kind="stable")
