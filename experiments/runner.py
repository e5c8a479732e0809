"""Do the runs that a study still lacks, and store each as it ends."""

import logging
import os
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import islice
from numbers import Integral
from pathlib import Path
from queue import Empty, SimpleQueue
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias, TypeVar

from ..framework import CritnodeError
from ..framework.running.cores import available_cores, visible_cores
from ..writing.files import write_whole
from .attachments import is_file
from .cluster import on_cluster
from .jobs import Job, Setup
from .processes import Outcome, Submit, on_this_machine
from .provenance import mixtures
from .records import Runs
from .store import Planned, Store, reading, store_path, writing
from .study import Series, Source, Study, learn_written, load_study
from .study_copy import write_copy

_MOST_IN_FLIGHT = 2000  # enough to feed a large cluster, and few enough to cancel at once
_SECONDS_OF_A_WAIT = 0.2  # on Windows, Ctrl-C is heard only between waits
TRACEBACKS = "tracebacks.txt"

OnProgress: TypeAlias = Callable[[int, int], None]
_Item = TypeVar("_Item")
_log = logging.getLogger("critnode")


def run_experiment(
    experiment: Source,
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: OnProgress | None = None,
) -> Runs:
    """Do the runs of an experiment that the folder `out` lacks, and write its `results.csv`.

    `experiment` is a YAML file, a shipped study's name, or a mapping with a file's keys. Runs go to
    `workers` processes, one a core by default, or to the Dask `scheduler` at that address.
    `on_progress(done, total)` counts the runs of this call.

    Returns a list with a record for each of the study's runs, also those that were done before and
    those that failed. Its `to_pandas()` gives a data frame.
    """
    folder = Path(out)
    return run_study(load_study(experiment, folder), folder, workers, scheduler, on_progress)


def run_study(
    study: Study, folder: Path, workers: int | None, scheduler: str | None,
    on_progress: OnProgress | None, only: Container[str] | None = None,
) -> Runs:  # fmt: skip
    """As `run_experiment`, and with `only` just the runs that have these keys."""
    on_progress = on_progress or (lambda done, total: None)
    with opened(folder, study.setup, workers, scheduler) as session:
        session.store.plan(study.name, planned(study.series), study.settings)
        missing = [
            run for run in session.missing(study.series) if only is None or run[1].key in only
        ]
        on_progress(0, len(missing))
        for done in session.do(missing):
            on_progress(done, len(missing))
    return session.runs


class Session:
    """A store that is open for writing, and workers that start when they are first needed."""

    runs: Runs  # all that are planned, once it is closed

    def __init__(self, store: Store, start: Callable[[], Submit]) -> None:
        self.store, self._start, self._settled = store, start, set(store.finished())
        self._submit: Submit | None = None

    def missing(self, series: Iterable[Series]) -> list[tuple[Series, Job]]:
        runs = {job.key: (one, job) for one in series for job in one.jobs}
        return [run for key, run in runs.items() if key not in self._settled]

    def do(self, runs: list[tuple[Series, Job]]) -> Iterator[int]:
        """Yields how many have been stored."""
        done = 0
        if runs:
            self._submit = self._submit or self._start()
            for batch in _batches(runs, self._submit):
                self.store.add(batch)
                self._settled.update(row["key"] for row in batch)
                yield (done := done + len(batch))


@contextmanager
def opened(folder: Path, setup: Setup, workers: Any, scheduler: str | None) -> Iterator[Session]:
    """However it ends, `results.csv` and the tracebacks are written."""
    backend = _backend(replace(setup, inputs=None), workers, scheduler)
    with writing(folder) as store, _copied(folder, setup):
        try:
            with ExitStack() as stack:
                yield (session := Session(store, lambda: stack.enter_context(backend)))
        finally:
            runs = store.records()
            write_whole(folder / "results.csv", runs.table().as_csv())
            _write_tracebacks(store, folder / TRACEBACKS)
    session.runs = runs
    for warning in mixtures(runs):
        _log.warning("%s", warning)


@contextmanager
def _copied(folder: Path, setup: Setup) -> Iterator[None]:
    """The study is copied before its first run, so that a killed one has its copy too."""
    inputs = setup.inputs
    assert inputs
    learn_written(inputs, folder)
    for path in write_copy(folder, setup, inputs):
        _log.warning("%s is too large to be copied to %s; a rerun will ask for it", path, folder)
    known = len(inputs.files), len(inputs.absent), len(inputs.programs)
    try:
        yield
    finally:
        if known != (len(inputs.files), len(inputs.absent), len(inputs.programs)):
            write_copy(folder, setup, inputs)  # a tuning meets some only as it goes
    for path in sorted(inputs.of_strategies):
        if is_file(path) and not inputs.files[path].is_at(path):
            _log.warning(
                "%s changed while the study ran, so the runs that name it will be done again; "
                "if it is they that write it, delete it before the study starts",
                path,
            )


def _write_tracebacks(store: Store, path: Path) -> None:
    blocks = ["\n".join([*runs, text]) for text, runs in store.tracebacks().items()]
    if blocks:
        write_whole(path, "\n".join(blocks))
    else:
        path.unlink(missing_ok=True)


def planned(series: Iterable[Series]) -> list[Planned]:
    return [
        Planned(s.instance.label, s.strategy, s.instance.published, job.key, s.parameters, s.stems)
        for s in series
        for job in s.jobs
    ]


class Forecast(NamedTuple):
    """The runs of a series that are missing, and the seconds of each if they can be told."""

    series: Series
    missing: int
    seconds: float | None


def forecast(study: Study, folder: Path) -> list[Forecast]:
    """What a run would do, going by finished seeds or else by time limits. It writes nothing."""
    finished: dict[str, float] = {}
    if store_path(folder).exists():
        with reading(folder) as store:
            finished = store.finished()
    found = []
    for series in study.series:
        taken = [finished[job.key] for job in series.jobs if job.key in finished]
        seconds = fmean(taken) if taken else series.time_limit
        found.append(Forecast(series, len(series.jobs) - len(taken), seconds))
    return found


def process_count(threads: int, workers: int | None) -> int:
    """As many processes as were asked for, if the cores allow."""
    if workers is not None and (not isinstance(workers, Integral) or workers < 1):
        raise CritnodeError(f"workers should be a whole number from 1, but is {workers!r}")
    if threads > (cores := visible_cores()):
        raise CritnodeError(f"each run wants {threads} threads, and this machine has {cores} cores")
    if workers and workers > cores // threads:
        _log.warning(
            "%d cores have room for %d runs at a time, not %d", cores, cores // threads, workers
        )
    count = min(int(workers or max(available_cores() // threads, 1)), cores // threads)
    if count * threads > available_cores():
        _log.warning(
            "%d threads will share a quota of %d cores", count * threads, available_cores()
        )
    return count


def _backend(
    setup: Setup, workers: int | None, scheduler: str | None
) -> AbstractContextManager[Submit]:
    if scheduler is None:
        return on_this_machine(setup, process_count(setup.threads, workers))
    if workers is not None:
        raise CritnodeError("give workers or a scheduler, not both: a cluster has its own workers")
    return on_cluster(setup, scheduler)


def _batches(runs: list[tuple[Series, Job]], submit: Submit) -> Iterator[list[dict[str, Any]]]:
    """The rows of the runs as they end. Those that end during a write share the next one."""
    ended: SimpleQueue[tuple[Series, Job, Callable[[], Outcome]]] = SimpleQueue()

    def start(series: Series, job: Job) -> None:
        submit(series.instance.case, job, lambda outcome: ended.put((series, job, outcome)))

    waiting, left, room = iter(runs), len(runs), _MOST_IN_FLIGHT
    while left:
        for series, job in islice(waiting, room):
            start(series, job)
        batch = [_next_of(ended), *(ended.get() for _ in range(ended.qsize()))]
        yield [_row(series, job, outcome()) for series, job, outcome in batch]
        room = len(batch)
        left -= room


def _next_of(queue: "SimpleQueue[_Item]") -> _Item:
    while True:
        with suppress(Empty):
            return queue.get(timeout=_SECONDS_OF_A_WAIT)


def _row(series: Series, job: Job, outcome: Outcome) -> dict[str, Any]:
    graph = series.instance.case.graph
    return outcome | {
        "key": job.key,
        "seed": job.seed,
        "status": "failed" if "error" in outcome else "ok",
        "graph_checksum": graph and graph.checksum,
        "configuration": series.configuration,
    }
