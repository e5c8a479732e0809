"""Tables for a notebook. Users' text stays text."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import Any

_MOST_ROWS, _MOST_ITEMS, _LONGEST_TEXT = 40, 20, 200


def html_table(header: Sequence[str], rows: Iterable[Sequence[Any]], count: int, title: str) -> str:
    """The first of `count` rows. The class keeps MathJax from reading dollar signs."""
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    lines = ("".join(map(_cell, row)) for row in islice(rows, _MOST_ROWS))
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    more = f"<p>… and {count - _MOST_ROWS:,} more rows</p>" if count > _MOST_ROWS else ""
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(title)}</p>{table}{more}</div>'


def _cell(value: Any) -> str:
    side = "right" if isinstance(value, int | float) else "left"
    return f'<td style="text-align: {side}">{escape(_text(value))}</td>'


def _text(value: Any) -> str:
    if hasattr(value, "tolist"):
        value = value[: _MOST_ITEMS + 1].tolist() if value.ndim else value.tolist()
    if isinstance(value, list):
        listed = (f"{item:.6g}" if isinstance(item, float) else str(item) for item in value)
        return ", ".join(islice(listed, _MOST_ITEMS)) + ", …" * (len(value) > _MOST_ITEMS)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"
    return "" if value is None else str(value)[:_LONGEST_TEXT]
