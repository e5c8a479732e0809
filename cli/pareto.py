"""`critnode pareto`."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import options
from .output import (
    heading_of,
    how_it_ended,
    item_text,
    note_if_cut_short,
    print_explanation,
    print_json,
    print_table,
    shown,
)
from .problem_options import on_graph, takes_problem_options
from .reading import reads_graph
from .writing import Outputs

if TYPE_CHECKING:
    from ..graphs import Graph
    from ..strategies import Front

_MOST_NODES_LISTED = 8


@reads_graph
@takes_problem_options(but=("epidemic",))
def pareto(
    *,
    graph: "Graph",
    inputs: Sequence[Path],
    max_budget: Annotated[
        str | None, typer.Option(metavar="K", help="The largest budget, or a share (20%).")
    ] = None,
    strategy: options.StrategyName = "auto",
    time_limit: options.TimeLimit = None,
    max_evaluations: options.MaxEvaluations = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    posed: dict[str, Any],
    check: options.Check = False,
    plot: options.Plot = None,
    save: options.Save = None,
    json: options.Json = False,
) -> None:
    """Show what each budget buys: what is removed against the objective, and the knee.

    The strategy is swept over the budgets; nsga2 seeks the whole front at once.
    """
    from .. import strategies

    outputs = Outputs(plot, save, inputs, graph, is_curve=True)
    posed, delete = on_graph(graph, posed), posed.get("delete", "nodes")
    with outputs:
        with outputs.searching(shows_best=False) as on_progress:
            front = strategies.pareto(
                graph,
                max_budget,
                options.strategy_in(strategy),
                time_limit=time_limit,
                max_evaluations=max_evaluations,
                seed=seed,
                workers=workers,
                on_progress=on_progress,
                check=check,
                **posed,
            )
        with outputs.written(front):
            if json:
                print_json(front.to_dict())
            else:
                _print_front(front, graph, delete, "cost" if "costs" in posed else delete)
    if not front.points[-1].removed:
        note_if_cut_short(front.result)


def _print_front(front: "Front", graph: "Graph", delete: str | None, unit: str) -> None:
    names = dict(zip(graph.labels, graph.names or graph.labels, strict=True))

    def named(label: Any) -> str:
        name = tuple(map(names.get, label)) if delete == "edges" else names[label] or label
        return item_text(name, delete)

    first, knee = front.points[0], front.knee
    rows = []
    for previous, point in pairwise([first._replace(removed=[]), *front.points]):
        had, has = set(previous.removed), set(point.removed)
        changes = [f"+{named(node)}" for node in point.removed if node not in had]
        changes += [f"-{named(node)}" for node in previous.removed if node not in has]
        listed = ", ".join(changes[:_MOST_NODES_LISTED])
        more = " ..." * (len(changes) > _MOST_NODES_LISTED)
        rows.append((point.budget, point.objective, "knee" * (point is knee), listed + more))
    pairs = heading_of(front.result.problem)
    print_table([unit, pairs, "", f"change to the {delete} removed"], rows)
    print()
    print_explanation(front.result)
    print(
        f"knee: a budget of {shown(knee.budget)} takes {pairs} from "
        f"{shown(first.objective)} to {shown(knee.objective)}; {how_it_ended(front.result)}"
    )
    if knee.removed:
        print(f"--json or --save FILE.csv lists the {delete} of each budget")
