"""An iterated local search on X, whose step is to fill the pool and combine its moves."""

from collections.abc import Callable

import numpy as np

from ...engine.arrays import Flags, Nodes
from ...engine.meter import Meter
from ...engine.rng import new_stream
from .combining import Terms, combined
from .model import Cuts
from .moves import add_moves, collect_all, entries_of, make_room, new_pool
from .pricing import Bracket, Side, side_of
from .windows import explore, new_window

_LEAST_STEPS, _PASSES = 600_000, 3  # a round's probes take these steps, and so many for each arc
_SMALL_PASSES = 400  # and on a small graph at most so many for each arc
_CENTRES, _PRICES = 300, 64  # drawn for each round
_PRICE_RANGE = 4.0  # the factor by which prices go beyond the two estimates
_STARTS = {"current": 0.4, "ruined": 0.35, "over budget": 0.1, "blank": 0.15}  # chances, untuned
_ROUNDING = 1e-12


class Climber:
    """One thread's search. It hands each new `best` to `report`."""

    def __init__(
        self, cuts: Cuts, grain: float, hull: Bracket, meter: Meter, report: Callable[[Flags], None]
    ) -> None:
        self._cuts, self._grain, self._hull = cuts, grain, hull
        self._meter, self._report, self._run = meter, report, meter._run
        self._rng, self._stream = self._run.rng, new_stream(self._run.rng)
        self._pool, self._window = new_pool(len(cuts.weight)), new_window(cuts)
        self._weights = np.cumsum(np.abs(cuts.weight))
        self._nothing = np.zeros(len(cuts.weight), np.bool_)
        self._round = self._improved_at = 0
        self.size = len(cuts.weight) + len(cuts.graph.head)
        self.best = self._current = hull.within

    @property
    def idle_steps(self) -> int:
        """Those since the last new best."""
        return self._meter.steps_taken - self._improved_at

    def begin(self, districts: list[Nodes], start: Flags | None) -> None:
        """Climb from the cut within the budget, and from `start`, with some likely moves."""
        cuts, pool, hull = self._cuts, self._pool, self._hull
        if districts:
            add_moves(pool, np.concatenate(districts), np.array(list(map(len, districts))))
        collect_all(cuts, pool, hull.within.nodes, hull.beyond.nodes)
        cost = cuts.feed + np.bincount(cuts.graph.head, cuts.graph.capacity, len(cuts.feed))
        alone = np.flatnonzero((cost > 0) & (cost <= cuts.budget) & (cuts.weight > 0))
        alone = alone[np.argsort(-cuts.weight[alone] / cost[alone], kind="stable")]
        alone = alone[: len(pool.used_at) // 4]
        add_moves(pool, alone.astype(np.int32), np.ones(len(alone), np.int64))
        if start is not None:
            collect_all(cuts, pool, self._nothing, start)
            self.consider(side_of(cuts, start))
        self._climb(self._current)

    def restart(self) -> None:
        """Climb from the current X, from what a random ruin leaves of it, or from elsewhere."""
        start = self._rng.choice(list(_STARTS), p=list(_STARTS.values()))
        if start == "current":
            self._climb(self._current)
        elif start == "ruined":
            self._climb(side_of(self._cuts, self._ruined()))
        elif start == "over budget":
            self._climb(self._hull.beyond)
        else:
            self._climb(side_of(self._cuts, self._blank()))

    def consider(self, side: Side) -> None:
        if side.cost > self._cuts.budget:
            return
        if side.weight >= self._current.weight:
            self._current = side
        if side.weight > self.best.weight * (1 + _ROUNDING):
            self.best, self._improved_at = side, self._meter.steps_taken
            self._report(side.nodes)

    def _climb(self, side: Side) -> None:
        """Take steps until one gains nothing."""
        cuts, pool = self._cuts, self._pool
        while True:
            self._round += 1
            collect_all(cuts, pool, side.nodes, self._nothing)
            average = max(self.best.weight, self._weights[-1] / len(self._weights)) / cuts.budget
            prices = sorted([average, self._hull.price or average])
            self._probe(side.nodes, prices[0] / _PRICE_RANGE, prices[1] * _PRICE_RANGE)
            terms = Terms(cuts.budget - side.cost, self._grain, float(prices[0]))
            after = side_of(cuts, combined(cuts, pool, side.nodes, terms, self._rng, self._round))
            self._meter.charge(self.size + int(pool.start[pool.length[0]]))
            self.consider(after)
            if self._run.done:
                return
            make_room(pool)
            if after.cost > cuts.budget or (terms.slack >= 0 and not _is_ahead(after, side)):
                return
            side = after

    def _probe(self, side: Flags, cheapest: float, dearest: float) -> None:
        """The centres are drawn evenly, by weight, from X and at its cut, in equal parts."""
        rng, window, meter, graph = self._rng, self._window, self._meter, self._cuts.graph
        at_cut = graph.head[np.repeat(side, np.diff(graph.offsets)) != side[graph.head]]
        drawn = [
            rng.integers(len(side), size=_CENTRES),
            np.searchsorted(self._weights, rng.random(_CENTRES) * self._weights[-1]),
            *(rng.choice(some, _CENTRES) for some in (np.flatnonzero(side), at_cut) if len(some)),
        ]
        centres = np.concatenate(drawn).astype(np.int32)
        prices = np.exp(rng.uniform(np.log(cheapest), np.log(dearest), _PRICES))
        window.target[:] = side
        left = min(_LEAST_STEPS + _PASSES * self.size, _SMALL_PASSES * self.size)
        while (left > 0 or window.is_open) and not self._run.done:
            where, steps = (centres, left) if left > 0 else (centres[:0], _LEAST_STEPS)
            steps = min(steps, meter.slice())
            taken = explore(
                self._cuts, window, self._pool, side, where, prices, self._stream, steps
            )
            meter.charge(taken)
            left = left - taken if taken >= steps else 0

    def _blank(self) -> Flags:
        """No node; or with capacities often all, as it may be the sources that are cut off."""
        return self._nothing | bool(self._cuts.weight.min() < 0 and self._rng.random() < 0.5)

    def _ruined(self) -> Flags:
        """The current X with a few connected regions made blank. They go into the pool."""
        cuts, pool, side = self._cuts, self._pool, self._current.nodes.copy()
        first = int(pool.length[0])
        blank = self._blank()
        collect_all(cuts, pool, blank, side)
        regions = self._rng.permutation(np.arange(first, pool.length[0]))
        entries = entries_of(pool, regions[: self._rng.geometric(0.4)])[0]
        side[np.maximum(entries, ~entries)] = blank[0]
        return side


def _is_ahead(side: Side, other: Side) -> bool:
    """Whether it is heavier, or as heavy and cheaper, by more than rounding."""
    if side.weight > other.weight + _ROUNDING * abs(other.weight):
        return True
    return side.weight >= other.weight and side.cost < other.cost * (1 - _ROUNDING)
