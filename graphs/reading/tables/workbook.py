"""The sheets of an Excel workbook as tables."""

import datetime
import io
import unicodedata
import warnings
from functools import partial
from typing import Any

from ....framework import CritnodeError, unknown
from ..content import Content
from ..labels import is_count
from .names import find_ends, squashed
from .table import Row, Table

_MOST_ROWS = 1_048_576  # Excel's own limit
_EDGE_SHEETS = ("edges", "edge", "edgelist", "links", "ties", "connections")
_NODE_SHEETS = ("nodes", "node", "nodelist", "vertices")
_BYTES_IN_A_CELL = 8


def workbook_table(source: Content) -> Table:
    """The sheet to read, with the sheet of nodes if there is one."""
    tables = _sheets(source)
    table = _main_sheet(source, tables)
    for name, other in tables.items():
        if squashed(name) in _NODE_SHEETS and other is not table and other.sample:
            table.node_sheet = other
    return table


def _sheets(source: Content) -> dict[str, Table]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            found = {sheet.title: _rows(source, sheet) for sheet in book.worksheets}
    except CritnodeError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        cause = error.__cause__ or error
        raise source.error(f"is not a readable workbook ({type(cause).__name__})") from None
    return {name: Table(source, partial(iter, rows)) for name, rows in found.items()}


def _main_sheet(source: Content, tables: dict[str, Table]) -> Table:
    """The sheet that the user named, or the only one that can hold the edges."""
    if (wanted := source.options.sheet) is not None:
        for name, table in tables.items():
            if name.casefold() == wanted.casefold():
                return table
        if is_count(wanted) and 1 <= int(wanted) <= len(tables):
            return list(tables.values())[int(wanted) - 1]
        raise source.error(unknown("sheet", wanted, tables))
    filled = [name for name, table in tables.items() if table.sample]
    if not filled:
        raise source.error("the workbook is empty")
    named = [name for name in filled if squashed(name) in _EDGE_SHEETS]
    headed = [n for n in filled if (ends := find_ends(tables[n].body[0].cells)) and ends.certain]
    wide = [n for n in filled if tables[n].width > 1 and squashed(n) not in _NODE_SHEETS]
    for names in (filled, named, headed, wide):
        if len(names) == 1:
            if len(filled) > 1:
                source.note(f"the sheet {names[0]!r} was read; --sheet chooses another")
            return tables[names[0]]
    raise source.error(f"has the sheets {', '.join(map(repr, filled))}; choose one with --sheet")


def _rows(source: Content, sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs declare a wrong size
    rows: list[Row] = []
    widest = 0
    for number, values in enumerate(sheet.iter_rows(max_row=_MOST_ROWS, values_only=True), 1):
        widest = max(widest, len(values))
        if widest * len(rows) * _BYTES_IN_A_CELL > source.options.max_bytes:
            raise source.error("the sheet has too many cells; raise --max-bytes", number)
        cells = [_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, cells))
    width = max((len(row.cells) for row in rows), default=0)
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    return rows


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    elif isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else unicodedata.normalize("NFC", str(value)).strip()
