"""`critnode dismantle`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import options
from .labels import labels_in
from .output import (
    Figure,
    heading_of,
    how_it_ended,
    item_columns,
    note,
    print_caveats,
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
    from ..problems import Dismantling

_MOST_ROWS = 20


@reads_graph
@takes_problem_options(but=("hops", "epidemic"))
def dismantle(
    *,
    graph: "Graph",
    graph_name: str,
    inputs: Sequence[Path],
    until: options.Until = None,
    against: options.Against = None,
    strategy: options.StrategyName = "auto",
    time_limit: options.TimeLimit = None,
    max_evaluations: options.MaxEvaluations = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    posed: dict[str, Any],
    check: options.Check = False,
    start: options.Start = None,
    plot: options.Plot = None,
    save: options.Save = None,
    json: options.Json = False,
) -> None:
    """Find the order of removal that keeps the network the most broken at every step."""
    from .. import strategies

    outputs = Outputs(plot, save, inputs, graph, graph_name, is_curve=True)
    posed = on_graph(graph, posed)
    with outputs:
        with outputs.searching() as on_progress:
            found = strategies.dismantle(
                graph,
                until or 0,
                options.strategy_in(strategy),
                against=options.strategies_in(against),
                time_limit=time_limit,
                max_evaluations=max_evaluations,
                seed=seed,
                workers=workers,
                start=labels_in(start, posed.get("delete")) if start else None,
                on_progress=on_progress,
                check=check,
                **posed,
            )
        with outputs.written(found):
            if json:
                print_json(found.to_dict())
            else:
                rivals = {name: curve._asdict() for name, curve in found.against.items()}
                print_order(found.details, found.problem, found.strategy, rivals)
                print_explanation(found.result)
                print(f"area {shown(found.area)}; {how_it_ended(found.result)}")
    for name in (name for name, curve in found.against.items() if curve.is_cut_short):
        note(f"{name} was ended by the limit, so its curve is an estimate")
    if not found.reached:
        note("all that may go is gone, and the largest component is still not below --until")


def print_order(
    facts: dict[str, Any], problem: "Dismantling", name: str, rivals: dict[str, Any]
) -> None:
    """Its first removals, then its figures beside those of others."""
    from ..exports.losses import share, unit_of

    objective, has_costs = heading_of(problem.sets), "costs" in problem.variants
    count, what = len(facts["order"]), facts.get("delete", "nodes")
    intact, lost = facts["intact"], None
    if facts.keys() & {"unit", "directed"} and intact > 0:  # objectives that speak of a loss
        lost = [intact - left for left in facts["curve"][:_MOST_ROWS]]
    columns = {
        "step": range(1, _MOST_ROWS + 1),
        **item_columns(problem.sets.items, facts["order"][:_MOST_ROWS], facts["names"]),
        "spent": facts["spent"] if has_costs else None,
        f"{unit_of(facts)} lost".strip(): lost,
        "share": lost and [Figure(share(amount, intact)) for amount in lost],
        f"{objective} after it": facts["curve"],
    }
    columns = {title: cells for title, cells in columns.items() if cells is not None}
    title = f"{count:,} of {facts[what]:,} {what} removed; {objective} was {shown(facts['intact'])}"
    print_table(list(columns), zip(*columns.values(), strict=False), title)
    if count > _MOST_ROWS:
        print(f"... and {count - _MOST_ROWS:,} more; --json lists all")
    print_caveats(facts)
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
