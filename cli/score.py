"""`critnode score`."""

from itertools import islice
from math import inf
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import options
from .labels import labels_in
from .output import item_text, print_json, print_table
from .posing import note_merged_costs
from .reading import reads_graph

if TYPE_CHECKING:
    from ..graphs import Graph

_MOST_ROWS = 50


@reads_graph
def score(
    graph: "Graph",
    remove: Annotated[
        list[str],
        typer.Option(
            metavar="A,B,C", help="The nodes to delete, or the ends of the edges; or @FILE."
        ),
    ],
    objective: options.Objective = "pairs",
    values: options.Values = None,
    delete: options.Delete = "nodes",
    costs: options.Costs = None,
    hops: options.Hops = None,
    epidemic: options.Epidemic = False,
    json: options.Json = False,
) -> None:
    """Re-score any set of nodes or edges."""
    from .. import problems

    note_merged_costs(graph, delete, costs)
    facts = problems.score(
        graph, labels_in(remove, delete), objective=objective, values=values, delete=delete,
        costs=costs, hops=hops, epidemic=epidemic,
    )  # fmt: skip
    if json:
        print_json(facts)
    else:
        print_removal(facts)


def print_removal(facts: dict[str, Any]) -> None:
    """What is deleted, by its marginal effect, then the graph before and after."""
    count, what = len(facts["removed"]), facts.get("delete", "nodes")
    effect = "objective's rise" if "objective" in facts["before"] else "pairs back"
    columns = {
        "rank": range(1, count + 1),
        what.removesuffix("s"): (item_text(label, what) for label in facts["removed"]),
        "name": facts["names"] and (item_text(name, what) for name in facts["names"]),
        f"{effect} if kept": facts["effects"],
    }
    columns = {name: cells for name, cells in columns.items() if cells is not None}
    title = f"{count:,} of {facts[what]:,} {what} removed"
    if facts["cost"] != count:
        title += f", at a cost of {facts['cost']:,.6g}"
    if count:
        print_table(list(columns), islice(zip(*columns.values(), strict=True), _MOST_ROWS), title)
    else:
        print(title)
    if count > _MOST_ROWS:
        print(f"... and {count - _MOST_ROWS:,} more; --json lists all")
    print()
    before = facts["before"]
    measures = [name for name in before if name not in ("nodes", "edges")]
    rows = [
        (_title(name, facts), *(inf if v is None else v for v in (before[name], facts[name])))
        for name in measures
    ]
    print_table(["", "before", "after"], rows)
    print()


def _title(measure: str, facts: dict[str, Any]) -> str:
    return measure.replace("hops", f"{facts.get('hops')} hops").replace("_", " ")
