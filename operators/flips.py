"""What the compiled searches by flips share: `flip-anneal`, `flip-descent` and `tabu`.

A kernel sees `Flips`, and may be left and resumed between any two moves. `Flipper` calls it, and
charges its work. One delta counts as one evaluation, unless the state counts its own steps.
"""

from collections.abc import Callable, Iterator
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from ..engine.arrays import Counts, Flags, Reals
from ..engine.methods import offer_methods
from ..engine.pacer import Pacer
from ..engine.rng import Stream, below, new_stream
from ..framework import PluginError, Problem, Run, Score, Solution
from ..framework.compiling.kernels import as_int64, inline
from ..framework.flip_states import flip_state_of
from ..framework.registry.plugins import blamed_on
from ..framework.running import clock
from ..problems import CNP, DeletionProblem
from .flip_adapters import Adapted

_STEPS_IN_A_DELTA = 64  # so that a proposal which needs no delta can be charged a little too
_SECONDS_IN_A_CALL = 0.003  # at least, and at most four times that
_WORK_PER_OFFER = 10  # an offer scores from scratch, so do this many times that work between two
_ROUNDING = 1e-9  # a violation below it is what adding up deltas has left of none
_AMOUNTS = "objective violation spent best_objective best_violation"
_TOTALS = np.dtype([(name, float) for name in _AMOUNTS.split()] + [("ones", np.int64)])


class Flips(NamedTuple):
    """A binary solution, its score, and the best that it has been."""

    state: Any  # it numbers its items from the place `first`
    constraint: Any  # what gives the `violation_delta`: a `DeletionBudget`, or else the state again
    first: int  # 0, but where edges are deleted the graph's own nodes come before the items
    solution: Flags
    cost: Reals
    now: Any  # a record of the running totals
    flippable: Counts  # the items that are not protected; the first `now.ones` of them are set
    place: Counts  # by item: where it is in `flippable`
    best: Flags
    steps: Counts  # the work so far, in its one entry
    steps_per_delta: int
    stream: Stream


class DeletionBudget(NamedTuple):
    """CNP's constraint. It numbers its items as the state does."""

    solution: Flags
    cost: Reals
    now: Any
    most: float

    def violation_delta(self, item: int) -> Any:
        extra = -self.cost[item] if self.solution[item] else self.cost[item]
        return max(self.now.spent + extra - self.most, 0.0) - max(self.now.spent - self.most, 0.0)


offer_methods(DeletionBudget)


@inline
def delta(flips: Flips, item: int) -> float:
    flips.steps[0] += flips.steps_per_delta
    return float(flips.state.delta(as_int64(item - flips.first)))


@inline
def violation_delta(flips: Flips, item: int) -> float:
    return float(flips.constraint.violation_delta(as_int64(item - flips.first)))


@inline
def flip(flips: Flips, item: int, change: float, violation_change: float) -> None:
    """Flip an item whose two deltas are known."""
    now = flips.now
    flips.state.flip(as_int64(item - flips.first))
    sign = -1 if flips.solution[item] else 1
    flips.solution[item] = sign > 0
    now.objective += change
    now.violation = rounded(now.violation + violation_change)
    now.spent += sign * flips.cost[item]
    border, at = now.ones - (sign < 0), flips.place[item]
    other = flips.flippable[border]
    flips.flippable[at], flips.place[other] = other, at
    flips.flippable[border], flips.place[item] = item, border
    now.ones += sign


@inline
def rounded(violation: float) -> float:
    return violation if violation > _ROUNDING else 0.0


@inline
def is_better(objective: float, violation: float, than: float, than_violation: float) -> bool:
    """As scores compare: the violation first. A gain that is mere rounding does not count."""
    if abs(violation - than_violation) > _ROUNDING:
        return violation < than_violation
    return objective < than - 1e-12 * abs(than)


@inline
def keep_if_best(flips: Flips) -> None:
    now = flips.now
    if is_better(now.objective, now.violation, now.best_objective, now.best_violation):
        now.best_objective, now.best_violation = now.objective, now.violation
        for item in range(len(flips.best)):
            flips.best[item] = flips.solution[item]
        flips.steps[0] += len(flips.best) // 64 * (flips.steps_per_delta == 0)


@inline
def any_item(flips: Flips) -> int:
    return as_int64(flips.flippable[below(flips.stream, len(flips.flippable))])


@inline
def any_opposite(flips: Flips, item: int) -> int:
    """A random item whose bit is not that of `item`, or -1."""
    ones = as_int64(flips.now.ones)
    start, count = (ones, len(flips.flippable) - ones) if flips.solution[item] else (0, ones)
    return as_int64(flips.flippable[start + below(flips.stream, count)]) if count else -1


def has_own_state(problem: Problem) -> bool:
    """The engine's state is left out: there a deletion's delta costs nearly a whole scoring."""
    return "state" in problem.capabilities and "sizes" not in problem.capabilities


def has_budget_alone(problem: Problem) -> bool:
    """Whether a budget is the problem's whole constraint."""
    return isinstance(problem, CNP) and type(problem).evaluate is CNP.evaluate


class Flipper:
    """It holds the `flips` of one search from `start`, and offers their best to the run."""

    def __init__(self, run: Run, start: Solution, score: Score | None = None) -> None:
        """Without the `score` of `start`, it spends an evaluation on that."""
        problem, self._run = run.problem, run
        may_flip, cost = np.ones(problem.size, np.bool_), np.zeros(problem.size)
        if isinstance(problem, DeletionProblem):
            may_flip, cost = ~problem.protected, problem.cost
        solution = start & may_flip
        ones = solution.nonzero()[0]
        if score is None or len(ones) < np.count_nonzero(start):
            run.spend(1)
            score = run.offer(solution)
        self.adapted = adapted = Adapted(flip_state_of(problem, solution))
        totals = score.objective, score.violation, cost[ones].sum()
        now = np.array([(*totals, *totals[:2], len(ones))], (np.record, _TOTALS))[0]
        free = np.concatenate([ones, (may_flip ^ solution).nonzero()[0]])
        place = np.zeros(problem.size, np.int64)
        place[free] = np.arange(len(free))
        constraint, first = adapted.form, adapted.first
        if isinstance(problem, CNP) and has_budget_alone(problem):
            constraint = DeletionBudget(
                solution[first:], cost[first:], now, float(problem.limits.budget)
            )
        steps, per_delta = np.zeros(1, np.int64), _STEPS_IN_A_DELTA
        self.pacer = Pacer(run, _STEPS_IN_A_DELTA)
        if isinstance(problem, DeletionProblem) and hasattr(adapted.form, "steps"):
            steps, per_delta = adapted.form.steps, 0
            self.pacer = Pacer(run, problem.graph)
        self.flips = Flips(
            adapted.form, constraint, first, solution, cost, now, free, place, solution.copy(),
            steps, per_delta, new_stream(run.rng),
        )  # fmt: skip
        self._steps_to_score = int(steps[0]) + per_delta * len(free)
        self._offered, self._offered_at = totals[:2], 0

    def advance(self, wanted: int, kernel: Callable[..., Any], *arguments: Any) -> bool:
        """Call `kernel(flips, *arguments, until)` for `wanted` steps. True if it has finished.

        A delta may take any time, so the clock sets the length of each call. The work is charged
        only at the end, and thus no result under `max_evaluations` depends on those lengths.
        Against the clock it returns after one call of the full length, to let the caller cool.
        """
        run, steps, is_finished = self._run, self.flips.steps, not len(self.flips.flippable)
        # The length of a call is kept on the problem, so that the next search starts with it.
        end, length = int(steps[0]) + wanted, vars(run.problem).get("_steps_in_a_call", 1)
        while not is_finished and steps[0] < end and not run.done:
            began, until = clock.now(), min(int(steps[0]) + length, end)
            is_finished = self.call(kernel, *arguments, until)
            seconds = clock.now() - began
            if seconds < _SECONDS_IN_A_CALL:
                length *= 2 if until < end and not is_finished else 1
                continue
            length = max(length // 2, 1) if seconds > 4 * _SECONDS_IN_A_CALL else length
            if run.is_timed:
                break
        vars(run.problem)["_steps_in_a_call"] = length
        self.pacer.charge(int(steps[0]) - self.pacer.steps_taken)
        is_due = steps[0] - self._offered_at >= _WORK_PER_OFFER * self._steps_to_score
        if is_due and not is_finished:
            self.offer_best()
        return bool(is_finished)

    def to_the_end(self, kernel: Callable[..., Any], *arguments: Any) -> Iterator[None]:
        """Advance until the kernel has finished or the run is done, and yield after each slice."""
        while not self._run.done and not self.advance(self.pacer.slice(), kernel, *arguments):
            yield

    def call(self, kernel: Callable[..., Any], *arguments: Any) -> Any:
        """Call `kernel(flips, *arguments)`, and raise what the state raised inside it."""
        with blamed_on(self.adapted.entry):
            output = kernel(self.flips, *arguments)
            for error in self.adapted.errors:
                raise error
        if not isfinite(self.flips.now["objective"]):
            raise PluginError(f"{self.adapted.entry} gave a delta that is no finite number")
        return output

    def offer_best(self) -> None:
        now = self.flips.now
        if (best := (now.best_objective, now.best_violation)) != self._offered:
            self._offered, self._offered_at = best, int(self.flips.steps[0])
            self._run.offer(self.flips.best)
