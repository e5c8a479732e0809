"""What all the nested and parallel searches of one run share."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import inf
from time import perf_counter
from typing import NamedTuple

from ..errors import PluginError
from ..registry.plugins import explain
from ..score import Member, Score, Solution
from . import clock
from .log import Log

_SECONDS_BETWEEN_REPORTS = 0.1
# A solution that comes after the time limit is still scored if it took this long to make.
_LONG_STEP_SECONDS = 0.1

Identity = tuple[str, str, str]  # a part's kind, name and settings


class TracePoint(NamedTuple):
    """A new best feasible objective, and when it was found."""

    seconds: float
    evaluations: int
    objective: float


class _Figures(NamedTuple):
    fraction: float
    seconds: float
    evaluations: int
    objective: float | None


class Progress(_Figures):
    """What the `on_progress` callback of a search is given, at most ten times a second.

    - `fraction`: the share of the time or the evaluations that is spent, from 0 to 1.
    - `seconds`, `evaluations`: what the whole search has spent so far.
    - `objective`: that of the best feasible solution so far, or None if there is none yet.
    - `best`: that solution as a `Member`, or None. Copy it before changing it.
    """

    best: Member | None = None  # outside the tuple, which programs unpack into four names


@dataclass
class OperatorStatistics:
    """What one operator or strategy did in a run.

    `seconds` includes the parts nested in it. `improvements` counts the new bests that were found
    while it ran, or at the next evaluation. `successes` counts the calls whose output beat their
    input, and is None until one has been compared. `settings` has the parameters that differ from
    their defaults, as in "most=4"; each setting of a part is counted apart.
    """

    kind: str
    name: str
    calls: int = 0
    seconds: float = 0.0
    improvements: int = 0
    successes: int | None = None
    settings: str = ""


class Monitor:
    """Collects the trace, the statistics and the log from all threads, and reports progress.

    Searches read only its interrupt, so thread timing changes no result.
    """

    def __init__(self, on_progress: Callable[[Progress], None] | None = None) -> None:
        self.started = clock.now()
        self.interrupted_at = inf  # the seconds at which Ctrl-C was pressed
        self.scored_at = perf_counter()  # when any thread last scored a solution
        self._evaluations = 0.0
        self.trace: list[TracePoint] = []
        self.best: Member | None = None  # the solution at the end of the trace
        self.operators: dict[Identity, OperatorStatistics] = {}
        self.on_scored: Callable[[Solution, Score], None] | None = None  # called from any thread
        self.explanation: str | None = None  # where the run went otherwise than its strategy says
        self.log = Log()
        self.lock = threading.Lock()
        self._on_progress = on_progress
        self._reported = -_SECONDS_BETWEEN_REPORTS
        self._reporting = threading.Lock()

    @property
    def seconds(self) -> float:
        return clock.now() - self.started

    @property
    def interrupted(self) -> bool:
        return self.interrupted_at < inf

    @property
    def is_long_since_scoring(self) -> bool:
        return perf_counter() - self.scored_at > _LONG_STEP_SECONDS

    @property
    def evaluations(self) -> int:
        return int(self._evaluations)

    def statistics(self, part: Identity) -> OperatorStatistics:
        kind, name, settings = part
        return self.operators.setdefault(part, OperatorStatistics(kind, name, settings=settings))

    def saw(self, member: Member, makers: Iterable[Identity]) -> None:
        """If `member` is a new feasible best, add it to the trace and credit its `makers`."""
        with self.lock:
            score = member.score
            if score.feasible and (not self.trace or score.objective < self.trace[-1].objective):
                self.best = member
                self.trace.append(TracePoint(self.seconds, self.evaluations, score.objective))
                for maker in set(makers):
                    self.statistics(maker).improvements += 1

    def count(self, evaluations: float, fraction: Callable[[], float]) -> None:
        """Add to the evaluations, and call `on_progress` if that is due."""
        with self.lock:
            self._evaluations += evaluations
        # A slow callback, such as one that saves the best, holds up only the thread that calls it.
        if self._on_progress and self._reporting.acquire(blocking=False):
            try:
                self._report(self._on_progress, fraction)
            finally:
                self._reporting.release()

    def _report(self, callback: Callable[[Progress], None], fraction: Callable[[], float]) -> None:
        seconds, best = self.seconds, self.best
        if seconds - self._reported < _SECONDS_BETWEEN_REPORTS:
            return
        self._reported, objective = seconds, best.score.objective if best else None
        progress = Progress(fraction(), seconds, self.evaluations, objective)
        progress.best = best
        try:
            callback(progress)
        except Exception as error:  # else the part that was running would get the blame
            file = getattr(getattr(callback, "__code__", None), "co_filename", "")
            raise PluginError(f"on_progress raised {explain(error, file)}") from error
