"""An experiment file, checked in full and expanded into its runs."""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, TypeAlias

from ..framework import (
    CritnodeError,
    Problem,
    Stop,
    Strategy,
    build,
    load_plugin,
    resolve,
    solve,
    under,
    unknown,
)
from ..framework.filling import is_undecided
from ..framework.parts import Part
from ..framework.registry import Entry, isolated
from ..graphs import Graph
from . import schema
from .document import Document, read_document
from .instances import Instance, InstanceSweep
from .jobs import Attachment, Job, Setup, digest
from .sweeps import check_count, variants

MOST_RUNS = 250_000
# A run is taken to hang once it is this far past its time limit.
_SLACK_FACTOR = 1.5
_SLACK_SECONDS = 10

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Series:
    """One strategy on one instance: a job for each seed."""

    instance: Instance
    strategy: str
    configuration: dict[str, Any]
    time_limit: float | None
    jobs: list[Job]


@dataclass(frozen=True, eq=False)
class Study:
    name: str
    setup: Setup
    series: list[Series]


def load_study(source: Source) -> Study:
    """The study in a file, in a mapping with a file's keys, or shipped under that name."""
    if isinstance(source, Mapping):
        document = Document(dict(source))
    else:
        document = read_document(_located(Path(source)))
    with document.blamed(), isolated():
        return _Planner(document).study()


def shipped_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("studies/*.yaml"))}


def _located(path: Path) -> Path:
    if path.is_file() or path.stem != str(path):
        return path
    if path.stem not in shipped_studies():
        raise CritnodeError(unknown("file or shipped study", path.stem, shipped_studies()))
    return shipped_studies()[path.stem]


class _Planner:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.file = schema.checked(document.data)
        self.plugins: dict[str, Attachment] = {}  # both by the name of the module
        self.imported: dict[str, Attachment] = {}
        self.graphs: dict[str, Graph] = {}
        seeds = self.file.seeds
        self.seeds: Sequence[int] = seeds if isinstance(seeds, list) else range(1, seeds + 1)
        self.repeats = len(seeds) if isinstance(seeds, list) else seeds
        if isinstance(seeds, list) and len(set(seeds)) < len(seeds):
            raise CritnodeError("a seed is listed twice, and would count twice", ("seeds",))

    def study(self) -> Study:
        self._load_plugins()
        strategies = self._strategies()
        with under("stop"):
            _stop(self.file.stop or {})
        sweeps = self._instance_sweeps(len(strategies) * self.repeats)
        series = []
        labels: set[str] = set()
        for position, sweep in enumerate(sweeps):
            with under("instances", position):
                with under("stop"):
                    stop = _stop((self.file.stop or {}) | (sweep.section.stop or {}))
                instances = list(sweep.load(self.graphs))
                for instance in instances:
                    _claim(instance.label, labels, "; give each a `name`")
            for instance in instances:
                for label, (key, spec) in strategies.items():
                    with under("strategies", key):
                        series.append(self._series(instance, label, spec, stop))
        setup = Setup(tuple(self.plugins.values()), tuple(self.imported), self.file.threads)
        return Study(self.file.name or Path(self.document.name).stem, setup, series)

    def _load_plugins(self) -> None:
        given = self.file.plugins or []
        for position, name in enumerate([given] if isinstance(given, Path) else given):
            with under("plugins", position):
                plugin = Attachment.read(self.document.folder / name)
                self.plugins[load_plugin(plugin.path).__name__] = plugin

    def _strategies(self) -> dict[str, tuple[str, Any]]:
        """For each label, the key in the file and the strategy."""
        found: dict[str, tuple[str, Any]] = {}
        labels: set[str] = set()
        for key, spec in self.file.strategies.items():
            with under("strategies", key):
                for variant in variants("strategy", spec):
                    found[_claim(variant.label(key), labels)] = key, variant.value
                check_count(len(found))
        return found

    def _instance_sweeps(self, runs_of_each: int) -> list[InstanceSweep]:
        sweeps, runs = [], 0
        for position, section in enumerate(self.file.instances):
            with under("instances", position):
                sweeps.append(InstanceSweep(section, self.document.folder))
                runs += len(sweeps[-1]) * runs_of_each
                if runs > MOST_RUNS:
                    raise CritnodeError(f"{runs:,} runs are more than the limit of {MOST_RUNS:,}")
        return sweeps

    def _series(self, instance: Instance, label: str, spec: Any, stop: Stop) -> Series:
        search = build("strategy", spec)
        try:
            search = search.fitted(instance.problem)
            if is_undecided(search):
                _rehearse(instance.problem, spec)
        except CritnodeError as error:
            error.reason += f" (in the instance {instance.label!r})"
            raise
        problem, arguments = resolve("problem", instance.case.problem)
        used = [problem, *_entries_in([*arguments.values(), search])]
        configuration = {
            "problem": instance.configuration,
            "strategy": search.configuration(),
            "stop": asdict(stop),
            "threads": self.file.threads,
            "plugins": sorted({file.checksum for entry in used for file in self._sources(entry)}),
        }
        limit = _time_limit(search, stop)
        timeout = self.file.timeout or (limit and limit * _SLACK_FACTOR + _SLACK_SECONDS)
        key = digest([instance.case.key, configuration])[:32]
        jobs = [Job(f"{key}-{seed}", spec, seed, stop, timeout) for seed in self.seeds]
        return Series(instance, label, configuration, limit, jobs)

    def _sources(self, entry: Entry | None) -> list[Attachment]:
        """The outside code that a part may run. Plug-ins can call each other, so all count."""
        if entry is None or (name := entry.factory.__module__).startswith("critnode."):
            return []
        if name not in self.plugins and name not in self.imported:
            spec = getattr(sys.modules.get(name), "__spec__", None)
            if name == "__main__" or spec is None or not spec.has_location:
                raise CritnodeError(f"workers cannot import {entry}; list its file under `plugins`")
            self.imported[name] = Attachment.read(Path(spec.origin))
        return [*self.plugins.values(), *([self.imported[name]] if name in self.imported else [])]


def _stop(rules: dict[str, Any]) -> Stop:
    known = [rule.name for rule in fields(Stop)]
    for name, value in rules.items():
        with under(name):
            if name not in known:
                raise CritnodeError(unknown("stopping rule", name, known))
            Stop(**{name: value})
    # 1e4 and 10000 are one budget, and so one run.
    return Stop(**{n: v if v is None or v % 1 else int(v) for n, v in rules.items()})


def _time_limit(search: Part, stop: Stop) -> float | None:
    """The seconds that `solve` will allow."""
    own = search.stop if isinstance(search, Strategy) else None
    if not stop.is_finite:
        stop = own or getattr(search, "default_stop", None) or Strategy.default_stop
    return min((s.time_limit for s in (stop, own) if s and s.time_limit), default=None)


def _rehearse(problem: Problem, strategy: Any) -> None:
    """Only a call shows whether a slot is meant for another problem, or holds a mistake."""
    try:
        solve(problem, strategy, time_limit=1, max_evaluations=20, seed=0, workers=1)
    except CritnodeError as error:
        if error.path:  # any other fault is the run's to report
            raise


def _entries_in(value: Any) -> Iterator[Entry]:
    if isinstance(value, Part):
        yield value.entry
        value = list(value.arguments.values())
    for item in value if isinstance(value, list) else ():
        yield from _entries_in(item)


def _claim(label: str, taken: set[str], advice: str = "") -> str:
    if label in taken:
        raise CritnodeError(f"{label!r} comes twice{advice}")
    taken.add(label)
    return label
