"""The annealer's inner loop, with its cooling and the steering of its price and fine."""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Reals
from ...engine.limits import NO_CAP, Limits, has_budget
from ...engine.rng import Stream, uniform
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from .blocks import Parts, keep_as_best, relabel
from .crossing import cross
from .energy import Climate
from .linking import call_move
from .mix import CROSS, DELETE, RECUT, SHIFT, Mix
from .moves import delete, recut, shift
from .proposals import Walk, open_proposal, settle_proposal

# Chosen on a dozen benchmark graphs of both problems. Halving or doubling any changes little.
_APPETITE, _ENDLESS = 0.6, 1e9
_ROUND = 256  # the steps that the moves share in one round of turns
_MOST_DELETE_DEBT = 100  # steps; deleting a hub should not silence the move for long
_RECUT_SIZE = 100  # where parts are of this size, recut has half of its share
_SWEEPS_TO_RELABEL = 5
_MOVES_TO_STEER = 64
_STEERING = 50.0  # the price and the fine can change by e to this power in one cooling
# The temperature follows a rising price slowly: heat deletes nodes, which would raise the price.
_SETTLING = 3.0
_LEAST_FINE, _MOST_FINE = 0.005, 10.0  # in prices of a typical node
_LEAST_PRICE, _MOST_PRICE = 1e-9, 1e250  # the first in units of the objective


class Schedule(NamedTuple):
    temperatures: Reals  # in prices of a typical node, at evenly spaced points of progress
    heat: float  # a factor on them all
    lift: float  # the factor by which the price rises over the cooling, apart from steering
    typical_cost: float
    stiffness: float  # the relative rise of the price with each typical node too many


@kernel_no_alloc
def walk(
    parts: Parts,
    limits: Limits,
    schedule: Schedule,
    mix: Mix,
    own: Walk | None,
    stream: Stream,
    progress: float,
    pace: float,
    steps: int,
) -> None:
    """Make moves for about `steps` edge visits, and keep the best state within the limits.

    The cooling has come to `progress`, from 0 to 1, and goes on by `pace` with each step. `own`
    is what users' moves see; without any, the code for them is not compiled.
    """
    now, end = parts.now, parts.now.steps + steps
    relabel_after = _SWEEPS_TO_RELABEL * (len(parts.label) + len(parts.neighbours))
    _keep_if_best(parts, limits)
    while now.steps < end:
        began = now.steps
        temperature = temperature_at(schedule, progress) * now.settled_price * schedule.typical_cost
        stiffness = schedule.stiffness * now.price / schedule.typical_cost * has_budget(limits)
        fine = now.fine / parts.terms.typical_value
        _share_out(parts, mix)
        climate, moves = Climate(now.price, stiffness, fine, temperature), 0
        while moves < _MOVES_TO_STEER and now.steps < end:
            moves += _take_turn(parts, limits, schedule, climate, mix, own, stream, end)
            if now.steps - now.relabelled_at > relabel_after:
                relabel(parts)
                _keep_if_best(parts, limits)
        advance = min((now.steps - began) * pace, 1 - progress)
        progress += advance
        _steer(parts, limits, schedule, advance)


@inline
def temperature_at(schedule: Schedule, progress: float) -> float:
    table = schedule.temperatures
    place = progress * (len(table) - 1)
    at = min(as_int64(place), len(table) - 2)
    return float(schedule.heat * (table[at] + (place - at) * (table[at + 1] - table[at])))


@inline
def _share_out(parts: Parts, mix: Mix) -> None:
    typical_size = (1 + parts.now.crowding) / (1 + len(parts.label) - parts.now.deleted)
    whole = 0.0
    for at in range(len(mix.code)):
        mix.income[at] = mix.share[at] / (1 + typical_size / _RECUT_SIZE * (mix.code[at] == RECUT))
        whole += mix.income[at]
    for at in range(len(mix.code)):
        mix.income[at] *= _ROUND / whole


@inline
def _take_turn(
    parts: Parts, limits: Limits, schedule: Schedule, climate: Climate, mix: Mix,
    own: Walk | None, stream: Stream, end: int,
) -> int:  # fmt: skip
    """The next move that has credit spends it. Gives how often it was tried.

    Credit is in steps, since the moves' costs differ so much between graphs.
    """
    now, turn = parts.now, parts.now.turn
    while mix.credit[turn] <= 0:
        turn = turn + 1 if turn + 1 < len(mix.code) else 0
        mix.credit[turn] += mix.income[turn]
    now.turn, code, began, tried, accepted = turn, mix.code[turn], now.steps, 0, 0
    until = min(began + 1 + as_int64(mix.credit[turn]), end)
    pushed = _pushed(parts, limits, schedule, climate)
    while now.steps < until:
        tried += 1
        if _move(parts, pushed, code, mix, own, stream):
            accepted += 1
            pushed = _pushed(parts, limits, schedule, climate)
            if parts.terms.splits_can_hurt and _seems_best(parts, limits):
                relabel(parts)
            _keep_if_best(parts, limits)
    most_debt = _MOST_DELETE_DEBT if code == DELETE else np.inf
    mix.credit[turn] = max(mix.credit[turn] - (now.steps - began), -most_debt)
    mix.tried[turn] += tried
    mix.accepted[turn] += accepted
    return tried


@inline
def _move(
    parts: Parts, climate: Climate, code: int, mix: Mix, own: Walk | None, stream: Stream
) -> bool:
    if code == SHIFT:
        return shift(
            parts, climate, _ENDLESS if uniform(stream) < mix.merges else _APPETITE, stream
        )
    if code == DELETE:
        return delete(parts, climate, stream)
    if code == RECUT:
        return recut(parts, climate, stream)
    if code == CROSS:
        return cross(parts, climate, stream)
    if own is not None:
        open_proposal(parts)
        call_move(mix.address[parts.now.turn], own)
        return settle_proposal(parts, climate, own.proposed, stream)
    return False


@inline
def _pushed(parts: Parts, limits: Limits, schedule: Schedule, climate: Climate) -> Climate:
    price = climate.price * (1 + _push(parts, limits, schedule))
    return Climate(price, climate.stiffness, climate.fine, climate.temperature)


@inline
def _steer(parts: Parts, limits: Limits, schedule: Schedule, advance: float) -> None:
    """Move the price and the fine to where the limits are met about half of the time."""
    now, haste, lift = parts.now, min(_STEERING * advance, 0.2), schedule.lift**advance
    price = now.price * schedule.typical_cost * lift * (1 + haste * _push(parts, limits, schedule))
    price = min(max(price, _LEAST_PRICE * parts.terms.unit), _MOST_PRICE)
    fine = now.fine * lift * (1 + haste if now.excess else 1 - haste)
    now.price = price / schedule.typical_cost
    now.settled_price = min(now.price, now.settled_price * lift * (1 + _SETTLING * advance))
    now.fine = min(max(fine, _LEAST_FINE * price), _MOST_FINE * price)


@inline
def _push(parts: Parts, limits: Limits, schedule: Schedule) -> float:
    """The relative rise of the price for having deleted too much, or too little."""
    surplus = 0.0
    if has_budget(limits):
        surplus = parts.now.spent - limits.budget
    elif limits.pair_cap < NO_CAP:
        surplus = (limits.pair_cap - parts.now.total) / parts.now.price
    return min(max(schedule.stiffness * surplus / schedule.typical_cost, -0.9), 1.0)


@inline
def _objective(parts: Parts, limits: Limits) -> float:
    return float(parts.now.total if has_budget(limits) else parts.now.spent)


@inline
def _keep_if_best(parts: Parts, limits: Limits) -> None:
    if _seems_best(parts, limits):
        keep_as_best(parts, _objective(parts, limits))


@inline
def _seems_best(parts: Parts, limits: Limits) -> bool:
    now = parts.now
    is_better = _objective(parts, limits) < now.best_objective and now.spent <= limits.budget
    return bool(is_better and now.total <= limits.pair_cap and not now.excess)
