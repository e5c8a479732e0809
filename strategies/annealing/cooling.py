"""One cooling of the annealer, spread over the time or the evaluations of its run."""

from collections.abc import Iterator, Sequence
from math import sqrt

import numpy as np

from ...engine.arrays import Reals
from ...engine.limits import NO_CAP, Limits, has_budget
from ...engine.pacer import Pacer
from ...engine.rng import new_stream
from ...engine.terms import as_pairs
from ...framework import PluginError, Run, Solution
from ...framework.checks import is_checking
from ...framework.selector import Selector, Wheel
from ...problems import DeletionProblem
from .audit import AuditError
from .blocks import DELETED, new_blocks
from .mix import Mix, Move, OwnMove, new_mix
from .pricing import marginal_price, node_price_under
from .proposals import new_walk
from .walk import Schedule, temperature_at, walk

# Under a size cap, the first price is at least this many times the pairs per deleted node.
# Otherwise the pairs would outweigh thin separators between large blocks.
_PRICE_OVER_WORTH = 2
_FIRST_SIZE_PENALTY = 0.3  # in prices of a typical node
_STIFFNESS = 0.3  # is divided by the square root of the number of deleted nodes
_EVALUATIONS_TO_RECOVER = 80  # from the full heat; a shorter cooling is colder in proportion
_CROSSING_WARMTH = 0.6  # extra heat where neighbours are protected, under a cap; it gained up to 3%
_REPORTS = 8  # incumbents yielded during a cooling, at most; each takes a scoring
_ROWS = 50  # of the log in a cooling, at most
# Under a selector: how fast the rewards follow, and the part of its share that every move keeps.
_REACTION, _LEAST_FACTOR = 0.2, 0.05


def cool(
    run: Run,
    problem: DeletionProblem,
    limits: Limits,
    start: Solution,
    temperatures: Reals,
    moves: Sequence[Move],
    *,
    selector: Selector | None = None,
    lift: float = 1.0,
    node_price: float | None = None,
    ends_at_best: bool = True,
) -> Iterator[Solution]:
    """Anneal from `start` within `limits` until `run` ends, and yield the incumbent at times.

    The last solution yielded is the best, or the final state if none met the limits or without
    `ends_at_best`. `temperatures` is a table over the progress, in prices of a typical node. The
    penalties rise by the factor `lift` over the cooling. `node_price` is the first price of
    deleting a typical node; by default, and always under a size cap, it is estimated. Under such a
    cap the energy counts pairs, whatever the objective, since they keep the blocks apart.
    """
    if not problem.size:  # the moves draw a node without looking
        yield start
        return
    terms = as_pairs(problem.terms) if limits.size_cap < NO_CAP else problem.terms
    blocks = new_blocks(problem, terms, start, limits.size_cap)
    now, pacer, stream = blocks.now, Pacer(run, problem.graph), new_stream(run.rng)
    typical_cost = _typical_cost(problem, start)
    if limits.size_cap < NO_CAP:
        mean_worth = now.total / max(now.spent / typical_cost, 1)
        node_price = max(node_price_under(limits.size_cap, terms), _PRICE_OVER_WORTH * mean_worth)
    node_price = node_price or marginal_price(problem, start) * typical_cost
    now.price = now.settled_price = node_price / typical_cost
    now.node_size_penalty = _FIRST_SIZE_PENALTY * node_price
    count = (limits.budget if has_budget(limits) else now.spent) / typical_cost
    stiffness = _STIFFNESS / sqrt(max(count, 1))
    protected_share = _protected_share(problem)
    is_plain = not is_checking() and not any(isinstance(move, OwnMove) for move in moves)
    own = None if is_plain else new_walk(blocks, stream, is_audited=is_checking())
    mix = new_mix(moves, protected_share, own)
    wheel, fixed_shares = selector and selector.among(run, moves, _REACTION), mix.share.copy()
    warmth = 1 + _CROSSING_WARMTH * protected_share * (limits.size_cap < NO_CAP)
    reported, reported_at, logged_at = np.inf, 0.0, 0.0
    for progress, pace, steps in pacer.over_run(_ROWS if run.is_outermost else 1):
        length = 1 / (pace * pacer.steps_per_evaluation)  # of the whole cooling, in evaluations
        scale = warmth * min(length / _EVALUATIONS_TO_RECOVER, 1.0)
        schedule = Schedule(temperatures, scale, lift, typical_cost, stiffness)
        try:
            walk(blocks, limits, schedule, mix, own, stream, progress, pace, steps)
        except AuditError as error:
            place = f"by step {now.steps}, in a turn of the {moves[now.turn].entry}"
            raise PluginError(f"the annealer's books are wrong {place}: {error}") from error
        except Exception as error:
            if isinstance(move := moves[now.turn], OwnMove):
                raise PluginError(f"{move.entry} raised {error!r}") from error
            raise
        pacer.charge(int(now.steps) - pacer.steps_taken)
        if (reached := run.progress) - logged_at >= 1 / _ROWS:
            middle = (logged_at + reached) / 2
            temperature = temperature_at(schedule, middle)
            weights = _reweighed(wheel, mix, fixed_shares) if wheel else {}
            rates = _acceptance(moves, mix)
            run.record(progress=middle, temperature=temperature, **rates, **weights)
            logged_at = reached
        if now.best_objective < reported and progress - reported_at > 1 / _REPORTS:
            reported, reported_at = float(now.best_objective), progress
            yield blocks.best
    yield blocks.best if ends_at_best and now.best_objective < np.inf else blocks.label == DELETED


def _reweighed(wheel: Wheel[Move], mix: Mix, fixed_shares: Reals) -> dict[str, float]:
    """Reward each move by how often it was accepted, and scale its share by its new chance."""
    rates = mix.accepted / np.maximum(mix.tried, 1)
    for move, rate in zip(wheel.options, (rates / (rates.max() or 1)).tolist(), strict=True):
        wheel.reward(move, rate)
    chances = np.array(wheel.chances())
    wheel.draws[int(chances.argmax())] += 1
    mix.share[:] = fixed_shares * (len(chances) * chances + _LEAST_FACTOR)
    return wheel.weights("moves")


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
    """The median positive cost of the deleted nodes, or else of the deletable ones."""
    if "costs" in problem.variants:
        for costs in (problem.cost[start], problem.cost[~problem.protected]):
            if costs.any():
                return float(np.median(costs[costs > 0]))
    return 1.0


def _protected_share(problem: DeletionProblem) -> float:
    """The share of the deletable nodes' neighbours that are protected."""
    if "protect" not in problem.variants:
        return 0.0
    beside = problem.graph.neighbours[np.repeat(~problem.protected, problem.graph.degrees)]
    return float(problem.protected[beside].mean()) if len(beside) else 0.0
