"""`critnode score`."""

from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import options
from .dismantle import print_order
from .labels import labels_in, labels_in_file
from .output import (
    item_columns,
    note,
    print_caveats,
    print_json,
    print_table,
    printable,
    span,
    to_within,
)
from .problem_options import on_graph, takes_problem_options
from .reading import reads_graph

if TYPE_CHECKING:
    from ..graphs import Graph
    from ..problems import DeletionProblem

_MOST_ROWS, _MOST_CUT_OFF = 50, 8


@reads_graph
@takes_problem_options()
def score(
    *,
    graph: "Graph",
    remove: Annotated[
        list[str] | None,
        typer.Option(
            metavar="A,B,C", help="What to delete: labels, ends of edges, kind=pump, or @FILE."
        ),
    ] = None,
    order: Annotated[
        str | None, typer.Option(metavar="FILE", help="A removal order, with a label a line.")
    ] = None,
    until: options.Until = None,
    posed: dict[str, Any],
    json: options.Json = False,
) -> None:
    """Re-score any set of nodes, edges or links, or any order of removal."""
    from ..framework import CritnodeError
    from ..problems import CNP, Dismantling
    from ..problems.scoring import facts_of_order, facts_without

    if (remove is None) == (order is None):
        raise CritnodeError("give exactly one of --remove A,B,C and --order FILE")
    given = posed | ({"until": until} if until else {})
    for name in given.keys() & ({"hops", "epidemic"} if order else {"until", "protect"}):
        raise CritnodeError(f"--{name} goes with {'--remove' if order else '--order'}")
    given, delete = on_graph(graph, given), given.get("delete")
    if order is None:
        problem = CNP(graph, 0, **given)
        facts = facts_without(problem, labels_in(remove, delete, graph))
        print_json(facts) if json else print_removal(facts, problem)
        return
    labels = labels_in_file(Path(order.removeprefix("@")), delete)
    dismantling = Dismantling(graph, **given)
    facts = facts_of_order(dismantling, labels)
    print_json(facts) if json else print_order(facts, dismantling, "the order", {})
    if not facts["reached"]:
        note("the order ends before its goal, so its area is not that of a whole curve")


def print_removal(facts: dict[str, Any], problem: "DeletionProblem") -> None:
    """What was lost; what is deleted, by its marginal effect; then the graph before and after."""
    print_lead(facts, problem)
    print_deleted(facts, problem)


def print_deleted(facts: dict[str, Any], problem: "DeletionProblem") -> None:
    from ..exports.alternatives import is_outbreak

    count, what = len(facts["removed"]), facts.get("delete", "nodes")
    pairs = "pairs by value" if "values" in problem.variants else "pairs"
    effect = "objective's rise" if "objective" in facts["before"] else f"{pairs} back"
    if is_outbreak(problem):
        effect = "more cases"
    if "lost" in facts:
        effect = f"{facts.get('unit') or problem.naming.name} back"
    columns = {
        "rank": range(1, count + 1),
        **item_columns(problem.items, facts["removed"][:_MOST_ROWS], facts["names"]),
        printable(f"{effect} if kept"): facts["effects"],
    }
    title = f"{count:,} of {facts[what]:,} {what} removed"
    if facts.get("links_removed", count) != count:
        title += f", which are {facts['links_removed']:,} links"
    if facts["cost"] != count:
        title += f", at a cost of {facts['cost']:,.6g}"
    if count:
        print_table(list(columns), zip(*columns.values(), strict=False), title)
    else:
        print(title)
    if count > _MOST_ROWS:
        print(f"... and {count - _MOST_ROWS:,} more; --json lists all")
    print()
    before = facts["before"]
    measures = [name for name in before if name not in ("nodes", "edges")]
    rows = [
        (_title(name, problem), *(inf if v is None else v for v in (before[name], facts[name])))
        for name in measures
    ]
    print_table(["", "before", "after"], rows)
    print()


def print_lead(facts: dict[str, Any], problem: "DeletionProblem") -> None:
    """The answer in a sentence, where the objective has a mean or a loss to tell."""
    from ..exports.alternatives import chance_in
    from ..exports.losses import caveats, loss_in_words

    if is_mean := bool(chance_in(problem)):
        print(_mean_in_words(facts, problem))
    if words := loss_in_words(facts, problem):
        name = problem.naming.name
        lead = "" if name == facts.get("unit") else f"{name}: "
        print(printable(f"{lead}{words}"))
        if isinstance(cut_off := facts.get("cut_off"), list) and cut_off:
            count, listed = len(cut_off), ", ".join(map(str, cut_off[:_MOST_CUT_OFF]))
            more = ", ... (--json lists all)" * (count > _MOST_CUT_OFF)
            are = "nodes are" if count > 1 else "node is"
            print(printable(f"{count:,} {are} cut off: {listed}{more}"))
    print_caveats(facts)
    if is_mean or words or caveats(facts):
        print()


def _mean_in_words(facts: dict[str, Any], problem: "DeletionProblem") -> str:
    from ..exports.alternatives import counts_doses, is_outbreak

    field, interval, count = problem.naming.field, facts["interval"], len(facts["removed"])
    mean, before = (to_within(each[field], interval) for each in (facts, facts["before"]))
    unit = " cases" * is_outbreak(problem) + " by value" * ("values" in problem.variants)
    sure = f"95% interval {span(interval)}, from {facts['samples']:,} samples"
    noun = "dose" if counts_doses(problem) else "deletion"
    return (
        f"{problem.naming.title}: {mean}{unit} ({sure if facts['estimated'] else 'exact'}) "
        f"with {count:,} {noun}{'s' * (count != 1)}" + f", against {before} with none" * bool(count)
    )


def _title(measure: str, problem: "DeletionProblem") -> str:
    is_own = measure == problem.naming.field and problem.naming.variants
    return problem.naming.title if is_own else measure.replace("_", " ")
