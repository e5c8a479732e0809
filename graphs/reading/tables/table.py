"""Rows of cells, and how a text file becomes them."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import dropwhile, islice
from typing import NamedTuple

from ..content import Content
from ..labels import SPREADSHEET_ERRORS, is_number
from .cells import SPACE, OpenQuoteError, filled, find_delimiter, split
from .names import find_ends, has_siblings

SAMPLE_ROWS = 200
_MOST_TITLE_ROWS = 30
_MOST_LINES_IN_A_CELL = 100
_COMMENT_MARKS = "#%"
_DELIMITER_LINE = re.compile(rb'\s*"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)  # Excel obeys it


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Table:
    """`rows` gives, each time anew, the rows that are neither blank nor comments."""

    source: Content
    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None  # None in a workbook
    comment_marks: str = ""  # those that start a comment whatever follows them
    comments: dict[int, str] = field(default_factory=dict)  # those met so far, by line
    node_sheet: "Table | None" = None  # a file may list its nodes beside its edges
    objects: Mapping[str, Hashable] | None = None  # in a data frame, what each text stands for

    @property
    def is_written(self) -> bool:
        """Else it is a data frame, whose first row is the names of its columns."""
        return self.objects is None

    @cached_property
    def sample(self) -> list[Row]:
        return list(islice(self.rows(), SAMPLE_ROWS))

    @cached_property
    def width(self) -> int:
        """The commonest number of cells in a row; in a tie, that of the later rows."""
        widths = Counter(len(row.cells) for row in reversed(self.sample) if any(row.cells[1:]))
        return widths.most_common(1)[0][0] if widths else 1

    @cached_property
    def body(self) -> list[Row]:
        """The sample without any title above the table."""
        rows = self.sample
        start = self._header_position() if self.is_written else 0
        if start is None:
            start = 0
            while start < min(len(rows) - 1, _MOST_TITLE_ROWS) and self._is_title(start):
                start += 1
        return rows[start:]

    def rows_from(self, line: int) -> Iterator[Row]:
        return (row for row in self.rows() if row.line >= line)

    def note_title(self) -> None:
        if count := len(self.sample) - len(self.body):
            first, last = self.sample[0].line, self.sample[count - 1].line
            lines = f"line {first} was" if count == 1 else f"lines {first} to {last} were"
            self.source.note(f"{lines} skipped as a title")

    def note_doubtful_comments(self, advice: str = "--comments none reads it") -> None:
        """Point out a comment amid the rows that could be one of them."""
        for line, text in self.comments.items():
            if line > self.body[0].line and not _is_remark(text, self.comment_marks + text[0]):
                self.source.note(f"line {line} was skipped as a comment; {advice}")
                return

    def _header_position(self) -> int | None:
        """Where a row names the ends of an edge, with nothing like an edge above it."""
        wanted = {
            name.casefold() for name in self.source.options.columns or () if not is_number(name)
        }
        if self.source.options.header is False:
            return None
        for position, row in enumerate(self.sample[:_MOST_TITLE_ROWS]):
            if wanted and wanted <= {cell.casefold() for cell in row.cells}:
                return position
            ends = find_ends(row.cells)
            if not wanted and ends and ends.certain and len(row.cells) >= self.width - 1:
                if self.delimiter == SPACE and len(row.cells) > self.width:
                    continue  # a title such as "Flights from Oslo to Rome"
                later = (r.cells for r in self.sample[position + 1 :] if r.cells != row.cells)
                below = {cell for cells in later for cell in cells[:3] if cell}
                above = (cell for title in self.sample[:position] for cell in title.cells[:1])
                is_edge = any(row.cells[column] in below for column in ends.columns)
                if ends.twins and has_siblings(row.cells[ends.columns[0]], below):
                    is_edge = True  # node1 and node2, among node3 and node4
                return position if below.isdisjoint(above) and not is_edge else None
        return None

    def _is_title(self, position: int) -> bool:
        cells = self.sample[position].cells
        filled = [cell for cell in cells if cell]
        below = self.labels_from(position + 1)
        if self.width == 1 or any(cell in below and not is_number(cell) for cell in filled[:2]):
            return False
        if len(filled) == 1:
            return len(cells) == 1 or filled[0] not in below
        if all(map(is_number, filled[:2])):
            return False
        if filled[0].endswith(":") or (self.delimiter == SPACE and len(cells) > self.width):
            return True
        # Of two rows of text above rows of numbers, only the second can be the header.
        following = self.sample[position + 1 :]
        texts = [row for row in following if not is_number(row.cells[0])]
        if texts == following[: len(texts)] and 0 < len(texts) < len(following) / 2:
            return not any(cell in self.labels_from(position + 2) for cell in texts[0].cells)
        return self.delimiter == SPACE and len(cells) < self.width - 1

    def labels_from(self, position: int) -> set[str]:
        return {cell for row in self.sample[position:] for cell in row.cells[:3] if cell}


def text_table(source: Content) -> Table:
    """The rows of delimited text."""
    declared = _DELIMITER_LINE.match(source.utf8)
    skipped = declared[0].count(b"\n") if declared else 0
    marks = _COMMENT_MARKS if source.options.comments is None else source.options.comments
    lines = (line for number, line in source.every_line() if number > skipped)
    opening = list(islice((n for n in lines if not _is_remark(n, marks)), SAMPLE_ROWS))
    plain = [line for line in opening if line.lstrip()[0] not in marks]
    delimiter = source.options.delimiter or (declared and declared[1].decode("latin-1"))
    delimiter = delimiter or find_delimiter(plain or opening)
    bare_marks = marks
    if source.options.comments is None:
        bare_marks = "".join(m for m in marks if not _starts_labels(m, source, delimiter, opening))
    comments: dict[int, str] = {}

    def rows() -> Iterator[Row]:
        lines = islice(source.every_line(), skipped, None)
        for number, line in lines:
            first = line.lstrip()[:1]
            if first and first in marks + "/" and (first in bare_marks or _is_remark(line, marks)):
                comments[number] = line.strip()
            elif first and any(cells := _cells(source, number, line, lines, delimiter)):
                yield Row(number, cells)

    return Table(source, rows, delimiter, bare_marks, comments)


def _is_remark(line: str, marks: str) -> bool:
    """Whether a line is blank, or a comment beyond doubt: a mark and then a space."""
    first = line.split(maxsplit=1)[:1]
    return not first or not first[0].strip(marks) or (bool(marks) and first[0] == "//")


def _starts_labels(mark: str, source: Content, delimiter: str, opening: list[str]) -> bool:
    """Whether labels start with `mark`, as hashtags do: in the second column, or in most rows."""
    marked = [line.lstrip().startswith(mark) for line in opening]
    after_first_plain = marked[marked.index(False) + 1 :] if False in marked else marked
    if 2 * sum(after_first_plain) > len(after_first_plain) > 1:
        return True
    if any(marked) and _has_marked_edge(mark, delimiter, opening):
        return True
    gap = " \t" if delimiter == SPACE else re.escape(delimiter)
    second_cell = rf"[^{gap}\n]++[{gap}] *+{mark}(?![A-Z/0]+[!?]|N/A)[^\s{mark}]"
    errors = [re.escape(error) for error in SPREADSHEET_ERRORS if error[0] == mark]
    pattern = re.compile(f"(?m)^(?:{'|'.join([second_cell, *errors])})".encode())
    last = source.utf8.rfind(mark.encode())  # a large file seldom has one past its first lines
    return pattern.search(source.utf8, 0, last + 9) is not None


def _has_marked_edge(mark: str, delimiter: str, opening: list[str]) -> bool:
    """Whether a marked line amid the rows is like them, and is no edge that was commented out."""
    below = list(dropwhile(lambda line: line.startswith(mark), opening))
    plain = [filled(line, delimiter) for line in below if not line.startswith(mark)]
    marked = [filled(line, delimiter) for line in below if line.startswith(mark)]
    labels, widths = {cell for row in plain for cell in row}, set(map(len, plain))
    for first, *rest in (row for row in marked if len(row) > 1):
        is_new = first[1:] not in labels and not is_number(first[1:])
        is_alike = rest[0] in labels or (delimiter != SPACE and is_number(rest[-1]))
        if first in labels or (is_new and is_alike and len(rest) + 1 in widths):
            return True
    return False


def _cells(
    source: Content, number: int, line: str, rest: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    for _ in range(_MOST_LINES_IN_A_CELL):
        try:
            return split(line, delimiter)
        except OpenQuoteError:
            if delimiter == SPACE or not (following := next(rest, None)):
                break
            line += following[1]
    raise source.error("a quote is not closed", number)
