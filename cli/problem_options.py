"""From the options of a command to its problem."""

import inspect
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .labels import labels_in
from .output import note

if TYPE_CHECKING:
    from ..framework import Problem
    from ..graphs import Graph


def problem_on(graph: "Graph | None", named: str | None = None, **options: Any) -> "Problem":
    """That of `--problem`, or else CNP for `--budget` and CC-CNP for `--max-size`.

    The options that were given are its parameters, and overrule those of a file.
    """
    from ..framework import CritnodeError, build
    from ..framework.registry import lookup

    given = {name: value for name, value in options.items() if value is not None}
    given = {name: value for name, value in given.items() if value is not False and value != []}
    with suppress(KeyError, ValueError):  # else it is a share, or the problem refuses it
        size = float(given["max_size"])
        given["max_size"] = int(size) if size.is_integer() else size
    spec = _described(named, graph) if named else {"name": _implied(given)}
    entry = lookup("problem", spec["name"])
    if "protect" in given:
        given["protect"] = labels_in(given["protect"], (spec | given).get("delete"))
    for name in given.keys() - entry.parameters.keys():
        raise CritnodeError(f"{entry} takes no --{name.replace('_', '-')}")
    if ("graph" in inspect.signature(entry.factory).parameters) != (graph is not None):
        raise CritnodeError(f"{entry} {'takes no' if graph else 'needs a'} GRAPH")
    spec |= given
    note_merged_costs(graph, spec.get("delete"), spec.get("costs"))
    problem: Problem = build("problem", spec, *([graph] if graph else []))
    return problem


def note_merged_costs(graph: "Graph | None", delete: str | None, costs: object) -> None:
    is_attribute = (
        graph and delete == "edges" and isinstance(costs, str) and costs in graph.edge_attributes
    )
    if graph and is_attribute and any("parallel edge" in text for text in graph.notes):
        note(f"merged edges cost the sum of their {costs!r}, unless all are listed alike both ways")


def _implied(given: dict[str, Any]) -> str:
    from ..framework import CritnodeError

    if ("budget" in given) == ("max_size" in given):
        raise CritnodeError("give exactly one of --budget K and --max-size L")
    if "max_size" in given and "hops" in given:
        raise CritnodeError("--hops goes with --budget; --max-size has no hop limit")
    if "max_size" in given and "objective" in given:
        raise CritnodeError("--objective goes with --budget; --max-size minimises what is deleted")
    return "cnp" if "budget" in given else "cc-cnp"


def _described(named: str, graph: "Graph | None") -> dict[str, Any]:
    if Path(named).suffix.lower() not in (".yaml", ".yml"):
        return {"name": named}
    from ..experiments.instances import read_problem

    return read_problem(named, graph)
