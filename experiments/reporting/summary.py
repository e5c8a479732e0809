"""The tables that follow at once from the runs, with no test."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from math import isclose
from statistics import stdev

from ...framework import CritnodeError, unknown
from ...writing.tables import Table
from ..records import Record, limit_of
from .comparison import ROUNDING, mean_of, objectives, reaches
from .comparison import Comparison as Comparison
from .indicators import DECIMALS, points_of
from .marks import with_marked_columns, with_marked_names

INDICATOR_DECIMALS = {"hypervolume": DECIMALS, "IGD+": DECIMALS}
_OF_THE_FIRST = (
    "With several objectives, the hypervolume decides; best, mean, deviation and gaps are of the "
    "first objective alone."
)


def summary_table(comparison: Comparison) -> Table:
    """A row for each instance and strategy. A column that would be empty is left out."""
    header = ["instance", "strategy", "runs", "feasible", "best", "mean", "deviation"]
    header += ["time to best (s)", "published", "bound", "best gap (%)", "mean gap (%)"]
    header += ["at best", "at published", "hypervolume", "IGD+", "points", "crashed", "overran"]
    rows: list[list[object]] = []
    bold = set()
    for instance, by_strategy in comparison.runs.items():
        every = comparison.on(instance)
        published = every[0].published
        bound = max((run.bound for run in every if run.bound is not None), default=None)
        reference = bound if published is None else published
        winners, least = comparison.winners(instance), min(objectives(every), default=None)
        decisive = header.index("hypervolume" if instance in comparison.indicators else "mean")
        for strategy, runs in by_strategy.items():
            values = objectives(runs)
            best, mean = min(values, default=None), mean_of(values)
            spread = float(stdev(values)) if len(values) > 1 else None
            time = mean_of(run.time_to_best for run in runs)
            if strategy in winners:
                bold.add((len(rows), decisive))
            figures = [len(runs), len(values), best, mean, spread, time, published, bound]
            gaps = _gap(best, reference), _gap(mean, reference)
            hits = [
                None if goal is None else sum(reaches(value, goal) for value in values)
                for goal in (least, published)
            ]
            fronts = _front_figures(comparison, runs) if instance in comparison.indicators else None
            faults = comparison.crashes(strategy, instance), comparison.overruns(strategy, instance)
            row = [instance, strategy, *figures, *gaps, *hits, *(fronts or [None] * 3)]
            rows.append([*row, *(count or None for count in faults)])
    note = _OF_THE_FIRST if comparison.indicators else ""
    table = Table("summary", header, rows, frozenset(bold), note, decimals=INDICATOR_DECIMALS)
    return table.without_empty_columns()


def _front_figures(comparison: Comparison, runs: Sequence[Record]) -> list[float | None]:
    """The means of the hypervolume, of IGD+ and of the number of points."""
    sizes = (len(front) for run in runs if (front := points_of(run)) is not None)
    return [mean_of(comparison.measures(runs)), mean_igd_plus(comparison, runs), mean_of(sizes)]


def mean_igd_plus(comparison: Comparison, runs: Sequence[Record]) -> float | None:
    """Over those of the runs that have a feasible front."""
    return mean_of(
        indicators.igd_plus(front)
        for run in runs
        if (indicators := comparison.indicators[run.instance])
        and (front := points_of(run)) is not None
    )


def wide_table(
    name: str, comparison: Comparison, instances: Sequence[str],
    cell: Callable[[list[Record]], float | None],
) -> Table:  # fmt: skip
    """A row for each instance and a column for each strategy, with the `cell` of its runs there."""
    names = comparison.strategies
    rows = [[one, *(cell(comparison.of(name, one)) for name in names)] for one in instances]
    table = Table(name, ["instance", *names], rows)
    return with_marked_columns(table, comparison, dict(enumerate(names, 1)))


def means_table(comparison: Comparison) -> Table:
    """A row for each instance of one objective and a column for each strategy, as in papers."""
    rows: list[list[object]] = []
    bold, columns = set(), dict(enumerate(comparison.strategies, 2))
    for instance in (name for name in comparison.runs if name not in comparison.indicators):
        means = [mean_of(objectives(comparison.of(name, instance))) for name in columns.values()]
        winners = comparison.winners(instance)
        bold |= {(len(rows), c) for c, name in columns.items() if name in winners}
        rows.append([instance, comparison.on(instance)[0].published, *means])
    table = Table("means", ["instance", "published", *columns.values()], rows, frozenset(bold))
    return with_marked_columns(table, comparison, columns).without_empty_columns()


def fact_table(comparison: Comparison, fact: str) -> Table:
    """As the table of means, for any number in `results.csv`. Nothing says which way is better."""
    numbers = {id(run): _numbers(run) for run in comparison.records}
    if fact not in (known := {name for each in numbers.values() for name in each}):
        raise CritnodeError(unknown("numeric fact", fact, known), ("tabulate",))
    return wide_table(
        f"fact-{re.sub(r'[^a-zA-Z0-9_.]', '_', fact)}",
        comparison,
        list(comparison.runs),
        lambda runs: mean_of(numbers[id(run)].get(fact) for run in runs if run.feasible),
    )


def _numbers(run: Record) -> dict[str, float]:
    own = {name: getattr(run, name) for name in ("seconds", "evaluations", "time_to_best", "bound")}
    facts = run.facts | own | {"objective": run.objective}
    return {name: value for name, value in facts.items() if isinstance(value, int | float)}


def operators_table(comparison: Comparison) -> Table:
    """A row for each operator of each strategy, and for each of its settings if it has several."""
    totals: dict[tuple[str, str, str, str | None], Counter[str]] = defaultdict(Counter)
    overall: dict[str, Counter[str]] = defaultdict(Counter)
    for run in comparison.records:
        overall[run.strategy].update({"seconds": run.seconds or 0, "bests": len(run.trace)})
        for part in run.operators:
            figures = {name: part[name] for name in ("calls", "seconds", "improvements")}
            if part.get("successes") is not None:  # older stores have none
                figures |= {"compared": part["calls"], "successes": part["successes"]}
            key = run.strategy, part["kind"], part["name"], part.get("settings") or None
            totals[key].update(figures)
    rows = [
        [
            *key,
            total["calls"],
            _percent(total["seconds"], overall[key[0]]["seconds"]),
            total["improvements"],
            _percent(total["improvements"], overall[key[0]]["bests"]),
            _percent(total["successes"], total["compared"]) if total["compared"] else None,
        ]
        for key, total in totals.items()
    ]
    order = {strategy: place for place, strategy in enumerate(comparison.strategies)}
    rows.sort(key=lambda row: order[str(row[0])])
    header = ["strategy", "kind", "operator", "settings", "calls", "time (%)", "new bests"]
    table = Table("operators", [*header, "new bests (%)", "beat its input (%)"], rows)
    table = table if any(settings for *_, settings in totals) else table.without("settings")
    return with_marked_names(table, comparison, "strategy")


def failures_table(comparison: Comparison) -> Table:
    """A row for each cause in each series, with the seeds that it struck."""
    seeds = defaultdict(list)
    for run in comparison.records:
        if run.status != "ok":
            seeds[run.instance, run.strategy, run.error].append(str(run.seed))
    rows = [[*key[:2], ", ".join(struck), key[2]] for key, struck in seeds.items()]
    return Table("failures", ["instance", "strategy", "seeds", "cause"], rows)


def overruns_table(comparison: Comparison) -> Table:
    """A row for each run that overran its time limit."""
    rows = [
        [run.instance, run.strategy, run.seed, run.seconds, limit_of(run, "time_limit")]
        for run in comparison.records
        if run.overran
    ]
    return Table("overruns", ["instance", "strategy", "seed", "seconds", "time limit"], rows)


def _gap(value: float | None, reference: float | None) -> float | None:
    if value is None or reference is None:
        return None
    return (
        0.0
        if isclose(value, reference, rel_tol=ROUNDING)
        else _percent(value - reference, abs(reference))
    )


def _percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None
