"""The runs gathered by instance and strategy, and the tables that follow at once."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from math import inf, isclose, isfinite
from statistics import fmean, stdev

from ...framework import CritnodeError, unknown
from ...writing.tables import Table
from ..records import Record

_ROUNDING = 1e-9  # relative; values this close are one, as 0.3 and 0.1 + 0.2 are


class Comparison:
    """The runs of a study. Only feasible ones give values; the others are counted."""

    def __init__(self, records: Sequence[Record], baseline: str | None = None) -> None:
        self.records = records
        self.strategies = list(dict.fromkeys(record.strategy for record in records))
        self.baseline = baseline if baseline in self.strategies else None
        self.runs: dict[str, dict[str, list[Record]]] = defaultdict(dict)
        for record in records:
            self.runs[record.instance].setdefault(record.strategy, []).append(record)
        self.values: dict[str, dict[str, list[float]]] = {}  # inf for a run that has none
        self._standings: dict[str, dict[str, float]] = {}
        for instance, runs in self.runs.items():
            same = levelled(objectives(self.on(instance)))
            self.values[instance] = values = {
                name: [same[found[0]] if (found := objectives([run])) else inf for run in series]
                for name, series in runs.items()
            }
            means = {name: fmean(series) for name, series in values.items()}
            same = levelled(means.values())
            self._standings[instance] = {name: same[mean] for name, mean in means.items()}

    def on(self, instance: str) -> list[Record]:
        return [run for runs in self.runs[instance].values() for run in runs]

    def standing(self, instance: str, strategy: str) -> float:
        """The mean objective. A run without a value counts as the worst, or failing would pay."""
        return self._standings[instance].get(strategy, inf)

    def target(self, instance: str) -> float | None:
        """The best value that any run found, or the published one if that is easier to reach."""
        runs = self.on(instance)
        best, published = min(objectives(runs), default=None), runs[0].published
        return best if best is None or published is None else max(best, published)


def reaches(value: float, target: float) -> bool:
    return value <= target or isclose(value, target, rel_tol=_ROUNDING)


def levelled(values: Iterable[float]) -> dict[float, float]:
    """For each value, the least of those that differ from it only by rounding."""
    same: dict[float, float] = {}
    least = -inf
    for value in sorted(set(values)):
        same[value] = least = least if reaches(value, least) else value
    return same


def objectives(runs: Iterable[Record]) -> list[float]:
    values = (run.objective for run in runs if run.feasible)
    return [value for value in values if value is not None and isfinite(value)]


def summary_table(comparison: Comparison) -> Table:
    header = ["instance", "strategy", "runs", "feasible", "best", "mean", "deviation"]
    header += ["time to best (s)", "published", "bound", "best gap (%)", "mean gap (%)"]
    header += ["at best", "at published"]
    rows: list[list[object]] = []
    bold = set()
    for instance, by_strategy in comparison.runs.items():
        every = comparison.on(instance)
        published = every[0].published
        bound = max((run.bound for run in every if run.bound is not None), default=None)
        reference = bound if published is None else published
        winners, least = _winners(comparison, instance), min(objectives(every), default=None)
        for strategy, runs in by_strategy.items():
            values = objectives(runs)
            best, mean = min(values, default=None), _mean(values)
            spread = float(stdev(values)) if len(values) > 1 else None
            time = _mean(run.time_to_best for run in runs)
            if strategy in winners:
                bold.add((len(rows), header.index("mean")))
            figures = [len(runs), len(values), best, mean, spread, time, published, bound]
            gaps = _gap(best, reference), _gap(mean, reference)
            hits = [
                None if goal is None else sum(reaches(value, goal) for value in values)
                for goal in (least, published)
            ]
            rows.append([instance, strategy, *figures, *gaps, *hits])
    return Table("summary", header, rows, frozenset(bold)).without_empty_columns()


def means_table(comparison: Comparison) -> Table:
    """A row for each instance and a column for each strategy, as papers set them."""
    rows, bold = [], set()
    for row, (instance, runs) in enumerate(comparison.runs.items()):
        means = [_mean(objectives(runs.get(strategy, []))) for strategy in comparison.strategies]
        rows.append([instance, comparison.on(instance)[0].published, *means])
        winners = _winners(comparison, instance)
        bold |= {(row, c) for c, name in enumerate(comparison.strategies, 2) if name in winners}
    header = ["instance", "published", *comparison.strategies]
    return Table("means", header, rows, frozenset(bold)).without_empty_columns()


def fact_table(comparison: Comparison, fact: str) -> Table:
    """As the table of means, for any number in `results.csv`. Nothing says which way is better."""
    numbers = {id(run): _numbers(run) for run in comparison.records}
    if fact not in (known := {name for each in numbers.values() for name in each}):
        raise CritnodeError(unknown("numeric fact", fact, known), ("tabulate",))
    rows = [
        [instance]
        + [
            _mean(numbers[id(run)].get(fact) for run in runs.get(name, []) if run.feasible)
            for name in comparison.strategies
        ]
        for instance, runs in comparison.runs.items()
    ]
    return Table(
        f"fact-{re.sub(r'[^a-zA-Z0-9_.]', '_', fact)}", ["instance", *comparison.strategies], rows
    )


def _numbers(run: Record) -> dict[str, float]:
    own = {name: getattr(run, name) for name in ("seconds", "evaluations", "time_to_best", "bound")}
    facts = run.facts | own | {"objective": run.objective}
    return {name: value for name, value in facts.items() if isinstance(value, int | float)}


def operators_table(comparison: Comparison) -> Table:
    totals: dict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
    overall: dict[str, Counter[str]] = defaultdict(Counter)
    for run in comparison.records:
        overall[run.strategy].update({"seconds": run.seconds or 0, "bests": len(run.trace)})
        for part in run.operators:
            figures = {name: part[name] for name in ("calls", "seconds", "improvements")}
            if part.get("successes") is not None:  # older stores have none
                figures |= {"compared": part["calls"], "successes": part["successes"]}
            totals[run.strategy, part["kind"], part["name"]].update(figures)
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
    header = ["strategy", "kind", "operator", "calls", "time (%)", "new bests", "new bests (%)"]
    return Table("operators", [*header, "beat its input (%)"], rows)


def failures_table(comparison: Comparison) -> Table:
    """A row for each cause in each series, with the seeds that it struck."""
    seeds = defaultdict(list)
    for run in comparison.records:
        if run.status != "ok":
            seeds[run.instance, run.strategy, run.error].append(str(run.seed))
    rows = [[*key[:2], ", ".join(struck), key[2]] for key, struck in seeds.items()]
    return Table("failures", ["instance", "strategy", "seeds", "cause"], rows)


def _winners(comparison: Comparison, instance: str) -> set[str]:
    standings = {name: comparison.standing(instance, name) for name in comparison.runs[instance]}
    least = min(standings.values())
    return {name for name, value in standings.items() if value == least < inf}


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _gap(value: float | None, reference: float | None) -> float | None:
    if value is None or reference is None:
        return None
    return (
        0.0
        if isclose(value, reference, rel_tol=_ROUNDING)
        else _percent(value - reference, abs(reference))
    )


def _percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None
