"""`solve`: where a problem, a strategy and a budget meet."""

import secrets
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import inf
from numbers import Integral
from typing import Any

from numpy.random import default_rng

from .checks import checking
from .errors import CritnodeError, under
from .operator import Operator
from .parts.part import Part, build
from .problem import Problem, check_shape, problem_entry, scored
from .registry.plugins import blamed_on
from .result import Result
from .runners_up import Top, runners_up_for
from .running import finishing
from .running.archive import Archive
from .running.cores import available_cores
from .running.deadline import due_in, is_overdue
from .running.monitor import Monitor, Progress
from .running.run import BudgetSpent, Run
from .running.signals import deferred_signals
from .score import Member, Score, Solution
from .stop import Stop
from .strategy import Strategy


class Follower(ABC):
    """An `on_progress` callback that needs more than a `Progress`, such as the whole front."""

    @abstractmethod
    def follow(self, run: Run) -> None:
        """Called with the outermost run of each search, before it begins."""

    @abstractmethod
    def __call__(self, progress: Progress) -> None: ...


def solve(
    problem: Problem,
    strategy: Any = "auto",
    *,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    target: float | None = None,
    stagnation: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    start: Any = None,
    on_progress: Callable[[Progress], None] | None = None,
    check: bool = False,
    top: int | None = None,
) -> Result:
    """Search until the first limit is met, or Ctrl-C. With no limit, a heuristic gets 10 s.

    SIGTERM acts as Ctrl-C does if its handler is `signal.default_int_handler`.

    Args:
        problem: What to minimise.
        strategy: A name, a mapping such as `{"name": "ga", "improve": "anneal"}`, or a `Strategy`.
        time_limit: In seconds. Compiling does not count.
        max_evaluations: A limit under which a seed always gives the same result.
        target: Stop at a feasible solution whose objective is at most this.
        stagnation: Stop after this many evaluations with no new best.
        seed: Drawn at random, and reported, if not given.
        workers: The number of threads; by default, all cores.
        start: A known solution; for CNP and CC-CNP, the labels of what is deleted.
        on_progress: It is called with a `Progress`, about ten times a second.
        check: Hold every objective, state and operator to its rules at every call. That is slow.
        top: For CNP, how many of the worst cases to give in the result's `top`, within the limits.

    Returns:
        The best solution that was found, with its facts.
    """
    check_shape(problem)
    posed, problem = problem, problem._stand_in()
    search: Operator = build("strategy", strategy).fitted(problem)
    own = search if isinstance(search, Strategy) else Strategy
    stop = Stop(time_limit, max_evaluations, target, stagnation)
    stop = stop.or_else((own.stop or Stop()).or_else(own.default_stop))
    check_stop(search, stop)
    seed = secrets.randbelow(2**31) if seed is None else _whole("seed", seed, 0)
    workers = available_cores() if workers is None else _whole("workers", workers, 1)
    known = None if start is None else problem.solution_from(start)
    monitor = Monitor(on_progress)
    run = Run(problem, stop, default_rng(seed), workers, monitor).handed_to(search.entry.name)
    runners_up = None if top is None else runners_up_for(run, _whole("top", top, 1))
    if isinstance(on_progress, Follower):
        on_progress.follow(run)
    winding_up = min(finishing.SECONDS_PER_DECISION * problem.size, (stop.time_limit or inf) / 2)
    members = finishing.MEMBERS_OF_A_FRONT if len(problem.objective_names) > 1 else top or 1
    plain = _plain_answer(run, winding_up, 0 if posed is problem else members)
    is_plain = plain is not None and _is_unbeatable(problem, plain.score)

    def seconds_left() -> float:
        is_answered = plain is not None or run.best is not None
        due = min((stop.time_limit or inf) - winding_up, monitor.interrupted_at)
        return due - monitor.seconds if is_answered else inf

    def interrupt() -> None:
        monitor.interrupted_at = min(monitor.interrupted_at, monitor.seconds)

    def search_within(inner: Run) -> str:
        if is_plain or (plain and known is None and is_overdue()):
            return "optimal" if is_plain else "time_limit"
        return _search(search, inner, known)

    with deferred_signals(interrupt), checking(check):
        with due_in(seconds_left):
            if runners_up and plain and is_plain:
                run.offer(plain.solution)
            stopped_by = runners_up.around(search_within) if runners_up else search_within(run)
            front = [_rescored(problem, member) for member in run.front]
        if plain is not None and not (run.best and run.best.score.feasible):
            run.offer(plain.solution)
            front = run.front
        result = _result(run, front, monitor, search, seed, stopped_by)
        if runners_up:
            result = _with_top(result, runners_up.top(result.front[0], posed))
        return result if posed is problem else _scored_by(posed, result)


def check_stop(part: Part, *stops: Stop) -> None:
    """Raise if `part`, or one in its slots, needs a kind of limit that none of `stops` sets.

    Such a part has the method `check_limits`, which is given the names of the limits that are set.
    """
    if isinstance(part, Strategy) and part.stop:
        stops = (*stops, part.stop)
    if check_limits := getattr(part, "check_limits", None):
        check_limits({name for stop in stops for name, limit in vars(stop).items() if limit})
    for name, value in part.arguments.items():
        slot = part.entry.parameters[name].slot
        if name in part._defaulted and slot and slot.is_built_in:
            continue  # none of our defaults needs a limit, and those of `auto` are many
        for place, held in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(held, Part):
                with under(name, *(() if place is None else (place,))):
                    check_stop(held, *stops)


def _search(search: Operator, run: Run, start: Solution | None) -> str:
    """Returns why it ended."""
    if isinstance(search, Strategy) and search.stop:
        run = run.child(search.stop)
    with suppress(BudgetSpent), blamed_on(search.entry):
        if isinstance(search, Strategy):
            search.apply(run, start)
        else:
            _take_step(search, run, start)
    return run.stopped_by or "finished"


def _take_step(step: Operator, run: Run, start: Solution | None) -> None:
    if start is not None:
        run.offer(start)
    if step.entry.kind == "construct":
        run.spend(1)
        run.offer(step(run))
    else:
        start = run.problem.encoding.sample(run.problem, run.rng) if start is None else start
        run.offer(step(run, start))


def _result(
    run: Run, members: list[Member], monitor: Monitor, search: Operator, seed: int, stopped_by: str
) -> Result:
    problem = run.problem
    front = sorted(members, key=lambda member: member.score)
    if not front:
        raise CritnodeError(f"{search.entry} was stopped before it had a solution")
    best = front[0]
    at_floor = not best.score.others and best.score.objective <= problem.floor
    return Result(
        objective=best.score.objective,
        violation=best.score.violation,
        bound=best.score.objective if at_floor and best.score.feasible else run.bound,
        seconds=monitor.seconds,
        evaluations=run.evaluations,
        seed=seed,
        strategy=search.entry.name,
        stopped_by=stopped_by,
        problem=problem,
        solution=best.solution,
        front=tuple(front),
        configuration=search.configuration(),
        trace=tuple(monitor.trace),
        operators=tuple(monitor.operators[key] for key in sorted(monitor.operators)),
        log=monitor.log.rows(),
        explanation=monitor.explanation
        or (search.explanation(problem) if isinstance(search, Strategy) else None),
    )


def _with_top(result: Result, top: Top) -> Result:
    """The first case becomes the answer. Its objective differs by rounding at most."""
    objective = top.best.score.objective
    return replace(
        result,
        objective=objective,
        bound=objective if result.optimal else result.bound,
        solution=top.best.solution,
        front=(top.best,),
        _top=top,
    )


def _scored_by(problem: Problem, result: Result) -> Result:
    """The result of a search on the problem's stand-in, with the problem's own scores."""
    archive = Archive()
    for member in result.front:
        if not archive.covers(score := scored(problem, member.solution)):
            archive.add(Member(member.solution, score))
    front = tuple(sorted(archive.front, key=lambda member: member.score))
    objective, solution = front[0].score.objective, front[0].solution
    return replace(result, problem=problem, objective=objective, solution=solution, front=front)


def _plain_answer(run: Run, winding_up: float, further: int) -> Member | None:
    """Its scoring shows how much time the search's last solution will need, and `further` ones."""
    with blamed_on(problem_entry(run.problem)):
        plain = run.problem.plain_answer()
    if plain is None:
        return None
    began = run.seconds
    score = scored(run.problem, plain)
    scoring, most = run.seconds - began, finishing.MOST_FOR_RESCORING * (run.stop.time_limit or inf)
    needed = winding_up + finishing.SCORINGS_FOR_RESULT * scoring + min(further * scoring, most)
    run.reserve(finishing.seconds_to_reserve(needed, finishing.RESULT_OVERRUN))
    return Member(plain, score)


def _rescored(problem: Problem, member: Member) -> Member:
    """Its score is from scratch already, so a second look is left out where time is short."""
    with suppress(BudgetSpent):
        if not is_overdue():
            return Member(member.solution, scored(problem, member.solution))
    return member


def _is_unbeatable(problem: Problem, score: Score) -> bool:
    return score.feasible and not score.others and score.objective <= problem.floor


def _whole(name: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise CritnodeError(f"{name} should be a whole number from {least}, but is {value!r}")
    return int(value)
