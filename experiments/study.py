"""An experiment file, checked in full and expanded into its runs."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

from ..framework import (
    CritnodeError,
    Problem,
    Stop,
    Strategy,
    build,
    resolve,
    solve,
    under,
    unknown,
)
from ..framework.parts.part import Part
from ..framework.parts.slot_defaults import is_undecided
from ..framework.registry import Entry, isolated
from ..framework.solving import check_stop
from ..graphs import Graph
from . import schema
from .ablation import ablations
from .attachments import is_file
from .document import Document, read_document
from .inputs import Inputs
from .instance_table import rows_of
from .instances import Instance, InstanceSweep
from .jobs import Job, Packed, Setup, digest, objects_in
from .sources import Sources
from .spaces import Variant, check_count
from .store import written_by_runs
from .strategy_files import StrategyFiles, parts_in
from .study_copy import read_manifest
from .sweeps import variants

MOST_RUNS = 250_000
# A run is taken to hang once it is this far past its time limit.
_SLACK_FACTOR = 1.5
_SLACK_SECONDS = 10

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Inputs
_Blame: TypeAlias = Callable[[], AbstractContextManager[None]]


@dataclass(frozen=True, eq=False)
class Series:
    """One strategy on one instance: a job for each seed."""

    instance: Instance
    strategy: str
    configuration: dict[str, Any]
    time_limit: float | None
    jobs: list[Job]
    parameters: dict[str, Any]
    stems: tuple[str, str]


@dataclass(frozen=True, eq=False)
class Study:
    name: str
    setup: Setup
    series: list[Series]
    settings: dict[str, Any]


def load_study(source: Source, out: Path | None = None) -> Study:
    """The study in a file, in a mapping with a file's keys, or shipped under that name.

    The output folder `out` tells which of the files that strategies name are written by the runs.
    """
    with planning(source) as planner:
        if out:
            learn_written(planner.inputs, out)
        with planner.document.blamed():
            return planner.study()


@contextmanager
def planning(source: Source) -> Iterator["Planner"]:
    """Inside, the plug-ins are registered. A mistake gets its line from `planner.document`."""
    if isinstance(source, Mapping):
        source = Inputs(Document(dict(source)))
    elif not isinstance(source, Inputs):
        source = Inputs(read_document(_located(Path(source))))
    with isolated():
        with source.document.blamed():
            planner = Planner(source)
        yield planner


def learn_written(inputs: Inputs, out: Path) -> None:
    """Runs that ended well without a file do not read it. If it is there now, they wrote it."""
    if manifest := read_manifest(out):
        new = [
            name for name in manifest.absent if is_file(inputs.path(name)) or is_file(Path(name))
        ]
        inputs.written |= written_by_runs(out, new) if new else set()


def shipped_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("studies/*.yaml"))}


def _located(path: Path) -> Path:
    if path.is_file() or path.stem != str(path):
        return path
    if path.stem not in shipped_studies():
        raise CritnodeError(unknown("file or shipped study", path.stem, shipped_studies()))
    return shipped_studies()[path.stem]


class Planner:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.document, self.sources = inputs, inputs.document, Sources(inputs)
        self.file = schema.checked(self.document.data)
        self.name = self.file.name or Path(self.document.name).stem
        self._files = StrategyFiles(inputs)
        self._published: dict[str, dict[str, float | None]] = {}
        seeds = self.file.seeds
        self.seeds: Sequence[int] = seeds if isinstance(seeds, list) else range(1, seeds + 1)
        self.repeats = len(seeds) if isinstance(seeds, list) else seeds
        if isinstance(seeds, list) and len(set(seeds)) < len(seeds):
            raise CritnodeError("a seed is listed twice, and would count twice", ("seeds",))
        given = self.file.plugins or []
        for position, name in enumerate([given] if isinstance(given, Path) else given):
            with under("plugins", position):
                self.sources.load(name)
        if self.file.tune:  # a rerun may draw a candidate that this tuning never does
            self._files.keep_all(self.file.strategies)

    def study(self) -> Study:
        strategies = self._strategies()
        settings = self.settings(strategies)
        ablation: dict[str, dict[str, str]] = {label: {} for label in self._ablated(strategies)}
        series = []
        for instance, stop in self.instances(len(strategies) * self.repeats):
            for label, (key, variant) in strategies.items():
                with under("strategies", key):
                    series.append(self.series(instance, stop, label, key, variant, self.seeds))
                    for part, less in self._less(instance, variant) if label in ablation else ():
                        name = _claim(f"{label} without {part}", set(strategies))
                        ablation[label][name] = part
                        series.append(self.series(instance, stop, name, name, less, self.seeds))
            if len(series) * self.repeats > MOST_RUNS:
                raise CritnodeError(f"makes more than the limit of {MOST_RUNS:,} runs", ("ablate",))
        for label in (label for label in ablation if not ablation[label]):
            raise CritnodeError(f"{label!r} has no optional part to leave out", ("ablate",))
        names = {one.instance.label: one.instance.problem.objective_names for one in series}
        settings["objectives"] = {label: list(each) for label, each in names.items() if each[1:]}
        settings |= {"ablation": ablation} if ablation else {}
        return Study(self.name, self.sources.setup(self.file.threads), series, settings)

    def _ablated(self, strategies: dict[str, tuple[str, Variant]]) -> list[str]:
        """The labels that `ablate` names. The key of a sweep stands for all of its variants."""
        given = self.file.ablate or []
        named, keys = [given] if isinstance(given, str) else given, [*self.file.strategies]
        for name in (name for name in named if name not in (*keys, *strategies)):
            raise CritnodeError(unknown("label of a strategy", name, keys), ("ablate",))
        return [label for label, (key, _) in strategies.items() if label in named or key in named]

    def _less(self, instance: Instance, variant: Variant) -> list[tuple[str, Variant]]:
        """The strategy without each optional part that it has on this instance."""
        whole = _fitted(self._files.locate(variant.value).spec, instance)
        return [(part, Variant(spec)) for part, spec in ablations(whole, instance.problem).items()]

    def settings(self, strategies: Collection[str]) -> dict[str, Any]:
        """What the report needs to know. `published` fills up as the instances are read."""
        baseline, facts = self.file.baseline, self.file.tabulate or []
        if baseline is not None and baseline not in strategies:
            raise CritnodeError(unknown("label of a strategy", baseline, strategies), ("baseline",))
        return {
            "baseline": baseline,
            "tabulate": [facts] if isinstance(facts, str) else facts,
            "published": self._published,
            **({"rerun": True} if self.inputs.is_rerun else {}),
        }

    def instances(self, runs_of_each: int) -> Iterator[tuple[Instance, Stop]]:
        with under("stop"):
            _stop(self.file.stop or {})
        labels: set[str] = set()
        graphs: dict[str, Graph] = {}
        for position, sweep, blamed in self._instance_sweeps(runs_of_each):
            with under("instances", position), blamed():
                with under("stop"):
                    stop = _stop((self.file.stop or {}) | (sweep.section.stop or {}))
                instances = list(sweep.load(graphs))
                for instance in instances:
                    _claim(instance.label, labels, "; give each a `name`")
                    self._code_of(instance)
                    self._published[instance.label] = instance.references
                    if graph := instance.case.graph:
                        self.inputs.graphs[instance.label] = graph.checksum
            yield from ((instance, stop) for instance in instances)

    def series(
        self, instance: Instance, stop: Stop, label: str, stem: str, variant: Variant,
        seeds: Iterable[int],
    ) -> Series:  # fmt: skip
        located = self._files.locate(variant.value)
        search = _fitted(located.spec, instance)
        if (whole := self._files.with_defaults(located, search)) is not located:
            located, search = whole, _fitted(whole.spec, instance)
        check_stop(search, _stop_of_run(search, stop))
        code = self.sources.checksums(_entries_in(search), objects_in(located.pathless))
        files = sorted({*located.checksums.values(), *self._files.programs(search, located)})
        configuration = {
            "problem": instance.configuration,
            "strategy": located.by_checksum(search.configuration()),
            "stop": stop.rules(),
            "threads": self.file.threads,
            "plugins": sorted({*code, *self._code_of(instance)}),
            **({"check": True} if self.file.check else {}),
            **({"files": files} if files else {}),
        }
        limit = _time_limit(search, stop)
        timeout = self.file.timeout or (limit and limit * _SLACK_FACTOR + _SLACK_SECONDS)
        key, packed = digest([instance.case.key, configuration])[:32], Packed(located.spec)
        jobs = [
            Job(f"{key}-{seed}", packed, seed, stop, timeout, self.file.check, located.files)
            for seed in seeds
        ]
        swept = instance.parameters | variant.columns("strategy")
        return Series(instance, label, configuration, limit, jobs, swept, (instance.stem, stem))

    def _code_of(self, instance: Instance) -> list[str]:
        if isinstance(instance.spec, Problem):
            return self.sources.checksums([], [instance.spec])
        problem, arguments = resolve("problem", instance.spec)
        used = [problem, *_entries_in(list(arguments.values()))]
        return self.sources.checksums(used, objects_in(instance.spec))

    def _strategies(self) -> dict[str, tuple[str, Variant]]:
        """For each label, the key in the file and the strategy."""
        found: dict[str, tuple[str, Variant]] = {}
        labels: set[str] = set()
        for key, spec in self.file.strategies.items():
            with under("strategies", key):
                for variant in variants("strategy", spec):
                    found[_claim(variant.label(key), labels)] = key, variant
                check_count(len(found))
        return found

    def _instance_sweeps(self, runs_of_each: int) -> list[tuple[int, InstanceSweep, _Blame]]:
        """Each with its entry's position, and a context that names its row if it is a table's."""
        sweeps, runs = [], 0
        for position, entry in enumerate(self.file.instances):
            with under("instances", position):
                sections: list[tuple[schema.InstanceSection, _Blame]] = [(entry, nullcontext)]
                if entry.table is not None:
                    sections = [(row, at.blamed) for row, at in rows_of(entry, self.inputs)]
                for section, blamed in sections:
                    with blamed():
                        sweeps.append(
                            (position, sweep := InstanceSweep(section, self.inputs), blamed)
                        )
                    runs += len(sweep) * runs_of_each
                    if runs > MOST_RUNS:
                        reason = f"{runs:,} runs are more than the limit of {MOST_RUNS:,}"
                        raise CritnodeError(reason)
        return sweeps


def _fitted(spec: Any, instance: Instance) -> Part:
    search: Part = build("strategy", spec)
    try:
        search = search.fitted(instance.problem)
        if is_undecided(search):
            _rehearse(instance.problem, spec)
    except CritnodeError as error:
        error.reason += f" (in the instance {instance.label!r})"
        raise
    return search


def _stop(rules: dict[str, Any]) -> Stop:
    """A `share` is of the limits beside it, which an instance may have from the study."""
    known = list(vars(Stop()))
    for name, value in rules.items():
        with under(name):
            if name not in known:
                raise CritnodeError(unknown("stopping rule", name, known))
            Stop(**{name: value})
    if (stop := Stop(**rules)).share is not None:
        if not stop.is_finite:
            raise CritnodeError("is a part of a limit, and the study sets none", ("share",))
        stop = replace(stop.scaled(float(stop.share)), target=stop.target)
    # 1e4 and 10000 are one budget, and so one run.
    return Stop(**{n: v if v is None or v % 1 else int(v) for n, v in stop.rules().items()})


def _stop_of_run(search: Part, stop: Stop) -> Stop:
    """The limits that `solve` will set: the study's, else the strategy's own, else its default."""
    own = search if isinstance(search, Strategy) else Strategy
    return stop.or_else((own.stop or Stop()).or_else(own.default_stop))


def _time_limit(search: Part, stop: Stop) -> float | None:
    """The seconds that `solve` will allow."""
    stops = _stop_of_run(search, stop), search.stop if isinstance(search, Strategy) else None
    return min((s.time_limit for s in stops if s and s.time_limit), default=None)


def _rehearse(problem: Problem, strategy: Any) -> None:
    """Only a call shows whether a slot is meant for another problem, or holds a mistake."""
    try:
        solve(problem, strategy, time_limit=1, max_evaluations=20, seed=0, workers=1)
    except CritnodeError as error:
        if error.path:  # any other fault is the run's to report
            raise


def _entries_in(value: Any) -> Iterator[Entry]:
    return (part.entry for part in parts_in(value))


def _claim(label: str, taken: set[str], advice: str = "") -> str:
    if label in taken:
        raise CritnodeError(f"{label!r} comes twice{advice}")
    taken.add(label)
    return label
