"""A table, and its forms as CSV, Markdown and LaTeX. Names stay text in each."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isfinite
from typing import Any

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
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


@dataclass(frozen=True)
class Table:
    """`name` is the stem of its files. `bold` holds the row and column of each winning cell."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    bold: frozenset[tuple[int, int]] = frozenset()

    @property
    def numeric(self) -> list[bool]:
        columns = range(len(self.header))
        return [not any(isinstance(row[c], str) for row in self.rows) for c in columns]

    def without(self, *titles: str) -> "Table":
        return self._only([c for c, title in enumerate(self.header) if title not in titles])

    def without_empty_columns(self) -> "Table":
        columns = range(len(self.header))
        return self._only([c for c in columns if any(row[c] is not None for row in self.rows)])

    def as_csv(self) -> str:
        text = io.StringIO()
        rows = ([_inert(cell) for cell in row] for row in (self.header, *self.rows))
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def as_markdown(self) -> str:
        header, *body = self._cells(lambda text: _MARKDOWN.sub(r"\\\g<0>", text), "**{}**")
        rule = ["---:" if numeric else "---" for numeric in self.numeric]
        return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body))

    def as_latex(self) -> str:
        cells = self._cells(lambda text: text.translate(_LATEX), r"\textbf{{{}}}")
        header, *body = (" & ".join(row) + r" \\" for row in cells)
        columns = "".join("r" if numeric else "l" for numeric in self.numeric)
        top = [r"% \usepackage{booktabs,longtable}", rf"\begin{{longtable}}{{{columns}}}"]
        head = [r"\toprule", header, r"\midrule", r"\endhead"]
        return "\n".join([*top, *head, *body, r"\bottomrule", r"\end{longtable}", ""])

    def _only(self, kept: list[int]) -> "Table":
        bold = frozenset((row, kept.index(c)) for row, c in self.bold if c in kept)
        rows = [[row[c] for c in kept] for row in self.rows]
        return Table(self.name, [self.header[c] for c in kept], rows, bold)

    def _cells(self, escape: Callable[[str], str], bold: str) -> list[list[str]]:
        return [
            [
                (bold if (r, c) in self.bold else "{}").format(escape(shown(cell)))
                for c, cell in enumerate(row)
            ]
            for r, row in enumerate((self.header, *self.rows), -1)
        ]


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


def as_given(cell: str) -> str:
    """The text of a cell that `as_csv` wrote."""
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell


def _inert(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, str):
        return "'" * bool(_FORMULA.match(cell)) + _CONTROL.sub(lambda found: shown(found[0]), cell)
    return cell
