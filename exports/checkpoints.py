"""Saved files that follow a search, so that its best survives a kill -9."""

import logging
import os
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..framework import CritnodeError, Member, Problem, Progress, Result, Run
from ..framework.running import clock
from ..framework.running.run import BudgetSpent
from ..framework.solving import Follower
from ..problems import DeletionProblem, Dismantling, TradeOff
from ..strategies.front import Front, Point
from . import formats

_LEAST_WAIT = 2.0  # seconds before a file's first writing, and between two
_WAIT_OVER_COST = 30  # so each file takes at most about 3% of the time
# The cost of a first writing, in seconds for each node and edge; later ones are timed.
_SECONDS_PER_ELEMENT = {".csv": 3e-6, ".graphml": 3e-5, ".geojson": 2e-5}


@dataclass
class _File:
    path: Path
    cost: float | None = None  # the seconds that its last writing took
    written_at: float = 0.0  # on the search's clock
    holds: tuple[Member, ...] = ()
    has_failed: bool = False


class Checkpoints(Follower):
    """An `on_progress` callback that writes the best so far to `files`, and then calls `also`.

    A file is replaced at one stroke, and only if the best has changed. One that cannot be replaced
    so, such as a pipe, is left for the end.
    """

    def __init__(self, files: Iterable[Path], also: Callable[[Progress], None] | None) -> None:
        self._files = [_File(path) for path in files if _is_replaceable(path)]
        self._also = also
        self._run: Run | None = None
        self._progress = Progress(0, 0, 0, None)
        self._is_over = False

    def follow(self, run: Run) -> None:
        if self._run is None:
            self._run = run
        elif not self._is_over:
            # The command goes on to the strategies to compare with. Their answers are not saved,
            # and the saving of its own is not on their clock.
            self._is_over = True
            clock.pause()
            try:
                self.refresh_all()
            finally:
                clock.resume()

    def __call__(self, progress: Progress) -> None:
        if self._also:
            self._also(progress)
        if self._is_over:
            return
        self._progress = progress
        for file in self._files:
            if self._is_due(file, progress):
                self._refresh(file)

    def refresh_all(self) -> None:
        """Write the best so far now, whatever that costs."""
        for file in self._files:
            self._refresh(file)

    def _is_due(self, file: _File, now: Progress) -> bool:
        if now.seconds - file.written_at < _LEAST_WAIT:
            return False
        cost = self._first_cost(file) if file.cost is None else file.cost
        would_overrun = cost * now.fraction > now.seconds * (1 - now.fraction)
        return now.seconds - file.written_at >= _WAIT_OVER_COST * cost and not would_overrun

    def _first_cost(self, file: _File) -> float:
        assert self._run
        problem, now = self._run.problem, self._progress
        sets = problem.widest if isinstance(problem, TradeOff) else problem
        assert isinstance(sets, DeletionProblem | Dismantling)
        elements = sets.graph.node_count + sets.graph.edge_count
        cost = elements * _SECONDS_PER_ELEMENT[file.path.suffix.lower()]
        if isinstance(problem, DeletionProblem) and "sizes" not in problem.capabilities:
            # The marginal effect of each deleted node may take an evaluation.
            deleted = np.count_nonzero(now.best.solution) if now.best else 0
            cost += int(deleted) * now.seconds / max(now.evaluations, 1)
        return cost

    def _refresh(self, file: _File) -> None:
        if not self._run or not (members := self._members(self._run)):
            return
        if [member.score for member in members] == [member.score for member in file.holds]:
            return
        began = time.perf_counter()
        try:
            formats.write(_found(self._run.problem, members), file.path)
            file.holds = members
        except BudgetSpent:  # the search is overdue, so the last writing comes next
            return
        except (OSError, CritnodeError) as error:  # which must not cost the search
            if not file.has_failed:
                logging.getLogger("critnode").warning("cannot save the best so far: %s", error)
            file.has_failed = True
        file.cost = time.perf_counter() - began
        file.written_at = self._progress.seconds + file.cost

    def _members(self, run: Run) -> tuple[Member, ...]:
        """The front so far, from the best; with one objective, only that."""
        members = [member for member in run.front if member.score.feasible]
        if isinstance(run.problem, TradeOff):
            return tuple(sorted(members, key=lambda member: member.score))
        # A run learns what its parallel jobs have found only when they end.
        members += [self._progress.best] if self._progress.best else []
        return tuple(sorted(members, key=lambda member: member.score)[:1])


def _found(problem: Problem, members: tuple[Member, ...]) -> Result | Front:
    """What the search would give if it ended now, as far as a file shows it."""
    best = members[0]
    result = Result(
        objective=best.score.objective,
        violation=0,
        bound=None,
        seconds=0,
        evaluations=0,
        seed=0,
        strategy="",
        stopped_by="",
        problem=problem,
        solution=best.solution,
        front=members,
        configuration={},
        trace=(),
        operators=(),
        log=(),
    )
    if not isinstance(problem, TradeOff):
        return result
    points = (
        Point(
            member.score.others[0],
            member.score.objective,
            problem.widest.labels_of(member.solution),
        )
        for member in reversed(members)
    )
    return Front(tuple(points), result)


def _is_replaceable(path: Path) -> bool:
    """Whether `write_whole` puts a new file in its place, and does not write into it."""
    target = path.resolve()
    if not target.exists():
        return True
    return target.is_file() and target.stat().st_nlink == 1 and os.access(target.parent, os.W_OK)
