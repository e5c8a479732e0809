"""The numbers in a column, whose marks for decimals and thousands depend on who saved it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import filterfalse, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....framework import CritnodeError
from ...graph import Columns
from ..labels import MARKS, is_missing, is_number, number
from .header import Header, counts_rows
from .names import INDEX_OF_IDS, names_row_number, names_tie
from .table import SAMPLE_ROWS, Row, Table

_GROUPED = r"[1-9][0-9]{{0,2}}(?:[{0} \xa0\u202f'][0-9]{{3}})+(?:[{1}][0-9]*)?"
_THOUSANDS = {
    ".": re.compile(_GROUPED.format(",", ".")),
    ",": re.compile(_GROUPED.format(".", ",")),
}


def numeric_columns(header: Header, ends: tuple[int, int]) -> dict[int, str]:
    """The other columns of an edge table that hold mostly numbers, with a name for each."""
    names = dict(enumerate(header.names))
    found: dict[int, str] = {}
    for column in range(max(len(row.cells) for row in header.edges)):
        cells = [cell for row in header.edges for cell in row.cells[column : column + 1]]
        name = names.get(column, "")
        is_index = name == INDEX_OF_IDS or (
            column < min(ends) and (not name or names_row_number(name)) and counts_rows(cells)
        )
        marks = {cell.lower() for cell in cells if not is_missing(cell)}
        is_marked = bool(name) and marks <= MARKS.keys() and len(marks) > (not names_tie(name))
        if column not in ends and (holds_numbers(cells) or is_marked) and not is_index:
            name = name or ("weight" if column == max(ends) + 1 else "")
            found[column] = name if name and name not in found.values() else f"column{column + 1}"
    return found


def holds_numbers(cells: Iterable[str]) -> bool:
    filled = list(islice(filterfalse(is_missing, cells), SAMPLE_ROWS))
    numbers = sum(any(number_with(mark, cell) is not None for mark in ".,") for cell in filled)
    return 2 * numbers > len(filled)


def read_columns(table: Table, names: dict[int, str], columns: Iterable[Any]) -> Columns:
    """From the cells of each, as a list of texts or an array of bytes. NaN is no number."""
    found = {}
    for name, cells in zip(names.values(), columns, strict=True):
        try:
            found[name] = _numbers(table, cells)
        except CritnodeError:
            table.source.note(
                f"the column {name!r} was left out, as its commas may mark decimals or thousands"
            )
    return found


def _numbers(table: Table, cells: Any) -> NDArray[np.float64]:
    if isinstance(cells, np.ndarray):
        with suppress(ValueError):
            plain: NDArray[np.float64] = cells.astype(np.float64)
            return np.where(np.isinf(plain), np.nan, plain)
        cells = [cell.decode(errors="replace").strip() for cell in cells.tolist()]
    distinct = set(cells)
    mark = decimal_mark(table, (Row(0, [text]) for text in distinct))
    values = {text: MARKS.get(text.lower(), number_with(mark, text)) for text in distinct}
    if any(map(is_number, distinct)):  # among numbers, a word such as "no" is no value
        values = {text: None if text.lower() in MARKS else v for text, v in values.items()}
    return np.array([values[text] for text in cells], np.float64)


def number_with(mark: str, text: str) -> float | None:
    return number(re.sub(f"[^0-9{mark}]", "", text) if _THOUSANDS[mark].fullmatch(text) else text)


def decimal_mark(table: Table, rows: Iterable[Row]) -> str:
    """Point or comma, as the cells that can be read only one way show it."""
    marks, doubtful = set(), None
    for line, (text,) in rows:
        if last := re.search(r"[.,](?=[^.,]*$)", text):
            other = "." if last[0] == "," else ","
            if not _THOUSANDS[other].fullmatch(text):
                marks.add(last[0])
            elif not is_number(text):
                marks.add(other)
            elif last[0] == ",":
                doubtful = doubtful or (line, text)
    if len(marks) == 1:
        return marks.pop()
    if doubtful and table.delimiter != ";":
        raise table.source.error(
            f"the comma in {doubtful[1]!r} may mark decimals or thousands; use a point or nothing",
            doubtful[0],
        )
    return "," if doubtful else "."
