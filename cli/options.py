"""The options that describe a problem and a search, for the commands that share them."""

from pathlib import Path
from typing import Annotated, Any

import typer

from .labels import cells_in

Budget = Annotated[
    str | None,
    typer.Option(metavar="K", help="Delete at most K nodes, edges or links, or a share (5%)."),
]
MaxSize = Annotated[
    str | None,
    typer.Option(metavar="L", help="Leave no component above L nodes or value, or a share (10%)."),
]
Objective = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="What harm means: pairs (for an order, largest), or another of "
        "`critnode list objective`. Its parameters are flags, which --help then shows.",
    ),
]
Values = Annotated[
    str | None,
    typer.Option(metavar="SOURCE", help="What nodes are worth: a file, an attribute, or degree."),
]
Delete = Annotated[
    str | None,
    typer.Option(metavar="WHAT", help="nodes (the default), edges, or links one at a time."),
]
Costs = Annotated[
    str | None,
    typer.Option(metavar="SOURCE", help="What deleting costs: a file, an attribute, or degree."),
]
Protect = Annotated[
    list[str] | None,
    typer.Option(metavar="A,B", help="What must stay: labels, ends of edges, kind=pump, or @FILE."),
]
Start = Annotated[
    list[str] | None, typer.Option(metavar="A,B", help="Start from these labels, or @FILE.")
]
Against = Annotated[
    list[str] | None,
    typer.Option(metavar="A,B", help="Strategies to compare with, such as degree,random."),
]
Until = Annotated[
    str | None,
    typer.Option(metavar="SHARE", help="End once the largest component is below this (10%)."),
]
Hops = Annotated[int | None, typer.Option(metavar="D", help="Count only pairs within D edges.")]
Epidemic = Annotated[
    bool, typer.Option("--epidemic", help="Also give the epidemic threshold before and after.")
]
Plot = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Draw it: .png, .svg, .pdf, or a page: .html."),
]
Save = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Write it as .csv; a solve also .graphml or .geojson."),
]
StrategyName = Annotated[
    str, typer.Option(metavar="NAME|FILE", help="A name from `critnode list`, or a YAML file.")
]
TimeLimit = Annotated[
    float | None,
    typer.Option(metavar="S", help="Seconds of search; with no limit 10, but exact runs on."),
]
MaxEvaluations = Annotated[
    int | None, typer.Option(metavar="N", help="A repeatable limit on the search.")
]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Drawn at random if not given.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Threads; all cores by default.")]
Check = Annotated[
    bool, typer.Option("--check", help="Check every objective, state and operator as it runs.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def strategy_in(value: str) -> Any:
    """A strategy's name as it stands, or the strategy that a YAML file describes."""
    if Path(value).suffix.lower() not in (".yaml", ".yml"):
        return value
    from ..experiments import read_strategy

    return read_strategy(value)


def strategies_in(values: list[str] | None) -> list[Any]:
    return [strategy_in(name) for text in values or () for name in cells_in(text)]
