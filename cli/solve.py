"""`critnode solve`."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import shorten
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import options
from .alternatives import note_if_in_one_piece, print_alternatives, print_top
from .labels import labels_in
from .output import (
    how_it_ended,
    note,
    note_if_cut_short,
    print_explanation,
    print_json,
    print_table,
    shown,
)
from .problem_options import problem_on, takes_problem_options
from .reading import reads_graph
from .score import print_deleted, print_lead
from .writing import Outputs

if TYPE_CHECKING:
    from ..framework import Problem, Result
    from ..graphs import Graph

_LONGEST_FACT = 600  # characters; --json has it whole


@reads_graph
@takes_problem_options()
def solve(
    *,
    graph: "Graph | None" = None,
    graph_name: str | None = None,
    inputs: Sequence[Path] = (),
    budget: options.Budget = None,
    max_size: options.MaxSize = None,
    posed: dict[str, Any],
    problem: Annotated[
        str | None, typer.Option(metavar="NAME|FILE", help="Any problem, by name or in YAML.")
    ] = None,
    against: options.Against = None,
    top: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="List the N worst cases, in order.")
    ] = None,
    strategy: options.StrategyName = "auto",
    time_limit: options.TimeLimit = None,
    max_evaluations: options.MaxEvaluations = None,
    target: Annotated[
        float | None, typer.Option(metavar="V", help="Stop at an objective of V or less.")
    ] = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    start: options.Start = None,
    check: options.Check = False,
    plot: options.Plot = None,
    save: options.Save = None,
    json: options.Json = False,
) -> None:
    """Find the nodes, edges or links to delete: the best K, or the fewest that break it up."""
    from .. import framework
    from ..exports.alternatives import is_outbreak
    from ..problems import DeletionProblem
    from ..strategies.alternatives import compare, rivals_for

    outputs = Outputs(plot, save, inputs, graph, graph_name)
    made = problem_on(graph, problem, budget=budget, max_size=max_size, **posed)
    if isinstance(made, DeletionProblem):
        if budget and budget.endswith("%") and "costs" not in posed and not made.limits.budget:
            items = f"{made.items.count:,} {made.items.noun}s"
            note(f"{budget} of {items} rounds down to a budget of 0")
    elif plot or save:
        raise framework.CritnodeError(f"a result of {made.name!r} has no network to draw or save")
    rivals = None
    if against or is_outbreak(made):  # a mistake in them should not cost a search
        rivals = rivals_for(made, options.strategies_in(against) if against else None).values()
    limits: dict[str, Any] = {"time_limit": time_limit, "max_evaluations": max_evaluations}
    with outputs:
        with outputs.searching() as on_progress:
            result = framework.solve(
                made,
                options.strategy_in(strategy),
                target=target,
                seed=seed,
                workers=workers,
                start=start and _start_of(made, start),
                on_progress=on_progress,
                check=check,
                top=top,
                **limits,
            )
            if rivals is not None and result.stopped_by != "interrupt":
                result = compare(result, rivals, workers=workers, on_progress=on_progress, **limits)
        with outputs.written(result):
            if json:
                print_json(result.to_dict())
            else:
                if isinstance(made, DeletionProblem):
                    print_lead(result.details, made)
                    print_alternatives(result)
                    print_deleted(result.details, made)
                    print_top(result, made)
                else:
                    _print_facts(result.details)
                print_explanation(result)
                print(_verdict(result))
    if isinstance(made, DeletionProblem):
        note_if_in_one_piece(result, made) if result.solution.any() else note_if_cut_short(result)


def _start_of(problem: "Problem", given: list[str]) -> list[Any]:
    """Labels, or for a problem that knows none, the solution's numbers."""
    from ..framework import CritnodeError, Problem

    delete = next((what for what in ("links", "edges") if what in problem.variants), None)
    cells = labels_in(given, delete)
    if type(problem).solution_from is not Problem.solution_from:
        return cells
    try:
        numbers = list(map(float, cells))
    except ValueError:
        raise CritnodeError(
            f"--start takes a number for each decision of {problem.name!r}"
        ) from None
    if problem.encoding.entry.name == "binary" and not set(numbers) <= {0, 1}:
        raise CritnodeError(f"--start takes a 0 or a 1 for each decision of {problem.name!r}")
    return numbers


def _print_facts(facts: dict[str, Any]) -> None:
    rows = []
    for name, given in facts.items():
        fact = given.tolist() if hasattr(given, "tolist") else given
        text = ", ".join(map(str, fact)) if isinstance(fact, list | tuple) else shown(fact)
        rows.append((name, shorten(text, _LONGEST_FACT)))
    print_table(["", ""], rows)
    print()


def _verdict(result: "Result") -> str:
    quality = "proven optimal" if result.optimal else "best found"
    if not result.feasible:
        quality = "NOT FEASIBLE"
    elif result.gap:
        quality += f"; at least {shown(result.bound)}, gap {result.gap:.1%}"
    return f"objective {shown(result.objective)} ({quality}); {how_it_ended(result)}"
