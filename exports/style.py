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
    """The objective's title, which says so if it is by value."""
    sets = getattr(problem, "widest", None) or getattr(problem, "sets", problem)
    name, title = sets.naming.name, shown(sets.naming.title).removesuffix(" by value")
    if "sizes" in sets.capabilities:
        title = "largest component" if "largest" in sets.variants else title
        return title if name == "components" else title + by_value(sets)
    is_ours = title != shown(f"objective ({name})")  # an author's own may make no use of the values
    return title + by_value(sets) * is_ours


def by_value(problem: Any) -> str:
    """The words to put after a size."""
    return " by value" * ("values" in problem.variants)


def figure_in(measures: dict[str, Any], problem: Any) -> Any:
    """The one that `what_counts` names."""
    return measures[problem.naming.field]


def largest_in(measures: dict[str, Any]) -> Any:
    return measures.get("largest_by_value", measures["largest"])


def brief(figure: float) -> str:
    return shown(round(figure) if abs(figure) >= 1000 else figure)
