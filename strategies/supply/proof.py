"""Branch and bound on the side X, with bounds from flows.

The priced cuts give the bound of the linear relaxation. That takes a fraction of a large region
whose cut is over the budget, so a branch is split on a node of that region. Outside X the node acts
as one more source, and inside it uses up some of the budget.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...engine.arrays import Flags
from ...framework import Run
from .fixing import still_free
from .instance import Instance, meter_of
from .pricing import Pricer, Side, side_of

# Nodes are fixed at these multiples of the best price. At a higher one the bound is weaker, but
# more flow is spare; the second saved up to 40% of the time on a water network and a grid.
_MARKUPS = 1, 2
_TIE_BREAK = 0.1


class _Branch(NamedTuple):
    """The X that hold `inside`, and otherwise only nodes of `free`. Flags are packed as bits."""

    priority: float  # minus the bound on their weight
    number: int  # settles ties
    inside: NDArray[np.uint8]
    free: NDArray[np.uint8]
    price: float  # that of its parent


class CutProof:
    """Raises the run's bound to its best objective."""

    def __init__(self, run: Run, instance: Instance) -> None:
        self._run, self._instance, self._cuts = run, instance, instance.cuts
        self._meter = meter_of(run)
        self._unpriced = Pricer(self._cuts, self._meter)
        self._priced = [Pricer(self._cuts, self._meter) for _ in _MARKUPS]
        self._count = len(self._cuts.weight)
        self._tails = np.repeat(np.arange(self._count), np.diff(self._cuts.graph.offsets))
        self._numbers = count(0, -1)
        self._open: list[_Branch] = []

    def steps(self) -> Iterator[None]:
        """Dive from the branch with the highest bound, again and again. Pauses after each."""
        run, instance, everything = self._run, self._instance, np.ones(self._count, np.bool_)
        self._open.append(self._branch(inf, ~everything, everything, 0))
        while self._open:
            branch: _Branch | None = heapq.heappop(self._open)
            while branch and -branch.priority >= instance.to_beat(run):
                branch = self._split(branch)
                bounds = [-other.priority for other in (branch, *self._open[:1]) if other]
                instance.prove(run, max(bounds, default=-inf))
                yield
        instance.prove(run, -inf)

    def _split(self, branch: _Branch) -> _Branch | None:
        """Close a branch, or give one half of it and put the other aside."""
        run, cuts, meter = self._run, self._cuts, self._meter
        run.spend(1)
        inside, free = side_of(cuts, self._unpacked(branch.inside)), self._unpacked(branch.free)
        cheapest = self._unpriced.cut(inside.nodes, free, 0.0)
        if run.done:
            return branch
        if (in_hand := self._unpriced.reach(inside, free, 0.0)) < 0:
            return None
        free = still_free(cuts, self._unpriced.flow, in_hand, meter)
        if not free.any():
            self._instance.offer(run, inside.nodes)
            return None
        enough = self._consider(cheapest)
        hull = self._priced[0].bracket(inside, free, cheapest, branch.price, enough)
        bound, enough = min(hull.bound, -branch.priority), self._consider(hull.within)
        if bound < enough:
            return None
        is_partial = free & (hull.within.nodes != hull.beyond.nodes)
        for pricer, markup in zip(self._priced, _MARKUPS, strict=True) if hull.price else ():
            rate = 1 / (markup * hull.price)
            pricer.cut(inside.nodes, free, rate)
            if (in_hand := pricer.reach(inside, free, rate) - rate * enough) < 0:
                return None
            free = still_free(cuts, pricer.flow, in_hand, meter)
        if (is_partial & ~free).any() or not free.any():  # the bound may now be lower
            return self._branch(bound, inside.nodes, free, hull.price)
        node = self._choose(is_partial, free, hull.price)
        free[node] = False
        heapq.heappush(self._open, self._branch(bound, inside.nodes, free, hull.price))
        inside.nodes[node] = True
        return self._branch(bound, inside.nodes, free, hull.price)

    def _consider(self, side: Side) -> float:
        """Offer an X if it is better. Gives the weight to beat from now on."""
        if side.cost <= self._cuts.budget and side.weight >= self._instance.to_beat(self._run):
            self._instance.offer(self._run, side.nodes)
        return self._instance.to_beat(self._run)

    def _choose(self, is_partial: Flags, free: Flags, price: float) -> int:
        """Of the nodes that the relaxation takes in part, the dearest to part from the others.

        An arc counts only as far as its other end has further arcs to pass the flow on.
        """
        cuts, tails, heads = self._cuts, self._tails, self._cuts.graph.head
        if not (price and is_partial.any()):  # only rounding keeps the branch open
            return int(np.argmax(np.where(free, np.abs(cuts.weight), -1)))
        cost = np.minimum(cuts.graph.capacity, cuts.budget) * is_partial[heads]
        around = np.bincount(tails, cost, self._count)
        passed_on = np.bincount(tails, np.clip((around[heads] - cost) / 2, 0, cost), self._count)
        scores = passed_on + _TIE_BREAK * around + np.abs(cuts.weight) / price
        return int(np.argmax(np.where(is_partial, scores, -1)))

    def _branch(self, bound: float, inside: Flags, free: Flags, price: float) -> _Branch:
        return _Branch(-bound, next(self._numbers), np.packbits(inside), np.packbits(free), price)

    def _unpacked(self, bits: NDArray[np.uint8]) -> Flags:
        return np.unpackbits(bits, count=self._count).view(np.bool_)
