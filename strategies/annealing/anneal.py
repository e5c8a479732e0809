"""Simulated annealing over labelled blocks."""

from dataclasses import replace
from math import ceil, inf
from typing import Annotated, cast

import numpy as np
from pydantic import Field

from ...engine.limits import NO_CAP, Limits
from ...engine.terms import snapped
from ...framework import (
    CritnodeError,
    Operator,
    Positive,
    Problem,
    Run,
    Solution,
    Stop,
    Strategy,
    register,
    slot,
)
from ...framework.running.deadline import is_overdue
from ...framework.running.default_limits import finite_share
from ...framework.running.finishing import ANNEAL_OVERRUN, SCORINGS_AFTER_ANNEAL, seconds_to_reserve
from ...operators.crossover.regions import best_of_both
from ...operators.repair.greedy import may_waste, repaired
from ...problems import CCCNP, CNP, DeletionProblem
from .cooling import cool
from .mix import Move
from .pricing import LIFT, price_under
from .schedules import Cooling

_DEFAULT_EVALUATIONS, _EVALUATIONS_IN_A_SLOT = 5000, 200  # of a cooling that nothing else limits
# The phase under `cap`: its share of the run, its last temperature, and the next phase's first.
_CAPPED_SHARE, _CAPPED_END, _UNCAPPED_START = 0.6, 0.12, 0.2
_SCORINGS_TO_RESHAPE = 200  # the least time that the phase under `cap` needs


@register("strategy", problems=(CNP, CCCNP), encoding="binary", refuses=("hops", "measure"))
class Anneal(Strategy):
    """Cool once, over the whole run. A temperature of 1 is the price of deleting a typical node.

    With `cap`, a first phase keeps every component below that share of the start's largest. With no
    start, it grows the components from nothing: to that share of the graph's largest or, under a
    size limit, to the limit. That leads to other basins. The phase is skipped where time is too
    short for it.
    """

    start_temperature: Positive = 0.3
    end_temperature: Positive = 0.05
    cap: Annotated[float, Field(gt=0, le=1)] | None = None
    construct: Operator = slot("construct", "corehd")
    cooling: Cooling = slot("cooling", "geometric")
    moves: list[Move] = slot("move", "shift", "cross", "delete", "recut", many=True)

    def check(self, problem: Problem) -> None:
        check_cooling(self.start_temperature, self.end_temperature)

    def slot_stop(self, problem: Problem) -> Stop:
        return Stop(max_evaluations=_EVALUATIONS_IN_A_SLOT)

    def search(self, run: Run, start: Solution | None) -> None:
        problem = cast(DeletionProblem, run.problem)
        first, price, cap = self.start_temperature, None, self._block_cap(run, problem, start)
        if start is None:
            start = ~problem.protected if cap else self.construct(run)
        start = start & ~problem.protected
        if cap and cap < problem.limits.size_cap:
            capped = run.child(_limit(run, _CAPPED_SHARE))
            heat = self.cooling.table(first, _CAPPED_END)
            *_, start = cool(capped, problem, Limits(size_cap=cap), start, heat, self.moves)
            first = min(first, _UNCAPPED_START)
            # Too much is deleted. A greedy repair would make a giant component; a high price
            # restores nodes without one.
            if problem.cost_of(start) > problem.limits.budget:
                price = max(price_under(cap, problem.terms), 0)
        self._cool(run, problem, start, first, price)

    def _block_cap(
        self, run: Run, problem: DeletionProblem, start: Solution | None
    ) -> float | None:
        """The size cap of the first phase; None without `cap`, or if time is too short."""
        if not self.cap:
            return None
        began, gone = run.seconds, np.zeros(problem.size, np.bool_) if start is None else start
        largest = problem.connectivity(gone).largest
        needed, limit = _SCORINGS_TO_RESHAPE * (run.seconds - began), run.share(1)
        if needed > (limit.time_limit or inf):
            return None
        if start is None and problem.limits.size_cap < NO_CAP:
            return problem.limits.size_cap
        typical = problem.terms.typical_value
        return float(snapped(max(ceil(self.cap * largest / typical), 1) * typical, problem.value))

    def _cool(
        self, run: Run, problem: DeletionProblem, start: Solution, first: float, price: float | None
    ) -> None:
        """The main phase: anneal, repair, and keep each region of `start` that was better.

        `first` is the start temperature, and `price` the first price if it is known.
        """
        began = run.seconds
        started = run.offer(start)
        limit = _limit(run, 1.0)
        if limit.time_limit:
            needed = SCORINGS_AFTER_ANNEAL * (run.seconds - began)
            seconds = limit.time_limit - seconds_to_reserve(needed, ANNEAL_OVERRUN)
            if (seconds <= 0 or is_overdue()) and started.feasible:
                return
            limit = replace(limit, time_limit=max(seconds, limit.time_limit / 2))
        heat = self.cooling.table(first, min(first, self.end_temperature))
        limits = problem.limits
        lift = LIFT if limits.size_cap < NO_CAP else 1.0
        # A run keeps the first of equal solutions, so offer none that may hold needless deletions.
        is_tidy = problem.cost.all() and not may_waste(problem)
        inner = run.child(limit)
        for best in cool(inner, problem, limits, start, heat, self.moves, lift=lift, price=price):
            if is_tidy:
                run.offer(best)
        best = repaired(best, problem, run.rng)
        fitter, other = (best, start) if run.offer(best) <= started else (start, best)
        if not is_overdue():
            run.offer(best_of_both(fitter, other, problem))


def check_cooling(start: float, end: float) -> None:
    """Refuse an end temperature above the start temperature."""
    if end > start:
        raise CritnodeError(f"end_temperature ({end}) cannot be above start_temperature ({start})")


def _limit(run: Run, fraction: float) -> Stop:
    """A `fraction` of the run, cut short enough to fit within a stagnation rule.

    A hot search finds no new best, so the rule would end a longer cooling before it pays.
    """
    patience = run.stagnation and max(int(run.stagnation * fraction * (1 - _CAPPED_SHARE)), 1)
    return finite_share(run, fraction, _DEFAULT_EVALUATIONS, patience)
