"""`Run`: a strategy's access to its search budget, its best solutions and its threads."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from time import perf_counter
from typing import Any, TypeVar

from numpy.random import Generator

from ..errors import PluginError
from ..problem import Problem, scored
from ..score import Member, Score, Solution, as_solution, sketch
from ..stop import Stop
from .allowance import Allowance
from .archive import Archive
from .budget import Budget
from .credit import Credit
from .monitor import Monitor
from .operator_success import OperatorSuccess
from .scope import Memories, Scope
from .threads import on_threads

_Output = TypeVar("_Output")
# From this many decisions, scoring the incumbent again could overrun a time limit, so it is spared.
_DEAR_TO_SCORE = 1_000_000


class BudgetSpent(BaseException):
    """Ends a search whose run is done. It is a BaseException, so `except Exception` lets it by."""


class Run(Allowance):
    """One search in progress. It scores solutions, counts evaluations and keeps the best.

    A strategy is handed one, and so is an operator that has the parameter `run`. Do not construct
    it: `solve` makes the outermost run, and `child` and `parallel` make those inside.

    - `problem`: the problem to solve.
    - `rng`: the numpy generator to draw from, so that the search follows the seed.
    - `workers`: the number of threads that `parallel` uses.
    """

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
        self._monitor = monitor
        self._parent: Run | None = parent
        self._root_problem: Problem = parent._root_problem if parent else problem
        self._cancel_event = cancelled  # only the jobs of `parallel` have one
        self._budget: Budget = Budget(
            stop,
            parent._budget if parent else None,
            is_job=bool(cancelled),
            rate=problem.evaluation_share / (parent or self).problem.evaluation_share,
        )
        if not parent:
            self._budget.pace_by_evaluations_at_first(problem.size)
        self._credit: Credit = Credit(self._budget, monitor, parent._credit if parent else None)
        self._archive = Archive()
        is_alike = parent and parent.problem is problem
        self._successes: OperatorSuccess = (
            parent._successes if parent and is_alike else OperatorSuccess(monitor.lock)
        )
        # Other good solutions that an earlier stage has found, for a search to borrow from.
        self.leads: list[Solution] = parent.leads if parent and is_alike else []
        self.memories: Memories = parent.memories if parent and is_alike else Memories()
        self._handed: list[Member] | None = None  # the population for a strategy that begins here
        self._scope: Scope = parent._scope if parent else Scope(stop, problem.evaluation_share, [])
        if not is_alike:
            self._scope = replace(self._scope, population=[])

    @property
    def memory(self) -> dict[Any, Any]:
        """A dictionary of the running part's own, which lasts from call to call within a search.

        Another problem has another. With several workers, so has each place in a batch of jobs.
        """
        return self.memories.of(self._credit.innermost)

    @property
    def population(self) -> list[Member]:
        """The `Member`s that the running strategy goes on from, and hands on when it ends.

        It starts empty, unless the caller gave one. Keep it up to date, as a search may end at any
        `evaluate`. Members are shared, so replace them and leave their solutions as they are.
        """
        return self._scope.population

    @population.setter
    def population(self, members: Iterable[Member]) -> None:
        self._scope.population[:] = members

    @property
    def best(self) -> Member | None:
        """The incumbent, as a `Member` with `solution` and `score`; None until one is scored.

        It is infeasible if no feasible solution has been seen. Copy its solution before changing
        it.
        """
        return self._archive.best

    @property
    def front(self) -> list[Member]:
        """The undominated `Member`s so far. With one objective, that is only the best."""
        return self._archive.front

    @property
    def bound(self) -> float | None:
        """The highest lower bound that was given to `prove`, or None."""
        return self._archive.bound

    @property
    def done(self) -> bool:
        """Whether the search should end, because a rule is met here or in an enclosing run."""
        return self.stopped_by is not None

    @property
    def stopped_by(self) -> str | None:
        """The rule that is met, here or in an enclosing run, or None.

        It is "optimal", "target", "interrupt", "max_evaluations", "stagnation" or "time_limit".
        """
        own = self._goal_reached() or self._own_limit_met()
        return own or (self._parent.stopped_by if self._parent else None)

    @property
    def is_outermost(self) -> bool:
        """Whether the caller is the top-level strategy, and not a part in a slot."""
        return not self._credit.is_within_part

    def evaluate(self, solution: Solution) -> Score:
        """Return the `Score` of `solution`, count one evaluation, and keep a copy if it is best.

        If the run is done and has a solution, this does not return: it ends the calling search,
        whose result is the best so far. The outcome of a long step that overran the time limit
        is scored first. An array that is not in the problem's encoding raises PluginError.
        """
        if self._archive.front and (rule := self.stopped_by):
            if rule == "time_limit" and self._monitor.is_long_since_scoring:
                self.spend(1)
                self.offer(solution)
            raise BudgetSpent
        self.spend(1)
        return self.offer(solution)

    def offer(self, solution: Solution) -> Score:
        """Return the `Score` of `solution`, and keep a copy if it is best, at no charge.

        Use it for a solution whose work `spend` has counted. It does not end the search when
        the run is done. Only a long scoring that is given up after the time limit does.
        """
        solution = self._encoded(solution)
        known = self._archive.score_of(solution) if len(solution) >= _DEAR_TO_SCORE else None
        score = known or scored(self.problem, solution)
        self._successes.scored(solution, score)
        if (member := self._keep(solution, score)) and self.problem is self._root_problem:
            self._monitor.saw(member, self._credit.makers())
        if self._monitor.on_scored and self.problem is self._root_problem:
            self._monitor.on_scored(solution, score)
        self._credit.settle()
        self._monitor.scored_at = perf_counter()
        return score

    def spend(self, evaluations: int) -> None:
        """Count `evaluations` that your own code made, such as a compiled search.

        No more than the `allowance` is counted. It never ends the search, so check `done`.
        """
        evaluations = self.allowance(evaluations)
        self._budget.charge(evaluations)
        share = self.problem.evaluation_share / self._root_problem.evaluation_share
        self._monitor.count(evaluations * share, self._overall_progress)

    def prove(self, bound: float) -> None:
        """Record that no feasible solution has an objective below `bound`.

        The highest bound is kept, and the run ends as "optimal" once its best solution meets it.
        """
        for run in self._keepers():
            run._archive.prove(bound)

    def record(self, **facts: Any) -> None:
        """Add a row with these `facts` to the result's `log`.

        The row also gets `part`, the name of the innermost running part, and the `seconds` and
        `evaluations` of the whole search, unless the facts use those names.
        """
        monitor, part = self._monitor, self._credit.writer
        with monitor.lock:
            row = {"part": part, "seconds": monitor.seconds, "evaluations": monitor.evaluations}
            monitor.log.add(part, row | facts, is_nested=not self.is_outermost)

    def child(self, stop: Stop, problem: Problem | None = None) -> "Run":
        """Return a run inside this one, which ends at `stop` or when this one does.

        Its evaluations are charged here too. It starts with no solution, and those that it finds
        are also kept here, unless it is given another `problem` to solve.

        Once the child is done, its `evaluate` ends the search that calls it, and that is the whole
        of yours. To go on afterwards, test `child.done` first, or hand the child to a slot.
        """
        problem = problem or self.problem
        stop = self._scope.resolved(stop, problem.evaluation_share)
        return Run(problem, stop, self.rng, self.workers, self._monitor, self)

    def handed_to(self, strategy: str) -> "Run":
        """Name the `strategy` that takes over this whole run, for the log. Returns the run."""
        self._credit.owner = strategy
        return self

    def parallel(self, jobs: Sequence[Callable[["Run"], _Output]]) -> list[_Output]:
        """Call each of `jobs` as `job(run)` on the threads, and return their outputs in order.

        Each gets a run of its own, with its own generator and an equal share of the evaluations.
        Their solutions are kept here once all have ended. A job that `evaluate` ends, or that
        cannot start within the limits, has no output. Under a limit on evaluations, thread timing
        changes no result.
        """
        cancelled = threading.Event()
        is_racing = not self._budget.is_counted and self._budget.seconds_left < inf
        jobs = jobs[: self.allowance(len(jobs))]
        children = [self._job_run(place, len(jobs), cancelled) for place in range(len(jobs))]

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
        """Report the `score` of the solution that `genome` decodes to.

        The operators that made the genome are then judged by it, in their `successes`.
        """
        self._successes.scored(genome, score)

    def _begin_strategy(self) -> None:
        granted = replace(self.share(1), stagnation=self.stagnation)
        population = [] if self._handed is None else self._handed
        self._scope = Scope(granted, self.problem.evaluation_share, population)

    def _job_run(self, place: int, jobs: int, cancelled: threading.Event) -> "Run":
        stop = Stop(
            max_evaluations=self._budget.allowance() // jobs if self._budget.is_counted else None,
            target=max((s.target for s in self._stops() if s.target is not None), default=None),
            stagnation=self.stagnation,
        )
        job = Run(self.problem, stop, self.rng.spawn(1)[0], 1, self._monitor, self, cancelled)
        if self.workers > 1:  # a memory that threads share would follow their timing
            job.memories = self.memories.of_job(place)
        return job

    def _absorb(self, job: "Run") -> None:
        """Take over the evaluations, the solutions and the bound of a job that has ended."""
        self._budget.charge(job.evaluations)
        for member in job.front:
            self._keep(member.solution, member.score)
        if job.bound is not None:
            self.prove(job.bound)

    def _encoded(self, given: Any) -> Solution:
        """`given` as an array in the problem's encoding, or a PluginError that names its maker."""
        encoding = self.problem.encoding
        solution: Solution | None = as_solution(given, self.problem.size, encoding.dtype)
        if solution is None or not encoding.contains(solution):
            makers = sorted({f"{kind} {name!r}" for kind, name, _ in self._credit.makers()})
            raise PluginError(
                f"{' or '.join(makers) or f'strategy {self._credit.writer!r}'} gave "
                f"{sketch(given)} that is not {self.problem.size} values in the encoding "
                f"{encoding.entry.name!r}"
            )
        return solution

    def _keep(self, solution: Solution, score: Score) -> Member | None:
        """Add a solution to the fronts that it improves. Returns it if this run's is one."""
        if self._archive.covers(score):
            return None
        member = Member(solution.copy(), score)
        for run in self._keepers():
            if run is not self and run._archive.covers(score):
                break
            run._archive.add(member)
            run._budget.note_gain()
        return member

    def _limit_met(self) -> str | None:
        """As `stopped_by`, but for work that goes on after the optimum or the target is reached."""
        return self._own_limit_met() or (self._parent._limit_met() if self._parent else None)

    def _own_limit_met(self) -> str | None:
        if self._monitor.interrupted or (self._cancel_event and self._cancel_event.is_set()):
            return "interrupt"
        return self._budget.rule_met

    def _goal_reached(self) -> str | None:
        return self._archive.goal_reached(self.problem.floor, self.stop.target)

    def _overall_progress(self) -> float:
        root = self._root
        return max(root.progress, self._monitor.evaluations / (root.stop.max_evaluations or inf))

    @property
    def _root(self) -> "Run":
        return self._parent._root if self._parent else self

    def _keepers(self) -> Iterator["Run"]:
        """This run and those around it that have the same problem and the same thread."""
        run: Run | None = self
        while run and run.problem is self.problem:
            yield run
            is_job = run._cancel_event is not None
            run = None if is_job else run._parent
