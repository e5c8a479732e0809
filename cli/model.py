"""`critnode model`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from . import options
from .problem_options import problem_on, takes_problem_options
from .reading import reads_graph

if TYPE_CHECKING:
    from ..graphs import Graph


@reads_graph
@takes_problem_options(but=("hops", "epidemic"))
def model(
    *,
    graph: "Graph",
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write it: .lp or .mps.")],
    budget: options.Budget = None,
    max_size: options.MaxSize = None,
    model: Annotated[str, typer.Option(metavar="NAME", help="cuts, compact or paper.")] = "cuts",
    posed: dict[str, Any],
) -> None:
    """Write the integer program as LP or MPS, for another solver."""
    from ..strategies import write_model

    problem = problem_on(graph, budget=budget, max_size=max_size, **posed)
    write_model(problem, out, cast(Any, model))
