"""The readings of a table as a row for each edge: which two columns hold the ends, and why."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise
from math import gcd, inf

import numpy as np

from ..choice import Fit, Reading
from ..labels import is_count, is_missing, is_number, number
from .columns import Column, as_option, column_at, columns_of, given_columns
from .header import Header
from .names import (
    Ends,
    all_ends,
    names_coordinate,
    names_edge_number,
    names_measure,
    names_nodes,
    names_row_number,
    names_trait,
    squashed,
)
from .table import Table
from .times import time_role, unix_seconds

WIDEST_EDGE_LIST = 5  # of numbers alone: two ends, a weight and two times
_FEWEST_ROWS_TO_JUDGE = 10
_FEWEST_ROWS_OF_A_PATTERN = 5
_EARLIEST_UNIX_TIME = 10**8  # 1973
_SHORTEST_TICK = 5  # ids seldom share a larger divisor by chance
_LONGEST_CONTACT = 86_400  # seconds
_ASK = "name the two ends with --columns A,B"

Pair = tuple[int, int]
_Readings = Iterator[Reading[Pair]]


@dataclass
class _Sample:
    table: Table
    header: Header
    columns: list[Column]

    @cached_property
    def usable(self) -> list[Column]:
        kept = [column for column in self.columns if not column.is_aside]
        return kept if len(kept) >= 2 else self.columns

    @cached_property
    def texts(self) -> list[Column]:
        return [column for column in self.usable if not column.is_numeric]

    @cached_property
    def sharing(self) -> list[tuple[Column, Column]]:
        """Text that two columns share outweighs numbers, which may agree by chance."""
        pairs = combinations((column for column in self.usable if not column.is_fractional), 2)
        shared = [(one, other) for one, other in pairs if one.shares(other)]
        return [pair for pair in shared if not any(c.is_numeric for c in pair)] or shared

    @cached_property
    def named(self) -> list[Ends]:
        named = sorted(all_ends(self.header.names))
        return [ends for ends in named if not _are_times(self, ends, named)]

    def joining(
        self, fit: Fit, one: Column, other: Column, why: str, is_plain: bool | None = None
    ) -> Reading[Pair]:
        pair = one.place, other.place
        if is_plain is None:
            is_plain = pair == (0, 1) and all(ends.columns == pair for ends in self.named[:1])
        claim = f"edges join the columns {one} and {other}"
        return Reading(fit, claim, why, as_option((one, other)), pair, is_plain, self.line)

    def refusal(self, fit: Fit, claim: str, why: str, advice: str = _ASK) -> Reading[Pair]:
        return Reading(fit, claim, why, advice, line=self.line)

    @property
    def line(self) -> int:
        return self.header.edges[0].line


def readings_as_edges(table: Table, header: Header) -> list[Reading[Pair]]:
    """At least one, though it may be a refusal."""
    sample = _Sample(table, header, columns_of(table, header))
    if given := given_columns(table, header):
        return [sample.joining(Fit.STRONG, given[0], given[1], "they were given", is_plain=True)]
    # pandas calls unnamed columns 0, 1 and so on, which says less than a clock does.
    is_timed = all(map(is_count, header.names)) and any(
        reading.fit == Fit.STRONG for reading in (*_after_times(sample), *_after_spans(sample))
    )
    if not is_timed and (named := list(_named(sample))):
        return named
    if len(sample.columns) < 2:  # reading the rows will say what they lack
        return [sample.joining(Fit.WEAK, column_at(header, 0), column_at(header, 1), "", True)]
    clues = (
        _of_nodes,
        _of_another_shape,
        _after_times,
        _after_spans,
        _leading,
        _sharing,
        _set_apart,
    )
    found = [_unless_measured(sample, reading) for clue in clues for reading in clue(sample)]
    why = "no two stand out"
    return found or [sample.refusal(Fit.WEAK, "cannot tell which columns to join", why)]


def _named(sample: _Sample) -> _Readings:
    if not sample.named:
        return
    best, header = sample.named[0], sample.header
    if best.rank == 0 or min(best.columns) < 2 or not _starts_with_ends(header):
        is_doubtful = not best.certain and best.columns != (0, 1)
        is_doubtful |= any(set(ends.columns).isdisjoint(best.columns) for ends in sample.named)
        before = header.names[: min(best.columns)]
        is_of_a_node = any(names_nodes(name) > names_row_number(name) for name in before)
        is_doubtful |= best.twins and is_of_a_node
        one, other = (column_at(header, place) for place in best.columns)
        is_placed = names_coordinate(one.name or "") and one.is_numeric and other.is_numeric
        if is_placed and (one.is_fractional or other.is_fractional or is_of_a_node):
            return
        yield sample.joining(Fit.STRONG, one, other, "the header names them", not is_doubtful)


def _are_times(sample: _Sample, ends: Ends, named: list[Ends]) -> bool:
    """Whether Start and End are those of a contact, whose people are in two other columns."""
    start, end = (column_at(sample.header, place) for place in ends.columns)
    if (time_role(start.name or ""), time_role(end.name or "")) != ("start", "end"):
        return False
    others = [rival.columns for rival in named if set(rival.columns).isdisjoint(ends.columns)]
    has_people = any(not names_coordinate(sample.header.names[one]) for one, _ in others)
    has_people |= start.place >= 2 and any(two[1].place == 1 for two in sample.sharing)
    return (start.is_aside and end.is_aside) or (has_people and _is_span(start, end))


def _is_span(start: Column, end: Column, longest: float = inf) -> bool:
    """Whether both are numbers, of which the second is never the lower."""
    rows = ((number(a), number(b)) for a, b in zip(start.cells, end.cells, strict=True))
    is_later = all(a is None or b is None or 0 <= b - a <= longest for a, b in rows)
    return is_later and start.is_numeric and end.is_numeric


def _starts_with_ends(header: Header) -> bool:
    """Whether the first two columns outdo names such as Start and End, which may be of dates."""
    if any(not is_number(x) for x in column_at(header, 0).labels & column_at(header, 1).labels):
        return True
    first, second = header.names[:2]
    return names_nodes(first) and names_nodes(second) and not names_row_number(first)


def _of_nodes(sample: _Sample) -> _Readings:
    """Each row is another node, with its name, place or other facts."""
    names = sample.header.names
    headed = [column for column in sample.columns if column.name != ""]
    headed = [column for column in headed if not names_edge_number(column.name or "")]
    first, second, *rest = headed if len(headed) >= 2 else sample.columns
    is_apart = first.is_unique and not first.shares(second)
    is_long = len(first.filled) >= _FEWEST_ROWS_OF_A_PATTERN
    has_ends = any(not one.is_numeric for one, _ in sample.sharing)
    if [squashed(name) for name in names[:2]] in (["id", "label"], ["id", "name"]):
        why = f"it is headed {first} and {second}"
    elif "stopsequence" in map(squashed, names):
        why = "it is one file of a GTFS feed"
        yield sample.refusal(Fit.STRONG, "is no edge list", why, "name the whole feed")
        return
    elif first.is_unique and names_nodes(first.name or "") and names_trait(second.name or ""):
        why = f"each row has a label of its own, and its {second}"
    elif has_ends or not is_apart:
        return
    elif len(coordinates := list(filter(names_coordinate, names))) >= 2:
        has_ends = bool(rest) and second.is_whole and rest[0].is_whole and second.shares(rest[0])
        if (has_ends and second.name not in coordinates) or _recurs(sample, first, second, False):
            return
        why = "each row has a label of its own, and coordinates"
    elif second.is_unique and not sample.sharing and is_long and (names or len(rest) > 1):
        if any(column.is_aside for column in (first, second)) and len(sample.texts) > 1:
            return
        is_weighted = len(rest) == 1 and squashed(rest[0].name or "") in ("weight", "score")
        if is_weighted or _recurs(sample, first, second, True):
            return
        why = f"no label of the columns {first} and {second} occurs twice"
    else:
        return
    advice = f"give it to --nodes beside a file of edges, or if it does hold edges, {_ASK}"
    if "stopid" in map(squashed, names):
        advice = "the links of a GTFS feed are in its stop_times.txt, so name the whole feed"
    yield sample.refusal(Fit.STRONG, "looks like a table of nodes, not of edges", why, advice)


def _recurs(sample: _Sample, first: Column, second: Column, within_second: bool) -> bool:
    """Whether a label comes again, which in a large edge list may be far down."""
    ones, others = set[str](), set[str]()
    for row in sample.table.rows_from(sample.line):
        one, other = ("".join(row.cells[c.place : c.place + 1]) for c in (first, second))
        if one in ones or one in others or other in ones or (within_second and other in others):
            return True
        ones.add(one)
        others.add(other)
    return False


def _of_another_shape(sample: _Sample) -> _Readings:
    """Damaged adjacency lists and matrices, whose first two columns would pass for edges."""
    rows = [list(filter(None, row.cells)) for row in sample.header.edges]
    is_ragged = len({len(row) for row in rows} - {1}) > 2 and not sample.header.names
    if is_ragged and all(is_count(cell) for row in rows for cell in row):
        advice = f"give --format adjacency-list or --format metis, or {_ASK}"
        yield sample.refusal(Fit.STRONG, "is no edge list", "the rows differ in length", advice)
    zeros = sum(number(cell) == 0 for row in rows for cell in row[:2])
    if sample.table.width > WIDEST_EDGE_LIST and zeros > len(rows):
        advice = f"give --format adjacency-matrix, or {_ASK}"
        why = "most rows start with zeros"
        yield sample.refusal(Fit.STRONG, "looks like a damaged matrix", why, advice)


def _after_times(sample: _Sample) -> _Readings:
    """A contact list: a time that never falls, and then two different ids."""
    if len(sample.usable) < 3 or not sample.usable[0].is_whole:
        return
    clock, one, other = sample.usable[:3]
    if not one.is_numeric and one.shares(other) and not clock.shares(one):
        yield sample.joining(Fit.GOOD, one, other, "they come first after a number")
    listed = zip(clock.cells, one.cells, other.cells, strict=True)
    point = ".0" * any(cell.endswith(".0") for cell in clock.labels)  # as pandas may write times
    rows = [[c.removesuffix(point) for c in row] for row in listed if not is_missing(row[0])]
    if len(rows) < _FEWEST_ROWS_OF_A_PATTERN or not all(is_count(c) for row in rows for c in row):
        return
    times, ones, others = (list(map(int, cells)) for cells in zip(*rows, strict=True))
    steps = [later - earlier for earlier, later in pairwise(times)]
    is_unix = min(times) > max(_EARLIEST_UNIX_TIME, 100 * max(ones + others))
    is_unix &= min(times) > 10 * (max(times) - min(times))
    if min(steps) < 0 and is_unix and _overlap(one, other) >= 1 / 3:
        yield sample.joining(Fit.STRONG, one, other, f"column {clock} holds Unix times")
    if min(steps) < 0 or any(a == b for _, a, b in rows) or clock.counts_rows:
        return
    tick = gcd(*steps)
    ticks = tick >= _SHORTEST_TICK and len(clock.labels) > 2
    ticks = ticks and any((node - times[0]) % tick for node in ones)
    mingled, clocked = _overlap(one, other), max(_overlap(clock, one), _overlap(clock, other))
    if (is_unix and 4 * len(other.labels) > len(one.labels)) or (ticks and mingled > clocked):
        yield sample.joining(Fit.STRONG, one, other, f"column {clock} rises as a clock does")
    elif mingled >= 1 / 3 and len(rows) >= _FEWEST_ROWS_TO_JUDGE:
        why = f"they share labels, and column {clock} never falls"
        if not clocked:
            yield sample.joining(Fit.GOOD, one, other, why)
        elif mingled > _overlap(clock, one):
            yield sample.joining(Fit.FAIR, one, other, why)


def _after_spans(sample: _Sample) -> _Readings:
    """A contact list without names: a start, an end, and then two ids."""
    if len(sample.usable) < 4 or len(sample.header.edges) < _FEWEST_ROWS_OF_A_PATTERN:
        return
    start, end, one, other = sample.usable[:4]
    is_whole = all(map(is_count, start.cells + end.cells))
    if not is_whole or not _is_span(start, end, _LONGEST_CONTACT) or one.is_fractional:
        return
    times = list(map(int, start.cells + end.cells))
    is_unix = unix_seconds(np.array(times, np.float64)) is not None
    if is_unix or (gcd(*times) >= _SHORTEST_TICK and one.shares(other)):
        why = f"the columns {start} and {end} are times"
        yield sample.joining(Fit.STRONG if is_unix else Fit.GOOD, one, other, why)


def _leading(sample: _Sample) -> _Readings:
    one, other, *rest = sample.usable
    is_bare = not sample.header.names and one.is_whole and other.is_whole
    shares = one.shares(other) and not one.is_fractional
    if is_bare or not rest or shares or sample.texts == [one, other]:
        yield sample.joining(Fit.GOOD, one, other, "they come first")
    elif not sample.sharing and all(c.is_numeric for c in rest) and not one.counts_rows:
        yield sample.joining(Fit.WEAK, one, other, "they come first")
    if rest and one.counts_rows and other.shares(rest[0]):
        why = f"column {one} may number the rows"
        if is_bare and len(one.filled) >= _FEWEST_ROWS_TO_JUDGE:
            if _overlap(other, rest[0]) > 1 / 3:
                yield sample.joining(Fit.FAIR, other, rest[0], why)
        elif shares and sample.header.names:
            yield sample.joining(Fit.GOOD, other, rest[0], why)


def _sharing(sample: _Sample) -> _Readings:
    is_led = any(reading.fit >= Fit.GOOD for reading in _leading(sample))
    for one, other in sample.sharing:
        if is_led:  # other text of the same labels is worth a word
            is_akin = not one.is_numeric and one in sample.usable[:2]
            fit = Fit.FAIR if is_akin else Fit.WEAK
        else:
            fit = Fit.GOOD if len(sample.sharing) == 1 else Fit.WEAK
        yield sample.joining(fit, one, other, "they share labels")


def _set_apart(sample: _Sample) -> _Readings:
    varied = [column for column in sample.usable if len(column.labels) > 1]
    if any(reading.fit >= Fit.GOOD for reading in (*_leading(sample), *_sharing(sample))):
        return
    if len(sample.texts) == 2:
        yield sample.joining(Fit.FAIR, sample.texts[0], sample.texts[1], "they alone hold text")
    elif len(varied) == 2 and len(sample.usable[0].filled) > 2:
        yield sample.joining(Fit.FAIR, varied[0], varied[1], "they alone vary")


def _unless_measured(sample: _Sample, reading: Reading[Pair]) -> Reading[Pair]:
    for column in sample.columns:
        if column.place in (reading.way or ()) and names_measure(column.name or ""):
            claim = f"the column {column} does not seem to hold nodes"
            return sample.refusal(reading.fit, claim, "its name is that of a measure")
    return reading


def _overlap(one: Column, other: Column) -> float:
    return len(one.labels & other.labels) / len(one.labels | other.labels)
