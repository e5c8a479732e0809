"""`critnode dismantle`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from . import options
from .labels import cells_in, labels_in
from .output import Figure, how_it_ended, item_text, note, print_json, print_table, shown
from .problem_options import note_merged_costs
from .progress import progress_bar
from .reading import reads_graph
from .writing import Outputs

if TYPE_CHECKING:
    from ..graphs import Graph

_MOST_ROWS = 20


@reads_graph
def dismantle(
    graph: "Graph",
    inputs: Sequence[Path],
    until: options.Until = None,
    against: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="Strategies to compare with, such as degree,random."),
    ] = None,
    strategy: options.StrategyName = "auto",
    time_limit: options.TimeLimit = None,
    max_evaluations: options.MaxEvaluations = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    objective: Annotated[
        str, typer.Option(metavar="NAME", help="largest, pairs, components, or yours.")
    ] = "largest",
    values: options.Values = None,
    delete: options.Delete = "nodes",
    costs: options.Costs = None,
    protect: options.Protect = None,
    start: options.Start = None,
    plot: options.Plot = None,
    save: options.Save = None,
    json: options.Json = False,
) -> None:
    """Find the order of removal that keeps the network the most broken at every step."""
    from .. import strategies

    outputs = Outputs(plot, save, inputs, graph, is_curve=True)
    note_merged_costs(graph, delete, costs)
    with progress_bar() as on_progress:
        found = strategies.dismantle(
            graph,
            until or 0,
            options.strategy_in(strategy),
            objective=objective,
            values=values,
            delete=cast(Any, delete),
            costs=costs,
            protect=labels_in(protect, delete),
            against=[
                options.strategy_in(name) for text in against or () for name in cells_in(text)
            ],
            time_limit=time_limit,
            max_evaluations=max_evaluations,
            seed=seed,
            workers=workers,
            start=labels_in(start, delete) if start else None,
            on_progress=on_progress,
        )
    with outputs.written(found):
        if json:
            print_json(found.to_dict())
        else:
            rivals = {name: curve._asdict() for name, curve in found.against.items()}
            print_order(found.details, objective, bool(costs), found.strategy, rivals)
            print(f"area {shown(found.area)}; {how_it_ended(found.result)}")
    for name in (name for name, curve in found.against.items() if curve.is_cut_short):
        note(f"{name} was ended by the limit, so its curve is an estimate")
    if not found.reached:
        note("all that may go is gone, and the largest component is still not below --until")


def print_order(
    facts: dict[str, Any], objective: str, has_costs: bool, name: str, rivals: dict[str, Any]
) -> None:
    """Its first removals, then its figures beside those of others."""
    count, what = len(facts["order"]), facts.get("delete", "nodes")
    columns = {
        "step": range(1, _MOST_ROWS + 1),
        what.removesuffix("s"): (item_text(label, what) for label in facts["order"]),
        "name": facts["names"] and (item_text(text, what) for text in facts["names"]),
        "spent": facts["spent"] if has_costs else None,
        f"{objective} after it": facts["curve"],
    }
    columns = {title: cells for title, cells in columns.items() if cells is not None}
    title = f"{count:,} of {facts[what]:,} {what} removed; {objective} was {shown(facts['intact'])}"
    print_table(list(columns), zip(*columns.values(), strict=False), title)
    if count > _MOST_ROWS:
        print(f"... and {count - _MOST_ROWS:,} more; --json lists all")
    print()
    every = {
        strategy + " (mean)" * bool(each.get("band")): each
        for strategy, each in [(name, facts), *rivals.items()]
    }
    ratios = {
        key: Figure(f"{each['area'] / facts['area']:.3f}")
        for key, each in every.items()
        if facts["area"]
    }
    areas = [
        (
            key,
            each["area"],
            ratios.get(key),
            each["robustness"] and Figure(f"{each['robustness']:.4f}"),
        )
        for key, each in every.items()
    ]
    print_table(["", "area", "ratio", "Schneider's R"], areas)
    print()
    tenths = [(key, *(at and round(at) for at in each["tenths"])) for key, each in every.items()]
    title = "Removals until the largest component is below"
    print_table(["", *(f"{tenth}0%" for tenth in range(9, 0, -1))], tenths, title)
    print()
