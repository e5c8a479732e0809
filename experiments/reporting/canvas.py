"""What the figures of a report share: their style, their legend and their files."""

import base64
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from ...writing.figures import own_style, write_figure
from ...writing.tables import shown
from .comparison import Comparison
from .marks import marks_of

# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes serve in grey print.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31")
_DASHES = ("-", "--", "-.", ":")
MOST_CURVES = len(COLOURS)
_ROW_INCHES, _MOST_IN_A_ROW = 2.9, 3
_LONGEST_LABEL = 80  # a shortened name, and what `legend_of` adds to it
_STYLE: dict[Any, Any] = {"font.size": 9, "axes.titlesize": 9}


def line(place: int) -> dict[str, Any]:
    return {"color": COLOURS[place], "linestyle": _DASHES[place % len(_DASHES)], "linewidth": 1.5}


@contextmanager
def panels(
    stem: Path, count: int, legend: Sequence[str] = (), inches: float = _ROW_INCHES
) -> Iterator[list[Axes]]:
    """Axes in rows over a legend, saved as SVG and PDF. Fixed margins halve the time."""
    labels = [shortened(name, _LONGEST_LABEL) for name in legend]
    across = 2 if count == 4 else min(count, _MOST_IN_A_ROW)
    columns = max(1, min(4, 120 // (max(map(len, labels), default=0) + 6)))
    legend_height, rows = 0.2 * -(-len(labels) // columns), -(-count // across)
    height = rows * inches + legend_height
    with own_style(_STYLE):
        figure = Figure(figsize=(10, height))
        bottom, top = (legend_height + 0.55) / height, 1 - 0.25 / height
        figure.subplots_adjust(0.085, bottom, 0.985, top, wspace=0.32, hspace=0.45)
        every = [figure.add_subplot(rows, across, place + 1) for place in range(count)]
        if labels:
            put_legend(figure, labels, loc="lower center", ncols=columns, frameon=False)
        yield every
        for axes in every:
            for axis in (axis for axis in (axes.xaxis, axes.yaxis) if axis.get_scale() == "log"):
                axis.set_minor_locator(NullLocator())
                axis.set_major_formatter("{x:g}")
        for suffix in (".svg", ".pdf"):
            write_figure(figure, stem.with_suffix(suffix))


def put_legend(holder: Axes | Figure, labels: Sequence[str], **style: Any) -> None:
    """A line for each label, in the style of its place."""
    handles = [Line2D([], [], **line(place)) for place in range(len(labels))]
    blanks = [" "] * len(labels)  # before 3.10, a label that starts with _ is left out
    for text, label in zip(
        holder.legend(handles, blanks, **style).get_texts(), labels, strict=True
    ):
        text.set_text(label)


def legend_of(
    comparison: Comparison, strategies: Sequence[str], instance: str | None = None
) -> list[str]:
    """Their names with what befell their runs on one instance or on all, as in "ga (crashed)"."""
    labels = []
    for name in strategies:
        words = ", ".join(mark.word for mark in marks_of(comparison, name, instance))
        labels.append(shortened(name) + f" ({words})" * bool(words))
    return labels


def shortened(label: str, longest: int = 60) -> str:
    label, half = shown(label), longest // 2
    return label if len(label) <= longest else f"{label[:half]}…{label[-half:]}"


def picture(stem: Path, title: str = "") -> dict[str, str]:
    """For the page. As an image, an SVG can run nothing and shares no ids with its neighbours."""
    data = base64.b64encode(stem.with_suffix(".svg").read_bytes()).decode()
    return {"title": title, "file": stem.name, "address": f"data:image/svg+xml;base64,{data}"}
