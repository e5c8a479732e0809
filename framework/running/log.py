"""The rows that the parts of a run record, in bounded memory."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

Row = dict[str, Any]

_MOST_ROWS, _MOST_NESTED_ROWS = 10_000, 1000  # of one series
_MOST_SERIES = 100


@dataclass
class _Series:
    """Evenly spaced rows from the first, and the latest row, each with its number in the log."""

    most: int
    kept: list[tuple[int, Row]] = field(default_factory=list)
    last: list[tuple[int, Row]] = field(default_factory=list)
    count: int = 0
    stride: int = 1

    def add(self, number: int, row: Row) -> None:
        if len(self.kept) == self.most:
            del self.kept[1::2]
            self.stride *= 2
        self.last = []
        (self.last if self.count % self.stride else self.kept).append((number, row))
        self.count += 1


class Log:
    """One part's rows with the same keys form a series. A full series loses every second row."""

    def __init__(self) -> None:
        self._series: dict[Any, _Series] = {}
        self._count = 0

    def add(self, part: str, row: Row, *, is_nested: bool) -> None:
        key: Any = part, is_nested, *row
        if key not in self._series and len(self._series) >= _MOST_SERIES:
            key = None
        if key not in self._series:
            self._series[key] = _Series(_MOST_NESTED_ROWS if is_nested else _MOST_ROWS)
        self._series[key].add(self._count, row)
        self._count += 1

    def rows(self) -> tuple[Row, ...]:
        numbered = dict(pair for one in self._series.values() for pair in one.kept + one.last)
        return tuple(numbered[number] for number in sorted(numbered))


def thinned(rows: Sequence[Row], most: int) -> list[Row]:
    """About `most` of the rows. The longest series lose most, and each keeps its first and last."""
    series = defaultdict(list)
    for number, row in enumerate(rows):
        series[row.get("part"), *row].append(number)
    kept: set[int] = set()
    for done, numbers in enumerate(sorted(series.values(), key=len)):
        count = min(max((most - len(kept)) // (len(series) - done), 2), len(numbers))
        kept.update(numbers[at * (len(numbers) - 1) // max(count - 1, 1)] for at in range(count))
    return [rows[number] for number in sorted(kept)]
