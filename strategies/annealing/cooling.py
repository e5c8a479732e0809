"""One cooling of the annealer, paced by the budget of its run."""

from collections.abc import Iterator, Sequence
from math import sqrt

import numpy as np

from ...engine.arrays import Reals
from ...engine.limits import NO_CAP, Limits, has_budget
from ...engine.meter import Meter
from ...engine.rng import new_stream
from ...engine.terms import as_pairs
from ...framework import PluginError, Run, Solution
from ...problems import DeletionProblem
from .blocks import DELETED, new_parts
from .mix import Mix, Move, OwnMove, new_mix
from .pricing import marginal_price, price_under
from .proposals import new_walk
from .walk import Schedule, temperature_at, walk

_PRICE_OVER_WORTH = 2  # under a cap; or pairs would outweigh thin separators between large parts
_FIRST_FINE = 0.3  # in prices
_STIFFNESS = 0.3  # over the square root of the number of deleted nodes
_FIRST_STEPS = 200_000  # enough to learn the pace under a time limit
_EVALUATIONS_TO_RECOVER = 80  # from the full heat; a shorter cooling is colder in proportion
_CROSSING_WARMTH = 0.6  # more heat between protected nodes, under a cap; it gained up to 3%
_REPORTS = 8  # in a cooling, at most; each costs an evaluation
_ROWS = 50  # of the log in a cooling, at most


def cool(
    run: Run,
    problem: DeletionProblem,
    limits: Limits,
    start: Solution,
    temperatures: Reals,
    moves: Sequence[Move],
    *,
    lift: float = 1.0,
    price: float | None = None,
) -> Iterator[Solution]:
    """Anneal within `limits` until `run` ends, and yield the best state now and then.

    The last to be yielded is the best; where no state met the limits, it is the final state.
    `price` is the first price of a typical node, where the caller knows better. Under a cap on
    size it is the pairs that hold the parts apart, whatever the objective.
    """
    terms = as_pairs(problem.terms) if limits.size_cap < NO_CAP else problem.terms
    parts = new_parts(problem, terms, start, limits.size_cap)
    now, meter, stream = parts.now, Meter(run, problem.graph), new_stream(run.rng)
    typical_cost = _typical_cost(problem, start)
    if limits.size_cap < NO_CAP:
        mean_worth = now.total / max(now.spent / typical_cost, 1)
        price = max(price_under(limits.size_cap, terms), _PRICE_OVER_WORTH * mean_worth)
    price = price or marginal_price(problem, start) * typical_cost
    now.price = now.settled_price = price / typical_cost
    now.fine = _FIRST_FINE * price
    count = (limits.budget if has_budget(limits) else now.spent) / typical_cost
    stiffness = _STIFFNESS / sqrt(max(count, 1))
    walled = _protected_share(problem)
    own = new_walk(parts, stream) if any(isinstance(move, OwnMove) for move in moves) else None
    mix = new_mix(moves, walled, own)
    warmth = 1 + _CROSSING_WARMTH * walled * (limits.size_cap < NO_CAP)
    pace = 1 / (max(run.allowance(2**40), 1) * meter.steps_per_evaluation)
    reported, reported_at, taken = np.inf, 0.0, 0
    logged_at, least_slices = 0.0, _ROWS if run.is_outermost else 1
    while not run.done:
        progress = run.progress
        if taken and progress:
            pace = progress / taken
        share = min(1.01 - progress, 1.01 / least_slices)
        steps = min(share / pace + 1, 4 * taken + _FIRST_STEPS, meter.slice())
        calm = min(1 / (pace * meter.steps_per_evaluation * _EVALUATIONS_TO_RECOVER), 1.0)
        schedule = Schedule(temperatures, calm * warmth, lift, typical_cost, stiffness)
        try:
            walk(parts, limits, schedule, mix, own, stream, progress, pace, int(steps))
        except Exception as error:
            if isinstance(move := moves[now.turn], OwnMove):
                raise PluginError(f"{move.entry} raised {error!r}") from error
            raise
        meter.charge(int(now.steps) - taken)
        taken = int(now.steps)
        if (reached := run.progress) - logged_at >= 1 / _ROWS:
            middle = (logged_at + reached) / 2
            heat = temperature_at(schedule, middle)
            run.record(progress=middle, temperature=heat, **_acceptance(moves, mix))
            logged_at = reached
        if now.best_objective < reported and progress - reported_at > 1 / _REPORTS:
            reported, reported_at = float(now.best_objective), progress
            yield parts.best
    yield parts.best if now.best_objective < np.inf else parts.label == DELETED


def _acceptance(moves: Sequence[Move], mix: Mix) -> dict[str, float | None]:
    """The share of each move's tries that were accepted since the last call."""
    counts = zip(moves, mix.accepted.tolist(), mix.tried.tolist(), strict=True)
    mix.accepted[:] = mix.tried[:] = 0
    rates: dict[str, float | None] = {}
    for place, (move, accepted, tried) in enumerate(counts, 1):
        key = f"acceptance_{move.entry.name}"
        rates[f"{key}_{place}" if key in rates else key] = accepted / tried if tried else None
    return rates


def _typical_cost(problem: DeletionProblem, start: Solution) -> float:
    if "costs" in problem.variants:
        for costs in (problem.cost[start], problem.cost[~problem.protected]):
            if costs.any():
                return float(np.median(costs[costs > 0]))
    return 1.0


def _protected_share(problem: DeletionProblem) -> float:
    """Of the neighbours of the nodes that may be deleted."""
    if "protect" not in problem.variants:
        return 0.0
    beside = problem.graph.neighbours[np.repeat(~problem.protected, problem.graph.degrees)]
    return float(problem.protected[beside].mean()) if len(beside) else 0.0
