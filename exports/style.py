"""What all pictures have in common."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ..writing.tables import shown

DELETED, ALONE, EDGE = "#c1121f", "#b8bec6", "#8d96a0"
# No red, which marks the deleted nodes.
COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#8e6bbf", "#56b4e9",
    "#8c6d31", "#cc79a7", "#a6b81f", "#1b3a5c", "#5fd0c0",
)  # fmt: skip
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a label with dollar signs stays text
    "text.usetex": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
}


@contextmanager
def new_figure(file: Path, inches: tuple[float, float]) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=inches, layout="constrained")
        yield figure
        figure.savefig(file, dpi=140, facecolor="white", bbox_inches="tight")


def what_counts(facts: dict[str, Any], objective: str) -> str:
    if "objective" in facts["before"]:
        return f"objective ({shown(objective)})"
    if "hops" in facts:
        return f"pairs within {facts['hops']} hops"
    return "connected pairs" + " by value" * ("pairs_by_value" in facts)
