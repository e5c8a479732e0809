"""`critnode pareto`."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from . import options
from .output import (
    Figure,
    heading_of,
    how_it_ended,
    item_text,
    note_if_cut_short,
    print_caveats,
    print_explanation,
    print_json,
    print_table,
    shown,
    to_within,
)
from .problem_options import on_graph, takes_problem_options
from .reading import reads_graph
from .writing import Outputs

if TYPE_CHECKING:
    from ..graphs import Graph
    from ..problems import TradeOff
    from ..strategies import Front

_MOST_NODES_LISTED = 8


@reads_graph
@takes_problem_options(but=("epidemic",))
def pareto(
    *,
    graph: "Graph",
    graph_name: str,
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

    outputs = Outputs(plot, save, inputs, graph, graph_name, is_curve=True)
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
    from ..exports.alternatives import chance_in, counts_doses
    from ..exports.losses import share, unit_of
    from ..graphs.items import LinkItems

    names = dict(zip(graph.labels, graph.names or graph.labels, strict=True))
    widest = cast("TradeOff", front.result.problem).widest
    items, nothing = widest.items, widest.solution_from([])
    facts = widest._bound.facts(nothing) if widest._bound else {}

    def named(label: Any) -> str:
        if isinstance(items, LinkItems):
            return items.names.text(items.names.one(label))
        name = tuple(map(names.get, label)) if delete == "edges" else names[label] or label
        return item_text(name, delete)

    intact = "lost" in facts and max(widest.evaluate(nothing).objective, 0)

    def losses(point: Any) -> list[Any]:
        lost = intact - point.objective
        return [lost, Figure(share(lost, intact))] if intact else []

    interval = facts["interval"] if chance_in(widest) else None
    first, knee = front.points[0], front.knee
    rows = []
    for previous, point in pairwise([first._replace(removed=[]), *front.points]):
        had, has = set(previous.removed), set(point.removed)
        changes = [f"+{named(node)}" for node in point.removed if node not in had]
        changes += [f"-{named(node)}" for node in previous.removed if node not in has]
        listed = ", ".join(changes[:_MOST_NODES_LISTED])
        more = " ..." * (len(changes) > _MOST_NODES_LISTED)
        mark = "knee" * (point is knee)
        figure = Figure(to_within(point.objective, interval))
        rows.append((point.budget, *losses(point), figure, mark, listed + more))
    pairs = heading_of(front.result.problem)
    lost = [f"{unit_of(facts)} lost".strip(), "share"] if intact else []
    print_table(
        [
            "doses" if unit == "nodes" and counts_doses(widest) else unit,
            *lost,
            pairs,
            "",
            f"change to the {delete} removed",
        ],
        rows,
    )
    print()
    print_caveats(facts)
    print_explanation(front.result)
    print(
        f"knee: a budget of {shown(knee.budget)} takes {pairs} from "
        f"{to_within(first.objective, interval)} to {to_within(knee.objective, interval)}; "
        f"{how_it_ended(front.result)}"
    )
    if knee.removed:
        print(f"--json or --save FILE.csv lists the {delete} of each budget")
