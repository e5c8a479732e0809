"""Contact lists, whose first columns are times and not ends."""

from itertools import pairwise
from math import gcd, inf

import numpy as np

from ..choice import Fit
from ..labels import is_count, is_missing, number
from .columns import Column, column_at, is_one_letter
from .evidence import Pairing
from .names import Ends
from .numbers import number_with
from .sample import FEWEST_ROWS_OF_A_PATTERN, FEWEST_ROWS_TO_JUDGE, Readings, Sample, overlap
from .times import time_role, unix_seconds

_EARLIEST_UNIX_TIME = 10**8  # 1973
_SHORTEST_TICK = 5  # ids seldom share a larger divisor by chance
_LONGEST_CONTACT = 86_400  # seconds
_MOST_JUNK = 0.2  # the share of a clock's cells that may be something else


def are_times(sample: Sample, ends: Ends, named: list[Ends]) -> bool:
    """Whether Start and End are those of a span, such as a contact between two other columns."""
    start, end = (column_at(sample.header, place) for place in ends.columns)
    if start.holds_moments and end.holds_moments and len(sample.columns) >= 4:
        return True
    if (time_role(start.name or ""), time_role(end.name or "")) != ("start", "end"):
        return False
    apart = (rival for rival in named if set(rival.columns).isdisjoint(ends.columns))
    has_people = any(
        (rival.certain or is_one_letter(first) or not first.is_numeric or first.place < start.place)
        and first.place not in sample.coordinates
        for rival in apart
        for first in [column_at(sample.header, rival.columns[0])]
    )
    has_people |= start.place >= 2 and sample.pairing(0, 1).shared > 0
    has_people |= start.place > 0 and sample.pairing(*ends.columns).is_stars  # or is no network
    return (start.is_aside and end.is_aside) or (has_people and _is_span(start, end))


def _is_span(start: Column, end: Column, longest: float = inf) -> bool:
    """Whether both are numbers, of which the second is never the lower."""
    rows = ((number(a), number(b)) for a, b in zip(start.cells, end.cells, strict=True))
    is_later = all(a is None or b is None or 0 <= b - a <= longest for a, b in rows)
    return is_later and start.is_numeric and end.is_numeric


def _whole_numbers(column: Column) -> dict[str, int]:
    """By their text, however they are spelt. None at all unless nearly every cell is one."""
    cells = [cell for cell in column.cells if not is_missing(cell)]
    for mark in ".,":
        values = {cell: v for cell in column.labels if (v := number_with(mark, cell)) is not None}
        is_read = sum(cell not in values for cell in cells) <= _MOST_JUNK * len(cells)
        if is_read and all(value.is_integer() for value in values.values()):
            return {cell: int(value) for cell, value in values.items()}
    return {}


def after_times(sample: Sample) -> Readings:
    """A time that never falls, and then two different ids."""
    if len(sample.usable) < 3 or not (time_of := _whole_numbers(sample.usable[0])):
        return
    clock, one, other = sample.usable[:3]
    people = Pairing(one, other)
    if not one.is_numeric and one.shares(other) and not clock.shares(one):
        yield sample.joining(Fit.GOOD, people, "they come first after a number")
    ids = (map(_as_id, column.cells) for column in (one, other))
    listed = zip(clock.cells, *ids, strict=True)
    rows = [(time_of[t], int(a), int(b)) for t, a, b in listed if t in time_of and _are_ids(a, b)]
    if len(rows) < max(FEWEST_ROWS_OF_A_PATTERN, (1 - _MOST_JUNK) * len(clock.filled)):
        return
    times, ones, others = zip(*rows, strict=True)
    steps = [later - earlier for earlier, later in pairwise(times)]
    is_unix = min(times) > max(_EARLIEST_UNIX_TIME, 100 * max(ones + others))
    is_unix &= min(times) > 10 * (max(times) - min(times))
    mingled, clocked = overlap(one, other), max(overlap(clock, one), overlap(clock, other))
    if min(steps) < 0 and is_unix and mingled >= 1 / 3:
        yield sample.joining(Fit.STRONG, people, f"column {clock} holds Unix times")
    if min(steps) < 0 or any(a == b for _, a, b in rows) or clock.counts_rows:
        return
    tick = gcd(*steps)
    ticks = tick >= _SHORTEST_TICK and len(clock.labels) > 2
    ticks = ticks and any((node - times[0]) % tick for node in ones)
    if (is_unix and 4 * len(other.labels) > len(one.labels)) or (ticks and mingled > clocked):
        yield sample.joining(Fit.STRONG, people, f"column {clock} rises as a clock does")
    elif mingled >= 1 / 3 and len(rows) >= FEWEST_ROWS_TO_JUDGE:
        why = f"they share labels, and column {clock} never falls"
        if not clocked:
            yield sample.joining(Fit.GOOD, people, why)
        elif mingled > overlap(clock, one):
            yield sample.joining(Fit.FAIR, people, why)


def _as_id(cell: str) -> str:
    """pandas may write 12 as 12.0, and numpy as 1.2e+01."""
    value = None if is_count(cell) else number(cell)
    return str(int(value)) if value is not None and value.is_integer() else cell


def _are_ids(*cells: str) -> bool:
    return all(map(is_count, cells))


def after_spans(sample: Sample) -> Readings:
    """A start, an end, and then two ids."""
    if len(sample.usable) < 4 or len(sample.header.edges) < FEWEST_ROWS_OF_A_PATTERN:
        return
    start, end, one, other = sample.usable[:4]
    time_of = _whole_numbers(start) | _whole_numbers(end)
    listed = zip(start.cells, end.cells, strict=True)
    spans = [(time_of[a], time_of[b]) for a, b in listed if a in time_of and b in time_of]
    if len(spans) < (1 - _MOST_JUNK) * len(start.cells) or one.is_fractional:
        return
    if not all(0 <= later - earlier <= _LONGEST_CONTACT for earlier, later in spans):
        return
    times = [time for span in spans for time in span]
    is_unix = unix_seconds(np.array(times, np.float64)) is not None
    if is_unix or (gcd(*times) >= _SHORTEST_TICK and one.shares(other)):
        why = f"the columns {start} and {end} are times"
        yield sample.joining(Fit.STRONG if is_unix else Fit.GOOD, Pairing(one, other), why)
