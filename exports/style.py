"""What all pictures have in common."""

from typing import Any

from ..writing.tables import shown

DELETED, ALONE, EDGE = "#c1121f", "#b8bec6", "#8d96a0"
# No red, which marks the deleted nodes.
COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#8e6bbf", "#56b4e9",
    "#8c6d31", "#cc79a7", "#a6b81f", "#1b3a5c", "#5fd0c0",
)  # fmt: skip
LOST, SOURCE = COLOURS[1], "#00694d"


def what_counts(problem: Any) -> str:
    return shown(problem.naming.title)


def figure_in(measures: dict[str, Any], problem: Any) -> Any:
    """The one that `what_counts` names."""
    return measures[problem.naming.field]


def largest_in(measures: dict[str, Any]) -> Any:
    return measures.get("largest_by_value", measures["largest"])


def brief(figure: float) -> str:
    return shown(round(figure) if abs(figure) >= 1000 else figure)
