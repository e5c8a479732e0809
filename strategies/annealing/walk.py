"""The annealer's inner loop, with its cooling and the steering of its price and fine."""

from typing import NamedTuple

from ...engine.draws import Stream, below
from ...engine.limits import NO_CAP, Limits, has_budget
from ...framework.compiled import inline, lean, wide
from .crossing import cross
from .energy import Climate
from .moves import delete, recut, shift
from .parts import Parts, keep_as_best, relabel

# Chosen on a dozen benchmark graphs of both problems. Halving or doubling any changes little.
_MERGES, DRAWS = 2, 16  # the share of shifts whose appetite is endless
_APPETITE, _ENDLESS = 0.6, 1e9
_DELETE_SHARE = 0.3  # steps for deletions, to each step for shifts
_MOST_DELETE_DEBT = 100  # steps; deleting a hub should not silence the move for long
_RECUT_SHARE, _RECUT_SIZE = 0.5, 200  # of all steps; half as much where parts are of that size
_SWEEPS_TO_RELABEL = 5
_MOVES_TO_STEER = 64
_STEERING = 50.0  # the price and the fine can change by e to this power in one cooling
# The temperature follows a rising price slowly: heat deletes nodes, which would raise the price.
_SETTLING = 3.0
_LEAST_FINE, _MOST_FINE = 0.005, 10.0  # in prices of a typical node
_LEAST_PRICE, _MOST_PRICE = 1e-9, 1e250  # the first in units of the objective
_QUENCH = 0.1  # the last tenth of a cooling lowers the temperature by this factor as well


class Schedule(NamedTuple):
    first_temperature: float  # in prices of a typical node
    last_temperature: float
    lift: float  # the factor by which the price rises over the cooling, apart from steering
    typical_cost: float
    crossings: int  # of the `DRAWS`, those that go to `cross`
    stiffness: float  # the relative rise of the price with each typical node too many


@lean
def walk(
    parts: Parts,
    limits: Limits,
    schedule: Schedule,
    stream: Stream,
    progress: float,
    pace: float,
    steps: int,
) -> None:
    """Make moves for about `steps` edge visits, and keep the best state within the limits.

    The cooling has come to `progress`, from 0 to 1, and goes on by `pace` with each step.
    """
    now, end = parts.now, parts.now.steps + steps
    relabel_after = _SWEEPS_TO_RELABEL * (len(parts.label) + len(parts.neighbours))
    while now.steps < end:
        began = now.steps
        temperature = _temperature(schedule, progress) * now.settled_price * schedule.typical_cost
        stiffness = schedule.stiffness * now.price / schedule.typical_cost * has_budget(limits)
        fine = now.fine / parts.terms.typical_value
        for _ in range(_MOVES_TO_STEER):
            price = now.price * (1 + _push(parts, limits, schedule))
            _move(parts, Climate(price, stiffness, fine, temperature), schedule.crossings, stream)
            is_doubtful = parts.terms.splits_can_hurt and _seems_best(parts, limits)
            if is_doubtful or now.steps - now.relabelled_at > relabel_after:
                relabel(parts)
            if _seems_best(parts, limits):
                keep_as_best(parts, _objective(parts, limits))
            if now.steps >= end:
                break
        typical_size = (1 + now.crowding) / (1 + len(parts.label) - now.deleted)
        now.recut_credit += (now.steps - began) * _RECUT_SHARE / (1 + typical_size / _RECUT_SIZE)
        advance = min((now.steps - began) * pace, 1 - progress)
        progress += advance
        _steer(parts, limits, schedule, advance)


@inline
def _temperature(schedule: Schedule, progress: float) -> float:
    cooled = (schedule.last_temperature / schedule.first_temperature) ** progress
    return float(schedule.first_temperature * cooled * _QUENCH ** max(10 * progress - 9, 0.0))


@inline
def _move(parts: Parts, climate: Climate, crossings: int, stream: Stream) -> None:
    """The moves share the work by steps, since their costs differ so much between graphs."""
    now, draw, before = parts.now, below(stream, wide(DRAWS)), parts.now.steps
    if now.recut_credit > 0:
        if draw % 4 and now.deleted:
            root = wide(parts.deleted[below(stream, now.deleted)])
        else:
            root = below(stream, len(parts.label))
        recut(parts, climate, root, stream)
        now.recut_credit -= now.steps - before
    elif now.delete_credit > 0 or not now.deleted:
        delete(parts, climate, stream)
        now.delete_credit = max(now.delete_credit - (now.steps - before), -_MOST_DELETE_DEBT)
    else:
        if draw >= DRAWS - crossings:
            cross(parts, climate, stream)
        else:
            shift(parts, climate, _ENDLESS if draw < _MERGES else _APPETITE, stream)
        now.delete_credit += _DELETE_SHARE * (now.steps - before)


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
def _seems_best(parts: Parts, limits: Limits) -> bool:
    now = parts.now
    is_better = _objective(parts, limits) < now.best_objective and now.spent <= limits.budget
    return bool(is_better and now.total <= limits.pair_cap and not now.excess)
