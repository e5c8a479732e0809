"""`critnode run`, `rerun`, `tune`, `report` and `schema`."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .output import note, print_table, printable
from .progress import stopped_after
from .reading import PluginOption

if TYPE_CHECKING:
    from ..writing.tables import Table

_MOST_ROWS = 200
_MOST_FAILURES = 10
_TOLERANCE = 5  # per cent; another machine does more or less in the same time
_SECONDS_BETWEEN_NOTES = 30  # of progress, in a log file
_LEFT_TO_THE_REPORT = ("runs", "published", "bound", "best gap (%)", "at best", "at published")


_Experiment = Annotated[
    Path, typer.Argument(metavar="EXPERIMENT", help="A YAML file, or a shipped study's name.")
]
_Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="For the results; out/EXPERIMENT by default.")
]
_Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Runs at a time; one a core by default.")
]
_Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
]


def run(
    experiment: _Experiment,
    out: _Out = None,
    workers: _Workers = None,
    scheduler: _Scheduler = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check the file, and list the runs and their time.")
    ] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Leave out the report.")] = False,
) -> None:
    """Do the runs of an experiment that are still missing. Exits 1 if any failed."""
    from ..experiments import run_experiment
    from ..experiments.reporting import marks, summary

    folder = out or Path("out", experiment.stem)
    if dry_run:
        _print_forecast(experiment, folder, workers, scheduler)
        return
    with _progress_bar() as on_progress:
        records = run_experiment(
            experiment, folder, workers=workers, scheduler=scheduler, on_progress=on_progress
        )
    comparison = summary.Comparison(records)
    needless = ["feasible"] if all(record.feasible for record in records) else []
    try:
        table = summary.summary_table(comparison)
        _print(table.without(*_LEFT_TO_THE_REPORT, *needless))
        for remark in filter(None, [table.note, marks.overrun_sentence(comparison)]):
            note(remark)
        print(printable(str(folder / "results.csv")))
    finally:  # though nobody reads the output
        if not no_report:
            report(folder)
    if failures := summary.failures_table(comparison).rows:
        for instance, strategy, seeds, cause in failures[:_MOST_FAILURES]:
            note(f"{strategy} on {instance}, seed {seeds}: {cause}")
        note(f"{sum(record.status != 'ok' for record in records)} of {len(records)} runs failed")
        _show_tracebacks(folder)
        raise typer.Exit(1)


def rerun(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The --out of `run` or `tune`.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="For the new results; a new DIR-rerun by default."),
    ] = None,
    workers: _Workers = None,
    scheduler: _Scheduler = None,
    tolerance: Annotated[
        float,
        typer.Option(metavar="PERCENT", min=0, help="How far the means of timed runs may differ."),
    ] = _TOLERANCE,
) -> None:
    """Run a study again from its output folder, executing its code. Exits 1 if results differ."""
    from ..experiments import rerunning

    out = rerunning.new_folder(folder) if out is None else out
    with _progress_bar(f"add --out {out} to resume") as on_progress:
        found = rerunning.rerun(
            folder,
            out,
            tolerance=tolerance / 100,
            workers=workers,
            scheduler=scheduler,
            on_progress=on_progress,
        )
    for line in (*rerunning.verdict(found, tolerance / 100), str(out / rerunning.AGREEMENT)):
        print(printable(line))
    _show_tracebacks(out)
    if any(finding.difference for finding in found.findings):
        raise typer.Exit(1)


def tune(
    experiment: _Experiment,
    out: _Out = None,
    workers: _Workers = None,
    scheduler: _Scheduler = None,
) -> None:
    """Find the best values for the ranges and choices of an experiment's strategies."""
    from .. import experiments

    folder = out or Path("out", experiment.stem)
    with _progress_bar() as on_progress:
        found = experiments.tune(
            experiment, folder, workers=workers, scheduler=scheduler, on_progress=on_progress
        )
    for line in (folder / "best.yaml").read_text(encoding="utf-8").splitlines():
        print(printable(line))
    print(f"\n{printable(found.verdict)}\n")
    for name in "best.yaml", "report.html":
        print(printable(str(folder / name)))
    if failed := [run for run in found.runs if run.status != "ok"]:
        note(f"{len(failed)} runs failed, and counted as the worst; the first: {failed[0].error}")
        _show_tracebacks(folder)


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The --out of `critnode run`.")],
    tabulate: Annotated[
        list[str] | None,
        typer.Option(metavar="FACT", help="Add a table of this column of results.csv."),
    ] = None,
) -> None:
    """Write a study's page, tables and figures."""
    from .. import experiments

    print(printable(str(experiments.report(folder, tabulate=tabulate or ()))))


def schema(plugins: PluginOption = None) -> None:
    """Print the JSON Schema of experiment files, for an editor."""
    from ..experiments.schema import json_schema
    from ..framework import load_plugin

    for plugin in plugins or ():
        load_plugin(plugin)
    print(json.dumps(json_schema(), indent=1))


def _show_tracebacks(folder: Path) -> None:
    from ..experiments.runner import TRACEBACKS

    if (path := folder / TRACEBACKS).exists():
        if os.environ.get("CRITNODE_DEBUG"):
            for line in path.read_text(encoding="utf-8").splitlines():
                print(printable(line), file=sys.stderr)
        note(f"the tracebacks are in {path}")


def _print(table: "Table") -> None:
    """A block for each instance, as its label and its figures would not fit on one line."""
    for instance, rows in groupby(table.rows[:_MOST_ROWS], key=lambda row: row[0]):
        print_table(table.header[1:], [list(map(_rounded, row[1:])) for row in rows], instance)
        print()
    if len(table.rows) > _MOST_ROWS:
        print(f"... and {len(table.rows) - _MOST_ROWS:,} more rows\n")


def _rounded(cell: object) -> object:
    return round(cell, 2 if abs(cell) >= 1 else 4) if isinstance(cell, float) else cell


def _print_forecast(
    experiment: Path, folder: Path, workers: int | None, scheduler: str | None
) -> None:
    from ..experiments.runner import forecast, process_count
    from ..experiments.study import load_study
    from ..writing.tables import Table

    study = load_study(experiment, folder)
    found = forecast(study, folder)
    rows = [[s.instance.label, s.strategy, len(s.jobs), left, each] for s, left, each in found]
    _print(Table("", ["instance", "strategy", "runs", "to do", "seconds each"], rows))
    total = sum(len(series.jobs) for series in study.series)
    print(f"{sum(f.missing for f in found):,} of {total:,} runs to do")
    if seconds := sum(f.missing * f.seconds for f in found if f.seconds):
        at_once = 1 if scheduler else process_count(study.setup.threads, workers)
        print(f"about {timedelta(seconds=round(seconds / at_once))} with {at_once} at a time")
    if untimed := sum(f.missing for f in found if f.seconds is None):
        print(f"{untimed:,} runs have no time limit; one finished seed of each will time the rest")


@contextmanager
def _progress_bar(advice: str = "the same command resumes") -> Iterator[Callable[[int, int], None]]:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "runs,",
        progress.TimeRemainingColumn(),
        "left",
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=2,
        speed_estimate_period=float("inf"),  # runs may take hours
    )
    task, said = bar.add_task(""), [time.monotonic()]

    def update(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if not done:
            note(f"{total:,} runs to do")
            if sys.stderr.isatty():
                bar.start()
        elif not sys.stderr.isatty() and time.monotonic() - said[-1] > _SECONDS_BETWEEN_NOTES:
            said.append(time.monotonic())
            note(f"{done:,} of {total:,} runs done")

    try:
        with stopped_after(bar):
            yield update
    except KeyboardInterrupt:
        note(f"interrupted; the finished runs are kept, and {advice}")
        raise typer.Exit(130) from None
