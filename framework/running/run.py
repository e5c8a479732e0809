"""A strategy's one view of its budget, its best solutions and its threads."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any, TypeVar

from numpy.random import Generator

from ..errors import PluginError
from ..problem import Problem, scored
from ..score import Member, Score, Solution, as_solution, sketch
from ..stop import Stop
from .archive import Archive
from .budget import Budget
from .credit import Credit
from .monitor import Monitor
from .operator_success import OperatorSuccess
from .threads import on_threads

_Output = TypeVar("_Output")
_DEAR_TO_SCORE = 1_000_000  # decisions; from here, scoring a best twice would overrun a time limit


class BudgetSpent(BaseException):
    """Unwinds a search whose run is done. It is no Exception, so that no handler swallows it."""


class Run:
    """It counts evaluations and keeps the best solutions, whatever engine makes them."""

    def __init__(
        self,
        problem: Problem,
        stop: Stop,
        rng: Generator,
        workers: int,
        monitor: Monitor,
        parent: "Run | None" = None,
        cancelled: threading.Event | None = None,
    ) -> None:
        self.problem, self.stop, self.rng, self.workers = problem, stop, rng, workers
        self._monitor, self._parent = monitor, parent
        self._root_problem: Problem = parent._root_problem if parent else problem
        self._cancelled = cancelled  # only the jobs of `parallel` have one
        self._budget: Budget = Budget(
            stop,
            parent._budget if parent else None,
            is_job=bool(cancelled),
            rate=problem.evaluation_share / (parent or self).problem.evaluation_share,
        )
        if not parent:
            self._budget.favour_count(problem.size)
        self._credit: Credit = Credit(self._budget, monitor, parent._credit if parent else None)
        self._archive = Archive()
        is_alike = parent and parent.problem is problem
        self._successes: OperatorSuccess = (
            parent._successes if parent and is_alike else OperatorSuccess(monitor.lock)
        )

    @property
    def best(self) -> Member | None:
        return self._archive.best

    @property
    def front(self) -> list[Member]:
        return self._archive.front

    @property
    def bound(self) -> float | None:
        return self._archive.bound

    @property
    def seconds(self) -> float:
        return self._budget.seconds

    @property
    def evaluations(self) -> int:
        return self._budget.evaluations

    @property
    def progress(self) -> float:
        """The share of this run's time or evaluations that is spent, from 0 to 1."""
        return self._budget.progress

    @property
    def done(self) -> bool:
        return self.stopped_by is not None

    @property
    def stopped_by(self) -> str | None:
        """The rule that has been met, here or in an enclosing run."""
        if reached := self._goal_reached():
            return reached
        if self._monitor.interrupted or (self._cancelled and self._cancelled.is_set()):
            return "interrupt"
        return self._budget.rule_met or (self._parent.stopped_by if self._parent else None)

    @property
    def is_outermost(self) -> bool:
        """Whether no part is at work in a slot."""
        return not self._credit.is_within_part

    @property
    def stagnation(self) -> int | None:
        """The tightest such rule on this problem, here or in an enclosing run."""
        return min((stop.stagnation for stop in self._stops() if stop.stagnation), default=None)

    @property
    def evaluations_left(self) -> float:
        """How many the budget still affords; under a time limit, at the pace so far."""
        left = self.share(1)
        seconds = left.time_limit if self._budget.is_paced_by_time else None
        by_time = (seconds or inf) * (self.evaluations + 1) / (self.seconds or 1e-9)
        return min(by_time, left.max_evaluations or inf)

    def evaluate(self, solution: Solution) -> Score:
        """Score a solution, for one evaluation. When the run is done, this ends the search."""
        if self._archive.front and self.stopped_by:
            raise BudgetSpent
        self.spend(1)
        return self.offer(solution)

    def offer(self, solution: Solution) -> Score:
        """Score and keep a solution whose evaluations `spend` has already counted."""
        solution = self._encoded(solution)
        known = self._archive.score_of(solution) if len(solution) >= _DEAR_TO_SCORE else None
        score = known or scored(self.problem, solution)
        self._successes.scored(solution, score)
        if self._keep(solution, score) and self.problem is self._root_problem:
            self._monitor.saw(score, self._credit.makers())
        self._credit.settle()
        return score

    def allowance(self, wanted: int) -> int:
        """How many of `wanted` evaluations may still be made."""
        return self._budget.allowance(wanted)

    def spend(self, evaluations: int) -> None:
        """Count evaluations that compiled code made, up to the allowance."""
        evaluations = self.allowance(evaluations)
        self._budget.charge(evaluations)
        share = self.problem.evaluation_share / self._root_problem.evaluation_share
        self._monitor.count(evaluations * share, self._overall_progress)

    def prove(self, bound: float) -> None:
        """Record that no feasible solution is below `bound`."""
        for run in self._keepers():
            run._archive.prove(bound)

    def record(self, **facts: Any) -> None:
        """Add a row to the result's `log`, with the `part` that wrote it and when."""
        monitor, part = self._monitor, self._credit.writer
        with monitor.lock:
            row = {"part": part, "seconds": monitor.seconds, "evaluations": monitor.evaluations}
            monitor.log.add(part, row | facts, is_nested=not self.is_outermost)

    def share(self, fraction: float, at_most: int | None = None) -> Stop:
        """A limit of `fraction` of what is left of this run, and `at_most` evaluations."""
        return self._budget.share(fraction, at_most)

    def child(self, stop: Stop, problem: Problem | None = None) -> "Run":
        """A run inside this one. Its solutions are kept here too, unless its problem is another."""
        return Run(problem or self.problem, stop, self.rng, self.workers, self._monitor, self)

    def handed_to(self, strategy: str) -> "Run":
        """Say that another strategy takes over this whole run, as it does from `auto`."""
        self._credit.owner = strategy
        return self

    def parallel(self, jobs: Sequence[Callable[["Run"], _Output]]) -> list[_Output]:
        """Run jobs on this run's threads, each with its own seed and share of the evaluations.

        Gives the outputs of the jobs that finished, in order. Thread timing changes no result.
        """
        cancelled = threading.Event()
        is_racing = not self._budget.is_counted and self._budget.seconds_left < inf
        jobs = jobs[: self.allowance(len(jobs))]
        children = [self._job_run(len(jobs), cancelled) for _ in jobs]

        def work(job: Callable[[Run], _Output], child: Run) -> list[_Output]:
            outputs = []
            with suppress(BudgetSpent):
                outputs = [] if child.done else [job(child)]
            if is_racing and child._goal_reached():
                cancelled.set()
            return outputs

        tasks = [partial(work, *pair) for pair in zip(jobs, children, strict=True)]
        results = on_threads(tasks, self.workers, cancelled)
        for child in children:
            self._absorb(child)
        return [output for outputs in results for output in outputs]

    def attribute(self, genome: Solution, score: Score) -> None:
        """Say what a genome's solution scored, so that the operators that made it are judged."""
        self._successes.scored(genome, score)

    def reserve(self, seconds: float) -> None:
        """End the search that long before the time limit."""
        self._budget.reserve = seconds

    def _job_run(self, jobs: int, cancelled: threading.Event) -> "Run":
        stop = Stop(
            max_evaluations=self._budget.allowance() // jobs if self._budget.is_counted else None,
            target=max((s.target for s in self._stops() if s.target is not None), default=None),
            stagnation=self.stagnation,
        )
        return Run(self.problem, stop, self.rng.spawn(1)[0], 1, self._monitor, self, cancelled)

    def _absorb(self, job: "Run") -> None:
        self._budget.charge(job.evaluations)
        for member in job.front:
            self._keep(member.solution, member.score)
        if job.bound is not None:
            self.prove(job.bound)

    def _encoded(self, given: Any) -> Solution:
        """Everything that a run keeps has passed here."""
        encoding = self.problem.encoding
        solution: Solution | None = as_solution(given, self.problem.size, encoding.dtype)
        if solution is None or not encoding.contains(solution):
            makers = sorted({f"{kind} {name!r}" for kind, name in self._credit.makers()})
            raise PluginError(
                f"{' or '.join(makers) or f'strategy {self._credit.writer!r}'} gave "
                f"{sketch(given)} that is not {self.problem.size} values in the encoding "
                f"{encoding.entry.name!r}"
            )
        return solution

    def _keep(self, solution: Solution, score: Score) -> bool:
        """Whether it was new to this run's front."""
        if self._archive.covers(score):
            return False
        member = Member(solution.copy(), score)
        for run in self._keepers():
            if run is not self and run._archive.covers(score):
                break
            run._archive.add(member)
            run._budget.note_gain()
        return True

    def _goal_reached(self) -> str | None:
        return self._archive.goal_reached(self.problem.floor, self.stop.target)

    def _overall_progress(self) -> float:
        root = self._root
        return max(root.progress, self._monitor.evaluations / (root.stop.max_evaluations or inf))

    @property
    def _root(self) -> "Run":
        return self._parent._root if self._parent else self

    def _stops(self) -> Iterator[Stop]:
        """The rules on this problem, here and in the enclosing runs."""
        run: Run | None = self
        while run:
            if run.problem is self.problem:
                yield run.stop
            run = run._parent

    def _keepers(self) -> Iterator["Run"]:
        """This run and those around it that have the same problem and the same thread."""
        run: Run | None = self
        while run and run.problem is self.problem:
            yield run
            run = None if run._cancelled else run._parent
