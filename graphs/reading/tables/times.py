"""The columns of an edge table that say when the two ends met, or for how long."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from math import nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...graph import Columns
from ...listing import Listing, as_events, keys_of
from .names import squashed

Reals = NDArray[np.float64]

CONTACTS = "contacts"  # the edge attribute that says how long or how often a pair met
SENSOR_TICKS = 5, 600  # seconds; a coarser clock, as of dates, does not say how long a row lasts
MOMENT = re.compile(
    r"([0-9]{4}[-/][0-9]{2}[-/][0-9]{2}|[0-9]{1,4}[/.][0-9]{1,2}[/.][0-9]{4})([T ].*)?"
    r"|[0-9]{1,2}:[0-9]{2}(:[0-9.]+)?"
)
_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})[/.]([0-9]{1,2})[/.]([0-9]{4})")
_UNIT = "(?:in)?(?:ms|s|secs?|seconds?|mins?|minutes?|h|hours?|days?)"
_WHEN = "(?:t|ts|time|timestamp|timestep|date|datetime|unixtime|epoch|when)"
_ROLES = {
    role: re.compile(rf"(?:contact)?(?:{pattern})(?:{_UNIT}|utc)?")
    for role, pattern in {
        "start": f"{_WHEN}?(?:start|started|begin|onset){_WHEN}?",
        "end": f"{_WHEN}?(?:end|ended|stop|finish|terminus){_WHEN}?",
        "time": _WHEN,
        "duration": "(?:total)?(?:duration|dur)",
        "amount": "seconds|minutes|hours",  # a duration beside a clock, and else perhaps a length
    }.items()
}
_UNIX_TIMES = 5e8, 2.2e9  # 1985 to 2039


class Clocks(NamedTuple):
    """The columns of a contact list that hold times. A graph keeps none that is `unnamed`."""

    keys: tuple[str, ...]
    unnamed: tuple[str, ...]

    def others(self, columns: Columns) -> Columns:
        """The numbers that may be weights."""
        return {n: column for n, column in columns.items() if n not in (*self.keys, CONTACTS)}

    def links(self, rows: Listing) -> Listing:
        """Where the rows hold nothing but their times, those of a pair become one link."""
        if not self.keys:
            return rows
        rows = as_events(rows)
        if self.others(rows.columns) or rows.ids or rows.kinds:
            kept = {n: column for n, column in rows.columns.items() if n not in self.unnamed}
            return rows._replace(columns=kept)
        pairs = np.where(rows.one_way, keys_of(rows.one, rows.other), -rows.edge_keys())
        _, first, link = np.unique(pairs, return_index=True, return_inverse=True)
        sums = {CONTACTS: np.bincount(link, rows.columns[CONTACTS]).astype(np.float64)}
        one, other, one_way = rows.one[first], rows.other[first], rows.one_way[first]
        return Listing(one, other, one_way, sums, is_inventory=True)


def time_role(name: str) -> str | None:
    """Which of "start", "end", "time", "duration" and "amount" a column's name announces."""
    return next((role for role, names in _ROLES.items() if names.fullmatch(squashed(name))), None)


def unix_seconds(values: Reals) -> Reals | None:
    """The values in seconds, if all are Unix times in seconds or in milliseconds."""
    known = values[~np.isnan(values)]
    for unit in (1, 1000) if len(known) else ():
        if _UNIX_TIMES[0] < known.min() / unit and known.max() / unit < _UNIX_TIMES[1]:
            return values / unit
    return None


def in_seconds(cells: Sequence[str], needs_seconds: bool = False) -> Reals:
    """Dates as Unix times, and H:MM or H:MM:SS from midnight. Any other text is NaN.

    So are all, if the order of day and month is in doubt and changes the times between them. A
    duration `needs_seconds`, as 5:30 could be hours or minutes.
    """
    texts = [cell for cell in set(cells) if not needs_seconds or cell.count(":") == 2]
    one, other = (np.array([_seconds(text, at) for text in texts]) for at in (1, 2))
    one, other = sorted((one, other), key=lambda seconds: np.isnan(seconds).sum())
    is_known = ~np.isnan(one)
    if len(np.unique((one - other)[is_known])) > 1 and not np.isnan(other[is_known]).any():
        one[:] = nan
    seconds = dict(zip(texts, one.tolist(), strict=True))
    return np.array([seconds.get(cell, nan) for cell in cells])


def _seconds(cell: str, month_at: int) -> float:
    with suppress(ValueError):
        day, _, time = cell.partition(" ")
        if found := _DAY_AND_MONTH.fullmatch(day):
            date = datetime(
                int(found[3]), int(found[month_at]), int(found[3 - month_at]), tzinfo=UTC
            )
            return date.timestamp() + (_seconds(time, month_at) if time else 0)
        if cell[:4].isdigit():
            moment = datetime.fromisoformat(cell.replace("/", "-"))
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        if ":" in cell:
            parts = zip(cell.split(":", 2), (3600, 60, 1), strict=False)
            return sum(float(part) * unit for part, unit in parts)
    return nan
