"""`critnode score`."""

from itertools import islice
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import options
from .dismantle import print_order
from .labels import labels_in, labels_in_file
from .output import item_text, note, print_json, print_table
from .problem_options import note_merged_costs
from .reading import reads_graph

if TYPE_CHECKING:
    from ..graphs import Graph

_MOST_ROWS = 50


@reads_graph
def score(
    graph: "Graph",
    remove: Annotated[
        list[str] | None,
        typer.Option(
            metavar="A,B,C", help="The nodes to delete, or the ends of the edges; or @FILE."
        ),
    ] = None,
    order: Annotated[
        str | None, typer.Option(metavar="FILE", help="A removal order, with a label a line.")
    ] = None,
    until: options.Until = None,
    objective: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="By default pairs, and for an order largest."),
    ] = None,
    values: options.Values = None,
    delete: options.Delete = "nodes",
    costs: options.Costs = None,
    protect: options.Protect = None,
    hops: options.Hops = None,
    epidemic: options.Epidemic = False,
    json: options.Json = False,
) -> None:
    """Re-score any set of nodes or edges, or any order of removal."""
    from .. import problems
    from ..framework import CritnodeError

    if (remove is None) == (order is None):
        raise CritnodeError("give exactly one of --remove A,B,C and --order FILE")
    foreign = (
        {"hops": hops, "epidemic": epidemic} if order else {"until": until, "protect": protect}
    )
    for name in filter(foreign.get, foreign):
        raise CritnodeError(f"--{name} goes with {'--remove' if order else '--order'}")
    note_merged_costs(graph, delete, costs)
    objective = objective or ("largest" if order else "pairs")
    given: dict[str, Any] = {
        "objective": objective,
        "values": values,
        "delete": delete,
        "costs": costs,
    }
    if order is None:
        facts = problems.score(
            graph, labels_in(remove, delete), hops=hops, epidemic=epidemic, **given
        )
    else:
        labels = labels_in_file(Path(order.removeprefix("@")), delete == "edges")
        protected = labels_in(protect, delete)
        facts = problems.score(graph, order=labels, until=until or 0, protect=protected, **given)
    if json:
        print_json(facts)
    elif order:
        print_order(facts, objective, bool(costs), "the order", {})
    else:
        print_removal(facts)
    if order and not facts["reached"]:
        note("the order ends before its goal, so its area is not that of a whole curve")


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
