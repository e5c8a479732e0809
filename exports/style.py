"""What all pictures have in common."""

from typing import Any

from ..writing.tables import shown

DELETED, ALONE, EDGE = "#c1121f", "#b8bec6", "#8d96a0"
# No red, which marks the deleted nodes.
COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#8e6bbf", "#56b4e9",
    "#8c6d31", "#cc79a7", "#a6b81f", "#1b3a5c", "#5fd0c0",
)  # fmt: skip


def what_counts(facts: dict[str, Any], objective: str) -> str:
    if "objective" in facts["before"]:
        return f"objective ({shown(objective)})"
    if "hops" in facts:
        return f"pairs within {facts['hops']} hops"
    return "connected pairs" + " by value" * ("pairs_by_value" in facts)


def figure_in(measures: dict[str, Any]) -> Any:
    """The one that `what_counts` names."""
    names = "objective", "pairs_within_hops", "pairs_by_value", "pairs"
    return next(measures[name] for name in names if name in measures)


def largest_in(measures: dict[str, Any]) -> Any:
    return measures.get("largest_by_value", measures["largest"])
