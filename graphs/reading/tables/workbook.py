"""The sheets of a workbook as tables: Excel's of any age, and OpenDocument."""

import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from ....framework import CritnodeError
from ..content import Content
from ..labels import NO_RESULT
from ..subprocess_reader import read_in_subprocess
from ..unpacking import is_zip
from .table import Row, Table

_MOST_ROWS = 1_048_576  # Excel's own limit
_BYTES_IN_A_CELL = 8
_EXACT = 1e15  # a spreadsheet keeps 15 digits
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_TO_BE_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def is_workbook(data: bytes) -> bool:
    return is_zip(data) or data.startswith(_OLD_EXCEL)


def sheets_of(source: Content) -> dict[str, Table]:
    if is_zip(source.data) and _is_xlsx(archive := zipfile.ZipFile(io.BytesIO(source.data))):
        found = _of_xlsx(source, archive)
    else:
        sheets = read_in_subprocess(source, "spreadsheet", "workbook")
        found = {
            name: _rows(source, ([NO_RESULT if v is None else v for v in row] for row in rows))
            for name, rows in sheets.items()
        }
    return {name: Table(source, partial(iter, rows)) for name, rows in found.items()}


def _is_xlsx(archive: zipfile.ZipFile) -> bool:
    return {"mimetype", "xl/workbook.bin"}.isdisjoint(archive.namelist())


def _of_xlsx(source: Content, archive: zipfile.ZipFile) -> dict[str, list[Row]]:
    """By openpyxl, which unlike calamine shows the formulas that have no result."""
    import openpyxl

    def sheets(data_only: bool) -> Any:
        book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=data_only)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs declare a wrong size
        return book.worksheets

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
            paths = (path for path in archive.namelist() if path.startswith("xl/worksheets/"))
            if not any(_FORMULA.search(archive.read(path)) for path in paths):
                return {
                    sheet.title: _rows(source, sheet.iter_rows(1, _MOST_ROWS, values_only=True))
                    for sheet in sheets(data_only=True)
                }
            is_pending = bool(_TO_BE_CALCULATED.search(archive.read("xl/workbook.xml")))
            return {
                stored.title: _rows(source, _results(stored, written, is_pending))
                for stored, written in zip(sheets(True), sheets(False), strict=True)
            }
    except CritnodeError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        cause = error.__cause__ or error
        raise source.error(f"is not a readable workbook ({type(cause).__name__})") from None


def _results(stored: Any, written: Any, is_pending: bool) -> Iterator[list[Any]]:
    """A program that writes formulas leaves their results out, or puts 0 until Excel opens it."""

    def result(cell: Any, formula: Any) -> Any:
        is_lacking = cell.value is None and cell.data_type != "str"
        is_lacking |= is_pending and cell.value == 0
        return NO_RESULT if formula.data_type == "f" and is_lacking else cell.value

    for cells in zip(
        stored.iter_rows(1, _MOST_ROWS), written.iter_rows(1, _MOST_ROWS), strict=True
    ):
        yield list(map(result, *cells))


def _rows(source: Content, sheet: Iterable[Sequence[Any]]) -> list[Row]:
    rows: list[Row] = []
    widest = 0
    for number, values in enumerate(sheet, 1):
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
        value = int(value) if abs(value) < _EXACT else f"{value:.14E}"  # as an id, that is refused
    elif isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else unicodedata.normalize("NFC", str(value)).strip()
