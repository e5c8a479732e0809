"""`critnode defend`."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import options
from .labels import _pairs, cells_in, labels_in
from .output import (
    heading_of,
    how_it_ended,
    note_if_cut_short,
    print_caveats,
    print_json,
    print_table,
    printable,
    shown,
)
from .problem_options import on_graph, takes_problem_options
from .progress import progress_bar
from .reading import reads_graph
from .writing import Outputs

if TYPE_CHECKING:
    from ..framework import Result
    from ..graphs import Graph
    from ..strategies import Plan

_MOST_CHANGES, _MOST_NAMED = 6, 50


def _text(metavar: str, purpose: str) -> Any:
    return typer.Option(metavar=metavar, help=purpose)


@reads_graph
@takes_problem_options()
def defend(
    *,
    graph: "Graph",
    graph_name: str,
    inputs: Sequence[Path],
    budget: Annotated[str, _text("K", "The attacker deletes at most K items, or a share (5%).")],
    harden: Annotated[str | None, _text("H", "Make at most H items safe from deletion.")] = None,
    add: Annotated[str | None, _text("A", "Or add at most A links.")] = None,
    candidates: Annotated[
        list[str] | None,
        _text("FILE|A,B", "Links that may be added, by default near pairs; or items to harden."),
    ] = None,
    defence_costs: Annotated[
        str | None, _text("SOURCE", "What a measure costs: a file, an attribute, or length.")
    ] = None,
    posed: dict[str, Any],
    attacker: Annotated[str, _text("NAME|FILE", "The strategy that attacks.")] = "auto",
    strategy: options.StrategyName = "auto",
    time_limit: Annotated[float | None, _text("S", "Seconds in all; with no limit, 10.")] = None,
    max_evaluations: options.MaxEvaluations = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    check: options.Check = False,
    plot: options.Plot = None,
    save: Annotated[
        list[Path] | None, _text("FILE", "The curve as .csv; the network as .graphml or .geojson.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Choose what to harden or which links to add, so that the worst attack does least harm."""
    from .. import strategies
    from ..framework import CritnodeError
    from ..problems import CNP

    if (harden is None) == (add is None):
        raise CritnodeError("give exactly one of --harden H and --add A")
    outputs = Outputs(plot, save, inputs, graph, graph_name)
    attack = CNP(graph, budget, **on_graph(graph, posed))
    allowed: Any = None
    if candidates:
        allowed = (
            _links_in(candidates) if add else labels_in(candidates, posed.get("delete"), graph)
        )
    with outputs:
        with progress_bar(shows_best=False) as on_progress:
            plan = strategies.defend(
                attack,
                harden=harden,
                add=add,
                candidates=allowed,
                costs=defence_costs,
                attacker=options.strategy_in(attacker),
                strategy=options.strategy_in(strategy),
                time_limit=time_limit,
                max_evaluations=max_evaluations,
                seed=seed,
                workers=workers,
                on_progress=on_progress,
                check=check,
            )
        with outputs.written(plan):
            print_json(plan.to_dict()) if json else _print_plan(plan)
    if not plan.before.solution.any():
        note_if_cut_short(plan.result)


def _links_in(given: list[str]) -> Any:
    """One file of edges, or labels two by two."""
    from ..framework import CritnodeError

    files = [text for text in given if text.startswith("@") or len(cells_in(text)) < 2]
    if files and len(given) > 1:
        raise CritnodeError("--candidates takes one file, or pairs of labels as in A,B")
    if files or Path(given[0]).is_file():
        return given[0].removeprefix("@")
    return [pair for text in given for pair in _pairs(cells_in(text), text, "--candidates: ")]


def _print_plan(plan: "Plan") -> None:
    from ..exports.defence import listed, measures_of, names_of, taken

    first, last = plan.curve[0], plan.curve[-1]
    names = names_of(plan, measures_of(plan, last))
    cost = f", at a cost of {shown(plan.cost)}" * plan._problem._has_costs
    print(printable(f"{taken(plan, len(names))}{cost}: {listed(names, _MOST_NAMED)}"))
    print()
    _print_attack("with no defence", plan.before)
    _print_attack("with the defence", plan.worst)
    print_caveats(plan.worst.details)
    print()
    _print_curve(plan)
    print()
    quality = "proven optimal" if plan.optimal else "best found"
    if plan.worst.optimal and not plan.optimal:
        quality += ", and its worst attack is proven"
    change = f"from {shown(first.harm)} to {shown(last.harm)}"
    print(f"the worst harm goes {change} ({quality}); {how_it_ended(plan.result)}")


def _print_attack(when: str, result: "Result") -> None:
    from ..exports.defence import listed
    from ..exports.losses import loss_in_words
    from ..exports.removal import Removal

    removal = Removal.of(result)
    left = f"{heading_of(result.problem)} {shown(result.objective)}"
    names = listed(list(map(removal.name_of, removal.ranked)), _MOST_NAMED)
    effect = loss_in_words(result.details, removal.problem) or left
    print(printable(f"the worst attack {when}: {effect}, by deleting {names}"))


def _print_curve(plan: "Plan") -> None:
    from ..exports.defence import budget_title, listed, measures_of, names_of

    rows = []
    named = []  # for each point, the name of each of its measures
    for point in plan.curve:
        chosen = measures_of(plan, point)
        named.append(dict(zip(chosen.tolist(), names_of(plan, chosen), strict=True)))
    points = list(zip(plan.curve, named, strict=True))
    for (previous, had), (point, has) in pairwise([points[0], *points]):
        changes = [f"+{name}" for measure, name in has.items() if measure not in had]
        changes += [f"-{name}" for measure, name in had.items() if measure not in has]
        gain = None if point is previous else point.objective - previous.objective
        proven, change = "proven" * point.optimal, listed(changes, _MOST_CHANGES) if changes else ""
        rows.append((point.budget, point.objective, point.harm, gain, proven, change))
    header = [budget_title(plan), heading_of(plan._problem.attack), "harm", "gain", "", "change"]
    print_table(header, rows, "What each budget buys, after the worst attack")
