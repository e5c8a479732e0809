"""Contact lists: edge tables whose rows are meetings, with a clock or a duration.

Each row gets a number `contacts`, which adds up to how long or how often its pair met.
"""

import re
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..listing import keys_of
from .content import Content
from .tables.edges import Edges
from .tables.header import Header
from .tables.numbers import numeric_columns
from .tables.times import CONTACTS, SENSOR_TICKS, Clocks, Reals, in_seconds, time_role, unix_seconds
from .tables.words import timed_columns

_GROUPED = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_MOST_ON_THE_TICK = 0.9  # not all, as a sensor's clock may be set anew each day
_SOME_REPEATS, _MANY_REPEATS = 0.1, 0.6  # the share of rows that list a pair at a further time


class _Column(NamedTuple):
    key: str  # among the numbers of the edges
    title: str  # for the user
    role: str | None  # as its name announces
    values: Reals
    is_in_seconds: bool
    is_clock: bool


def with_contacts(source: Content, header: Header, ends: tuple[int, int], edges: Edges) -> Edges:
    """A contact list with its `clocks` and its column `contacts`. Any other table is as it was."""
    sides = edges.ends.reshape(-1, 2)
    pairs = keys_of(sides.min(axis=1), sides.max(axis=1))
    found = list(_time_columns(source, header, ends, edges, pairs)) if len(pairs) else []
    span = next((two for two in permutations(found, 2) if _is_span(*two)), ())
    clocks = [*span, *(c for c in found if c.is_clock and all(c is not s for s in span))]
    roles = ("duration", "amount") if clocks else ("duration",)
    duration = next((column for column in found if column.role in roles), None)
    if not clocks and (not duration or CONTACTS in edges.columns):
        return edges
    unit = "second" if (duration or clocks[0]).is_in_seconds else "unit of that column"
    if CONTACTS in edges.columns:
        amounts, what, unit = edges.columns[CONTACTS], "the sum of that column", "unit of it"
    elif duration:
        amounts, what = duration.values, f"the sum of {duration.title}"
    elif span:
        amounts, what = span[1].values - span[0].values, "the sum of its times from start to end"
        amounts[amounts < 0] = np.nan
    elif tick := _tick(clocks[0].values, pairs):
        step = f"{tick} s" if unit == "second" else tick
        unit += " (a second, in the files of SocioPatterns)" * (unit != "second")
        amounts, what = np.full(len(pairs), float(tick)), f"{step} for each row, the clock's step"
    else:
        amounts, what, unit = np.ones(len(pairs)), "the number of its rows", "row"
    timed = f"the rows are contacts, timed by {' and '.join(c.title for c in clocks)}; "
    told = f"a pair's {CONTACTS!r} is {what}, so a rate of infection is per {unit}"
    if spare := [c for c in found if not c.role and all(c is not clock for clock in clocks)]:
        told += f"; if {spare[0].title} is how long or how often, give --contacts {spare[0].key}"
    source.note(timed * bool(clocks) + told)
    keys = tuple(clock.key for clock in clocks)
    unnamed = tuple(c.key for c in clocks if not c.role or c.key not in edges.columns)
    columns = {clock.key: clock.values for clock in clocks} | {**edges.columns, CONTACTS: amounts}
    return edges._replace(columns=columns, clocks=Clocks(keys, unnamed))


def _time_columns(
    source: Content, header: Header, ends: tuple[int, int], edges: Edges, pairs: NDArray[np.int64]
) -> Iterator[_Column]:
    """Those that are named for a time, or all of a table without names."""
    names = [] if all(map(str.isdigit, header.names)) else header.names  # as pandas numbers them
    texts = {place: key for key, place in timed_columns(header, ends).items()}
    for place, key in sorted((numeric_columns(header, ends) | texts).items()):
        name = "".join(names[place : place + 1])
        role, values = time_role(name), edges.columns.get(key)
        is_amount = role in ("duration", "amount")
        is_dated = "stamp" in name.lower() or "date" in name.lower()
        if cells := edges.words.get(key, ()) if place in texts else ():  # ids are words too
            values = in_seconds(cells, needs_seconds=is_amount)
            if np.isnan(values).all() and not is_amount:  # such dates can only be told apart
                values = np.unique(cells, return_inverse=True)[1].astype(np.float64)
                role, is_dated = "time", True
        if values is None or (names and not role) or np.isnan(values).all():
            continue
        unix = None if is_amount else unix_seconds(values)
        is_likely = name.lower() == "t" or role == "start"
        is_likely |= place < min(ends) and (bool(role) or _tick(values, pairs) > 0)
        is_clock = is_dated or unix is not None or _runs(values, pairs, is_likely)
        title = f"column {name!r}" if name else f"column {place + 1}"
        first = ["".join(row.cells[place : place + 1]) for row in header.edges]
        is_grouped = is_clock and values.max() < 1000 and all(map(_GROUPED.fullmatch, first))
        if is_grouped and _tick(whole := np.round(1000 * values), pairs):
            source.note(f"the clock in {title} was read as marking thousands in {first[0]!r}")
            values = whole
        values, is_in_seconds = values if unix is None else unix, bool(cells) or unix is not None
        yield _Column(key, title, role, values, is_in_seconds, is_clock and not is_amount)


def _is_span(start: _Column, end: _Column) -> bool:
    is_later = end.values >= start.values
    if (start.role, end.role) == ("start", "end"):
        return bool(is_later.mean() > 1 / 2)
    return start.is_clock and not start.role and not end.role and bool(is_later.all())


def _runs(values: Reals, pairs: NDArray[np.int64], is_likely: bool) -> bool:
    """Whether numbers behave as a clock does, and as weights or travel times do not.

    Pairs come again at other times, and the rows are in the order of time, at least within a pair.
    Where the column is likely to be a clock on other grounds, one of the two signs is enough.
    """
    pairs, values = pairs[~np.isnan(values)], values[~np.isnan(values)]
    steps = _steps_within(pairs, values)
    repeats = int(np.count_nonzero(steps)) / len(values)
    is_sorted = bool((np.diff(values) >= 0).all())
    if is_likely:
        return repeats >= _SOME_REPEATS or (is_sorted and _tick(values, pairs) > 0)
    return repeats >= (_SOME_REPEATS if is_sorted else _MANY_REPEATS) and bool((steps >= 0).all())


def _tick(times: Reals, pairs: NDArray[np.int64]) -> int:
    """The interval at which a sensor listed the pairs in contact, or 0 if there is none."""
    distinct = np.unique(times[~np.isnan(times)])
    if len(distinct) < 3 or not (np.abs(distinct) < 2**53).all() or (distinct % 1).any():
        return 0
    tick = int(np.gcd.reduce(np.diff(distinct).astype(np.int64)))
    steps = np.abs(_steps_within(pairs, times))
    if tick < SENSOR_TICKS[0] and len(steps := steps[steps > 0]):
        lengths, counts = np.unique(steps, return_counts=True)
        usual = lengths[counts.argmax()]
        is_regular = counts.max() >= 10 and (steps % usual == 0).mean() >= _MOST_ON_THE_TICK
        tick = int(usual) if is_regular else 0
    return tick if SENSOR_TICKS[0] <= tick <= SENSOR_TICKS[1] else 0


def _steps_within(pairs: NDArray[np.int64], values: Reals) -> Reals:
    """From each row's value to that of the next row of the same pair."""
    order = np.argsort(pairs, kind="stable")
    steps: Reals = np.diff(values[order])[np.diff(pairs[order]) == 0]
    return steps
