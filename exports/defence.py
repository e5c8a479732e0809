"""What the pictures, the files and the command say of a defence."""

from typing import Any

import numpy as np

from ..engine.arrays import Counts
from ..problems.defence.measures import Hardening
from ..strategies import Plan
from .removal import name_of
from .scene import Scene

DEFENDED = "#111111"  # the components take the colours, and the attack red


def measures_of(plan: Plan, point: Any) -> Counts:
    """Those of a point of the curve, in its order."""
    return plan._problem._measures.labelled(point.hardened or point.added)


def names_of(plan: Plan, chosen: Counts) -> list[str]:
    measures, graph = plan._problem._measures, plan._problem.graph
    if isinstance(measures, Hardening):
        return [name_of(measures.items, item) for item in chosen.tolist()]
    names = graph.names or graph.labels
    return [f"{names[one]} - {names[other]}" for one, other in measures.nodes_of(chosen).tolist()]


def spots_of(plan: Plan, scene: Scene, chosen: Counts) -> Counts:
    """The two ends of each measure, or twice its node. Discs show no single nodes, so give -1."""
    nodes = plan._problem._measures.nodes_of(chosen)
    ends = np.column_stack([nodes, nodes]) if nodes.ndim == 1 else nodes
    return np.full_like(ends, -1) if scene.kind == "discs" else scene.spot_of[ends]


def taken(plan: Plan, count: int | None = None) -> str:
    """Such as "hardened nodes", or with a count "1 added link"."""
    measures = plan._problem._measures
    words = f"{measures.field} {measures.noun}{'s' * (count != 1)}"
    return words if count is None else f"{count:,} {words}"


def budget_title(plan: Plan) -> str:
    return "cost of the " * plan._problem._has_costs + taken(plan)


def key_of(plan: Plan, scene: Scene) -> str:
    if scene.kind == "discs":
        return "The network is too large to show the defence."
    return f"Black marks the {taken(plan)}."


def listed(names: list[str], most: int) -> str:
    more = f" and {len(names) - most:,} more" * (len(names) > most)
    return (", ".join(names[:most]) or "nothing") + more
