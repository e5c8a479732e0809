"""The runs of a study by instance and strategy, each with the value that it is ranked by."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from math import inf, isclose, isfinite
from statistics import fmean

from ..records import Record
from .indicators import Indicators, has_several_objectives, points_of

ROUNDING = 1e-9  # relative; values this close are one, as 0.3 and 0.1 + 0.2 are


class Comparison:
    """The runs of a study. Only feasible ones give values; the others are counted.

    `values` has a number for each run, by instance and strategy, of which lower is better: the
    objective, or with several objectives the hypervolume negated, or inf if the run has neither.
    `indicators` has a key for each instance with several objectives; None if no front is feasible.
    """

    def __init__(
        self, records: Sequence[Record], baseline: str | None = None,
        *, within: "Comparison | None" = None,
    ) -> None:  # fmt: skip
        self.records = records
        self.strategies = list(dict.fromkeys(record.strategy for record in records))
        self.baseline = baseline if baseline in self.strategies else None
        self.runs: dict[str, dict[str, list[Record]]] = {}
        self._series: dict[str, list[Record]] = defaultdict(list)
        for record in records:
            self.runs.setdefault(record.instance, {}).setdefault(record.strategy, []).append(record)
            self._series[record.strategy].append(record)
        self.indicators: dict[str, Indicators | None] = {}
        self._measures: dict[int, float | None] = within._measures if within else {}
        self.values: dict[str, dict[str, list[float]]] = {}
        self._standings: dict[str, dict[str, float]] = {}
        for instance, runs in self.runs.items():
            if within is None:
                self._measure(instance)
            elif instance in within.indicators:
                self.indicators[instance] = within.indicators[instance]
            same = levelled(map(self._value, self.on(instance)))
            self.values[instance] = values = {
                name: [same[self._value(run)] for run in series] for name, series in runs.items()
            }
            means = {name: fmean(series) for name, series in values.items()}
            same = levelled(means.values())
            self._standings[instance] = {name: same[mean] for name, mean in means.items()}

    def among(self, strategies: Collection[str]) -> "Comparison":
        """Of these strategies alone. A front keeps the hypervolume that it has here."""
        records = [record for record in self.records if record.strategy in strategies]
        return Comparison(records, self.baseline, within=self)

    def on(self, instance: str) -> list[Record]:
        return [run for runs in self.runs[instance].values() for run in runs]

    def of(self, strategy: str, instance: str | None = None) -> list[Record]:
        """A strategy's runs on one instance, or on all."""
        return (self._series if instance is None else self.runs[instance]).get(strategy, [])

    def crashes(self, strategy: str, instance: str | None = None) -> int:
        """How many of these runs raised, hung or lost their process."""
        return sum(run.status != "ok" for run in self.of(strategy, instance))

    def overruns(self, strategy: str, instance: str | None = None) -> int:
        """How many of these runs overran their time limit."""
        return sum(run.overran for run in self.of(strategy, instance))

    def measures(self, runs: Iterable[Record]) -> list[float]:
        """The objective, or with several the hypervolume, of each run that has one."""
        return [value for run in runs if (value := self._measures[id(run)]) is not None]

    def standing(self, instance: str, strategy: str) -> float:
        """The mean value. A run without a value counts as the worst, or failing would pay."""
        return self._standings[instance].get(strategy, inf)

    def winners(self, instance: str) -> set[str]:
        """The strategies with the best standing, if any has a finite one."""
        least = min(self._standings[instance].values())
        return {name for name, value in self._standings[instance].items() if value == least < inf}

    def target(self, instance: str) -> float | None:
        """The best value that any run found, or the published one if that is easier to reach.

        Several objectives have none.
        """
        if instance in self.indicators:
            return None
        runs = self.on(instance)
        best, published = min(objectives(runs), default=None), runs[0].published
        return best if best is None or published is None else max(best, published)

    def _measure(self, instance: str) -> None:
        runs = self.on(instance)
        if not any(map(has_several_objectives, runs)):
            self._measures |= {id(run): min(objectives([run]), default=None) for run in runs}
            return
        fronts = {id(run): front for run in runs if (front := points_of(run)) is not None}
        self.indicators[instance] = indicators = Indicators(fronts.values()) if fronts else None
        self._measures |= dict.fromkeys(map(id, runs))
        if indicators:
            self._measures |= {key: indicators.hypervolume(front) for key, front in fronts.items()}

    def _value(self, run: Record) -> float:
        if (measure := self._measures[id(run)]) is None:
            return inf
        return -measure if run.instance in self.indicators else measure


def reaches(value: float, target: float) -> bool:
    return value <= target or isclose(value, target, rel_tol=ROUNDING)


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


def mean_of(values: Iterable[float | None]) -> float | None:
    """Of those that are not None; None if there is none."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
