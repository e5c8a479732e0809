"""A table, and its forms as CSV, Markdown and LaTeX. Names stay text in each."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import isfinite
from typing import Any, NamedTuple

from ..framework.escapes import escaped

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_ACCENTED = re.compile("[A-Za-z][\u0300-\u0303\u0308]|[ßæÆøØłŁåÅçÇčČšŠžŽ°§…]")
_LONGEST_LINE, _PAGE = 32, 75  # characters, in a cell and in a row of LaTeX
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$]")
_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*"}  # or the end of the row before would take them
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


class Mark(NamedTuple):
    """A footnote to a cell: a `word` for CSV, a `symbol` with its `latex`, and their `meaning`."""

    word: str
    symbol: str
    latex: str
    meaning: str


@dataclass(frozen=True)
class Table:
    """`name` is the stem of its files. `bold` holds the row and column of each winning cell.

    `marks` are footnotes by row and column. In CSV they go into a last column, so that numbers
    stay numbers.
    """

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    bold: frozenset[tuple[int, int]] = frozenset()
    note: str = ""  # under it, in Markdown and LaTeX
    marks: Mapping[tuple[int, int], Sequence[Mark]] = field(default_factory=dict)
    decimals: Mapping[str, int] = field(default_factory=dict)  # by title; else as `shown` has it

    @property
    def footnotes(self) -> list[Mark]:
        """Each mark that is in use, once."""
        return sorted({mark for marks in self.marks.values() for mark in marks})

    def text(self, row: int, column: int) -> str:
        """A cell for people, without its symbols. An empty one says in words why it is empty."""
        cell, decimals = self.rows[row][column], self.decimals.get(self.header[column])
        if decimals is not None and isinstance(cell, float):
            return f"{cell:.{decimals}f}"
        return shown(cell) or ", ".join(mark.word for mark in self.marks.get((row, column), ()))

    @property
    def numeric(self) -> list[bool]:
        columns = range(len(self.header))
        return [not any(isinstance(row[c], str) for row in self.rows) for c in columns]

    def without(self, *titles: str) -> "Table":
        return self._only([c for c, title in enumerate(self.header) if title not in titles])

    def without_empty_columns(self) -> "Table":
        filled = {c for row in self.rows for c, cell in enumerate(row) if cell is not None}
        return self._only(sorted(filled | {c for _, c in self.marks}))

    def as_csv(self) -> str:
        text = io.StringIO()
        lines = [self.header, *self.rows]
        if self.marks:
            lines = [[*self.header, "marks"]]
            lines += [[*row, self._marks_in_words(r)] for r, row in enumerate(self.rows)]
        rows = ([_inert(cell) for cell in row] for row in lines)
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def as_markdown(self) -> str:
        header, *body = self._cells(_in_markdown, "**{}**", lambda mark: mark.symbol)
        rule = ["---:" if numeric else "---" for numeric in self.numeric]
        notes = [*(f"{mark.symbol} {mark.meaning}" for mark in self.footnotes), self.note]
        below = "".join(f"\n{_in_markdown(shown(note))}\n" for note in notes if note)
        return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body)) + below

    def as_latex(self) -> str:
        cells = self._cells(_in_latex, r"\textbf{{{}}}", _superscript)
        header, *body = (" & ".join(row) + r" \\" for row in cells)
        columns, size = self._latex_layout()
        top = [r"% \usepackage{booktabs,longtable}", rf"{{{size}\begin{{longtable}}{{{columns}}}"]
        notes = [_superscript(mark) + _in_latex(mark.meaning) for mark in self.footnotes]
        notes += [_in_latex(shown(self.note))] if self.note else []
        head = [r"\toprule", header, r"\midrule", r"\endhead"]
        return "\n".join([*top, *head, *body, r"\bottomrule", r"\end{longtable}}", *notes, ""])

    def _marks_in_words(self, row: int) -> str:
        """As in "ga overran". A marked name stands for itself, and a number for its column."""
        return "; ".join(
            f"{cell if isinstance(cell, str) else self.header[c]} {mark.word}"
            for c, cell in enumerate(self.rows[row])
            for mark in self.marks.get((row, c), ())
        )

    def _latex_layout(self) -> tuple[str, str]:
        """The columns and the type size, so that a wide table still has a chance to fit a page."""
        longest = [
            max(len(shown(row[c])) for row in (self.header, *self.rows))
            for c in range(len(self.header))
        ]
        columns = "".join(
            "r" if numeric else "l" if length <= _LONGEST_LINE else r"p{0.3\linewidth}"
            for numeric, length in zip(self.numeric, longest, strict=True)
        )
        is_wide = sum(min(length, _LONGEST_LINE) + 2 for length in longest) > _PAGE
        return columns, r"\scriptsize\setlength{\tabcolsep}{3pt}" * is_wide

    def _only(self, kept: list[int]) -> "Table":
        bold = frozenset((row, kept.index(c)) for row, c in self.bold if c in kept)
        rows = [[row[c] for c in kept] for row in self.rows]
        marks = {(row, kept.index(c)): found for (row, c), found in self.marks.items() if c in kept}
        header = [self.header[c] for c in kept]
        return replace(self, header=header, rows=rows, bold=bold, marks=marks)

    def _cells(
        self, escape: Callable[[str], str], bold: str, symbol: Callable[[Mark], str]
    ) -> list[list[str]]:
        body = [
            [
                (bold if (r, c) in self.bold else "{}").format(escape(self.text(r, c)))
                + "".join(map(symbol, self.marks.get((r, c), ())))
                for c in range(len(row))
            ]
            for r, row in enumerate(self.rows)
        ]
        return [[escape(shown(title)) for title in self.header], *body]


def shown(value: Any) -> str:
    """A cell for people: decimals only where they tell something, and no control characters."""
    if isinstance(value, float):
        if abs(value) < 1 or not isfinite(value):
            return f"{value:.3g}"
        return f"{value:,.2f}".rstrip("0").rstrip(".")
    if isinstance(value, int):
        return f"{value:,}"
    text = "" if value is None else str(value)
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _in_markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", text)


def _superscript(mark: Mark) -> str:
    return rf"\textsuperscript{{{mark.latex}}}"


def _in_latex(text: str) -> str:
    """pdfLaTeX stops at a letter that it lacks, so there it gets the letter's number."""

    def letter(found: re.Match[str]) -> str:
        if _ACCENTED.fullmatch(unicodedata.normalize("NFD", found[0])):
            return found[0]
        return rf"\ifdefined\Uchar {found[0]}\else {{[}}U+{ord(found[0]):04X}{{]}}\fi{{}}"

    return re.sub(r"[^\x00-\x7f]", letter, text.translate(_LATEX))


def as_given(cell: str) -> str:
    """The text of a cell that `as_csv` wrote."""
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell


def _inert(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, str):
        return "'" * bool(_FORMULA.match(cell)) + escaped(cell)
    return cell
