"""An entry under `instances` that has a `table`: each row becomes an entry of its own."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ..framework import CritnodeError, Problem, Stop, under, unknown
from ..framework.registry import entry_meant
from ..graphs import ReadOptions, Source, dataset_names
from ..graphs.reading.labels import NO_RESULT, SPREADSHEET_ERRORS, UNCALCULATED, is_missing
from ..graphs.reading.tables.cells import SPACE
from ..graphs.reading.tables.frames import is_parquet
from ..graphs.reading.tables.numbers import decimal_mark, number_with
from ..graphs.reading.tables.sheets import named_among
from ..graphs.reading.tables.table import Row, Table, text_table
from ..graphs.reading.tables.workbook import is_workbook, sheets_of
from .attachments import is_file
from .document import value_of
from .inputs import Inputs
from .schema import InstanceSection, TableSection
from .spaces import check_count

_Key = tuple[str, ...]  # what a column sets in an entry, such as ("problem", "budget")

_PUBLISHED = re.compile(r"(?i)published[ .:_-]+(.+)|published ?\((.+)\)")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_TEXTS = {("graph",), ("name",), ("problem", "name")}
_TEXTS |= {("read", name) for name in ("columns", "sheet", "missing", "nodes", "delimiter")}
_NEEDS_A_PROBLEM = "needs a problem: name one beside `table`, or in a column"
_log = logging.getLogger("critnode")


class Origin(NamedTuple):
    """The row that an entry came from, and the headings of the table's columns."""

    file: str
    line: int
    headings: dict[_Key, str]

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put the file, the row and the column in front of any error raised inside."""
        try:
            yield
        except CritnodeError as error:
            where, column = f"{self.file}, row {self.line}", self._column(error)
            cause = f", column {column!r}: {error.reason}" if column else f": {error}"
            raise type(error)(where + cause, ("table",)) from error.__cause__

    def _column(self, error: CritnodeError) -> str | None:
        for key, heading in self.headings.items():
            is_named = error.path == key[:1] and re.search(
                rf"\b{re.escape(key[-1])}\b", error.reason
            )
            if error.path[: len(key)] == key or (is_named and key[-1] != "name"):
                return heading
        return None


def rows_of(entry: InstanceSection, inputs: Inputs) -> list[tuple[InstanceSection, Origin]]:
    """An entry for each row. What a row leaves empty is as in `entry`."""
    for key in "name", "published":
        if getattr(entry, key) is not None:
            raise CritnodeError("with a table, this goes into a column of it", (key,))
    given = entry.table
    if not isinstance(given, TableSection):
        given = TableSection.model_validate({"file": given})
    with under("problem"):
        known = _known_columns(entry.problem)
    with under("table"):
        reader = _Reader(entry, given, inputs, known)
        check_count(len(reader.rows))
    return [reader.entry(row) for row in reader.rows]


class _Reader:
    def __init__(
        self, entry: InstanceSection, given: TableSection, inputs: Inputs, known: dict[str, _Key]
    ) -> None:
        self._entry, self._given, self._inputs = entry, given, inputs
        self._name = str(path := inputs.path(given.file))
        self._table = _table_in(path, given.sheet)
        inputs.keep(path, given.file)
        self._renamed = {_tidy(heading): new for heading, new in given.columns.items()}
        self._known = known
        header, self.rows = self._parted()
        self._headings = header.cells
        self._keys = self._keys_of(header)
        self._mark = self._decimal_mark()
        for note in self._table.source.notes:
            _log.warning("%s: %s", self._name, note)

    def _parted(self) -> tuple[Row, list[Row]]:
        """The header and the rows below it. The header is the first row with a known heading."""
        rows, source = list(self._table.rows()), self._table.source
        if not rows:
            raise source.error("is empty")
        known = self._known.keys() | self._renamed.keys()
        start = next((at for at, r in enumerate(rows) if known & set(map(_tidy, r.cells))), 0)
        width = sum(map(bool, rows[start].cells))
        for line, cells in rows[:start]:
            if sum(map(bool, cells)) >= width > 2:
                raise _fault(self._name, line, f"stands above the header, row {rows[start].line}")
            source.note(f"row {line} was skipped as a title")
        for line, text in self._table.comments.items():
            if line > rows[start].line and text[1:2].strip():
                source.note(f"row {line} was skipped as a comment")
        if not rows[start + 1 :]:
            raise source.error("needs a header, and a row below it for each instance")
        return rows[start], rows[start + 1 :]

    def _keys_of(self, header: Row) -> dict[int, _Key]:
        """By the place of each column that is read."""
        tidied = list(map(_tidy, header.cells))
        for heading in self._given.columns:
            if _tidy(heading) not in tidied:
                reason = unknown(f"column of {self._name}:", heading, header.cells)
                raise CritnodeError(reason, ("columns", heading))
        meant = [self._renamed.get(_tidy(heading), heading) for heading in header.cells]
        for at in (at for at, name in enumerate(meant) if _tidy(name or "") == "problem"):
            for row in (row for row in self.rows if "".join(row.cells[at : at + 1])):
                try:
                    self._known |= _known_columns(row.cells[at])
                except CritnodeError as error:
                    raise _fault(self._name, row.line, error.reason, header.cells[at]) from None
        if self._entry.problem is None and "problem" not in (_tidy(name or "") for name in meant):
            raise CritnodeError(_NEEDS_A_PROBLEM)
        keys: dict[int, _Key] = {}
        for at, (heading, name) in enumerate(zip(header.cells, meant, strict=True)):
            if name and not name.lower().startswith("x-"):
                if not (key := self._key(name)):
                    reason = unknown("heading", name, [*self._known, "published.NAME"])
                    advice = "`columns` under `table` renames a column, or with null leaves it out"
                    raise _fault(self._name, header.line, f"{reason} ({advice})", heading)
                if key in keys.values():
                    raise _fault(self._name, header.line, "an earlier one says the same", heading)
                keys[at] = key
        return keys

    def _key(self, name: str) -> _Key | None:
        if paper := _PUBLISHED.fullmatch(name):
            return "published", paper[1] or paper[2]
        slot, _, inner = _tidy(name).removeprefix("problem.").partition(".")
        if inner and self._known.get(slot) == ("problem", slot, "name"):
            return "problem", slot, inner
        return self._known.get(_tidy(name).removeprefix("problem.").removeprefix("stop."))

    def _decimal_mark(self) -> str:
        """One for the whole table, as one program saved it."""
        places = [at for at, key in self._keys.items() if key not in _TEXTS]
        cells = [(r.line, at, r.cells[at]) for r in self.rows for at in places if r.cells[at:]]
        texts = [(line, at, text.removesuffix("%").strip()) for line, at, text in cells]
        numbers = [one for one in texts if any(number_with(m, one[2]) is not None for m in ".,")]
        mark = decimal_mark(self._table, (Row(line, [text]) for line, _, text in numbers))
        pointed = [one for one in numbers if "." in one[2]]
        is_doubtful = all(_THOUSANDS_OR_DECIMALS.fullmatch(text) for *_, text in pointed)
        if self._table.delimiter == ";" and mark == "." and pointed and is_doubtful:
            line, at, text = pointed[0]
            reason = f"the point in {text!r} may mark decimals or thousands; write {text}0 or "
            raise _fault(self._name, line, reason + text.replace(".", ""), self._headings[at])
        return mark

    def entry(self, row: Row) -> tuple[InstanceSection, Origin]:
        self._check_width(row)
        cells = {key: "".join(row.cells[at : at + 1]) for at, key in self._keys.items()}
        headings = {key: self._headings[at] for at, key in self._keys.items()}
        origin = Origin(self._name, row.line, headings)
        data = {key: getattr(self._entry, key) for key in ("graph", "read", "problem", "stop")}
        with origin.blamed():
            for key, text in cells.items():
                with under(*key):
                    if text in SPREADSHEET_ERRORS - {"#N/A"} or text == NO_RESULT:
                        raise CritnodeError(UNCALCULATED if text == NO_RESULT else f"holds {text}")
                    if text or key[0] == "published":
                        data = _with(data, key, self._value(key, text))
            if ("graph",) in cells and data["graph"] is None:
                raise CritnodeError("is empty", ("graph",))
            if not _named(data["problem"]):
                raise CritnodeError(_NEEDS_A_PROBLEM)
        return InstanceSection.model_construct(**data), origin

    def _check_width(self, row: Row) -> None:
        for at, text in enumerate(row.cells):
            if text and not "".join(self._headings[at : at + 1]):
                reason = f"cell {at + 1} holds {text!r:.60}, and has no heading"
                raise _fault(self._name, row.line, f"{reason}; head it x-notes to leave it out")
        if self._table.delimiter == SPACE and len(row.cells) < len(self._headings):
            reason = "has too few cells, and spaces do not show which is empty; use commas"
            raise _fault(self._name, row.line, reason)

    def _value(self, key: _Key, text: str) -> Any:
        if key in (("graph",), ("read", "nodes")):
            return self._path(text, is_sure=text not in dataset_names())
        if key in _TEXTS:
            return text
        number = self._number(text)
        if key[0] == "published":
            if number is None and not is_missing(text):
                raise CritnodeError(f"should be a number or empty, but is {text!r:.60}")
            return None if number is None else float(number)
        if number is not None:
            if key[-1] == "budget" and 0 < number < 1 and is_workbook(self._table.source.data):
                share = f"{100 * number:g}%"
                raise CritnodeError(
                    f"a workbook stores {share} as {text}; type it as text: '{share}"
                )
            return number
        if text.endswith("%") and (percent := self._number(text[:-1].strip())) is not None:
            return f"{percent}%"
        if text.lower() in ("true", "false", "null") or text[0] in "[{":
            return value_of(text if text[0] in "[{" else text.lower(), key)
        return self._path(text, is_sure=is_file(self._inputs.path(text)))

    def _number(self, text: str) -> float | None:
        number = number_with(self._mark, text)
        if number is not None and abs(number) == float("inf"):
            raise CritnodeError(f"{text} is too large a number")
        return int(number) if number is not None and number.is_integer() else number

    def _path(self, text: str, is_sure: bool) -> str:
        """From the study's folder. Unless it `is_sure` to be a path, there must be such a file."""
        folder = Path(self._given.file).parent
        if text.startswith("~") or folder == Path():
            return text
        name = (folder / text).as_posix()
        return name if is_sure or is_file(self._inputs.path(name)) else text


def _table_in(path: Path, sheet: str | None) -> Table:
    source = Source.open(
        str(path.absolute() if str(path) == "-" else path), ReadOptions(comments="#")
    )
    if not is_workbook(source.data):
        if sheet is not None or source.members:
            raise source.error("is no table" if source.members else "is no workbook with sheets")
        return source.table if is_parquet(source.data) else text_table(source)
    sheets = sheets_of(source)
    filled = [name for name, table in sheets.items() if table.sample] or list(sheets)
    if sheet is None and len(filled) != 1:
        raise source.error(f"has the sheets {', '.join(filled)}; name one with `sheet`")
    return sheets[filled[0] if sheet is None else named_among(source, list(sheets), sheet, "sheet")]


def _known_columns(problem: Any) -> dict[str, _Key]:
    """The headings that a table may have, for an entry with this `problem`."""
    known: dict[str, _Key] = {rule: ("stop", rule) for rule in Stop().rules()}
    known |= {f"read.{name}": ("read", name) for name in ReadOptions.model_fields}
    for name in _named(problem):
        for key, parameter in entry_meant("problem", name).parameters.items():
            known[_tidy(key)] = ("problem", key, *["name"] * bool(parameter.slot))
    own: dict[str, _Key] = {
        "graph": ("graph",),
        "name": ("name",),
        "problem": ("problem", "name"),
        "published": ("published", "published"),
    }
    return {"file": ("graph",)} | known | own


def _named(problem: Any) -> list[Any]:
    """The names in a problem's spec, which may be a sweep."""
    if isinstance(problem, Problem):
        raise CritnodeError("a problem that is already made takes no table")
    if isinstance(problem, list):
        return [name for item in problem for name in _named(item)]
    if isinstance(problem, dict):
        return _named(problem.get("name"))
    return [] if problem is None else [problem]


def _with(spec: Any, key: _Key, value: Any) -> Any:
    """A copy with that value at `key`. A bare name becomes a mapping, and a sweep stays one."""
    if not key:
        return value
    if key == ("name",) and isinstance(value, dict):  # a whole part in one cell
        return value
    if isinstance(spec, list):
        return [_with(item, key, value) for item in spec]
    given = spec if isinstance(spec, dict) else {} if spec is None else {"name": spec}
    return given | {key[0]: _with(given.get(key[0]), key[1:], value)}


def _tidy(heading: str) -> str:
    return re.sub(r"[\s-]+", "_", heading.strip().lower())


def _fault(file: str, line: int, reason: str, column: str | None = None) -> CritnodeError:
    return CritnodeError(f"{file}, row {line}{f', column {column!r}' if column else ''}: {reason}")
