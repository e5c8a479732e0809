"""The rounds of the search for the objectives of distance."""

from contextlib import suppress
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Flags
from ...framework import (
    CritnodeError,
    Operator,
    Positive,
    Problem,
    Run,
    Solution,
    Stop,
    Strategy,
    register,
    slot,
)
from ...framework.running import finishing
from ...framework.running.run import BudgetSpent
from ...operators.subproblem import solve_subproblem
from ...problems import CNP
from ...problems.objectives.distances import DistanceObjective
from ..proxies import _proxy
from .branching import branch_and_bound, is_small
from .chain import Chain

# Shares of what is left of the run. A proxy's evaluations are cheap, so it needs fewer of those.
_FIRST_SHARE, _PROXY_TIME_SHARE, _PROXY_COUNT_SHARE, _BRANCHING_SHARE = 0.12, 0.08, 0.01, 0.25
_BRANCHING_EVALUATIONS = 20_000  # at most
_LONGEST_ROUND = 0.25  # of the whole
_CONSTRUCTION_SHARE = 0.25  # of a round
_MOVES_FOR_AN_ITEM = 60  # in a round, if its share allows
_LATE = 0.65  # the progress from which every round goes on from the best, with a larger sample
_SEARCHES_FOR_A_ROOT, _LATE_SEARCHES_FOR_A_ROOT = 400, 150  # a round's work over its coverage
_LEAST_COVERAGE = 24
_NOISE = 0.4  # on the gains of a restart
_LEAST_MOVES_TO_RESTART = 20  # for each item; with fewer, a restart would not catch up
_SCORINGS_TO_FINISH = 2.5  # for the last round's answer, and for the effect of each deletion
_MOST_CHAINS = 8  # as each keeps a table
_ENDLESS_STEPS = 1e9  # what is planned for where neither time nor evaluations are limited


class _Round(NamedTuple):
    """What one chain is to do."""

    start: Flags
    noise: float
    coverage: float
    heat: float


@register("strategy", problems=CNP, encoding="binary")
class PathAnneal(Strategy):
    """For pairs-within, efficiency and trips: anneal by swaps that repair the shortest paths.

    It starts from a greedy answer, and from that of `using` for pairs. Each chain cools from
    `temperature` times the worth of a typical deletion, on as large a sample of the origins as the
    limits allow. With a budget of a few items, branch and bound may prove the answer optimal.
    """

    temperature: Positive = 0.15
    using: Operator | None = slot("strategy", "by-shape", "auto", None)

    def check(self, problem: Problem) -> None:
        _objective_of(problem, self)

    def problem_in(self, slot: str, problem: Problem) -> Problem:
        _objective_of(problem, self)
        return _proxy(problem, "pairs")

    def search(self, run: Run, start: Solution | None) -> None:
        problem, objective = run.problem, _objective_of(run.problem, self)
        assert isinstance(problem, CNP)
        first, none = problem.items.first, np.zeros(problem.size, np.bool_)
        if not run.best or not run.best.score.feasible:
            run.evaluate(start := none)
        if not problem.affordable.any():
            run.prove(run.offer(none).objective)
            return
        rounds = _Rounds(run, objective, self.temperature)
        leads = [rounds.first_answer((none if start is None else start)[first:])]
        if run.best and not run.done and is_small(problem, objective):
            with suppress(BudgetSpent):
                limit = run.share(_BRANCHING_SHARE, _BRANCHING_EVALUATIONS)
                branch_and_bound(run.child(limit), objective, run.best.score.objective)
        if self.using and objective.proxies and not run.done:
            share = _PROXY_COUNT_SHARE if run.share(1).max_evaluations else _PROXY_TIME_SHARE
            if found := solve_subproblem(run, self.using, _proxy(problem, "pairs"), share).best:
                run.evaluate(found.solution)
                leads.append(found.solution[first:])
        rounds.go_on(leads)


class _Rounds:
    """It plans each chain by the steps that are left, and scores what the chains find."""

    def __init__(self, run: Run, objective: DistanceObjective, temperature: float) -> None:
        assert isinstance(run.problem, CNP)
        self._run, self._objective, self._temperature = run, objective, temperature
        self._first = run.problem.items.first
        self._pace = objective.pace  # steps a second

    def first_answer(self, start: Flags) -> Flags:
        run = self._run
        if run.is_timed:
            seconds = _SCORINGS_TO_FINISH * self._objective.steps / self._pace
            run._root.reserve(finishing.seconds_to_reserve(seconds, finishing.RESULT_OVERRUN))
        chain = Chain(run, self._objective, start)
        with suppress(BudgetSpent):
            chain.construct(self._steps_in(run.share(_FIRST_SHARE)), noise=0)
        self._offer(run, chain.best)
        return chain.best

    def go_on(self, leads: list[Flags]) -> None:
        run = self._run.child(self._run.share(1))
        chains = min(run.workers, _MOST_CHAINS)
        while not run.done and self._run.best:
            best, progress = self._run.best.solution[self._first :], run.progress
            share = _LONGEST_ROUND / max(1 - progress, _LONGEST_ROUND)
            limit = run.share(1 if share > 0.7 else share)
            steps = self._steps_in(limit, chains)
            rounds = [self._plan(best, leads, steps, progress >= _LATE) for _ in range(chains)]
            run.child(limit).parallel([partial(self._chain, each, steps) for each in rounds])

    def _plan(self, best: Flags, leads: list[Flags], steps: float, is_late: bool) -> _Round:
        """Each lead is followed up once, and after that the best or a new greedy answer."""
        searches, rng = steps / self._objective.steps_per_root, self._run.rng
        coverage = searches / (_LATE_SEARCHES_FOR_A_ROOT if is_late else _SEARCHES_FOR_A_ROOT)
        coverage, heat = max(coverage, _LEAST_COVERAGE), self._temperature
        if leads and not is_late:
            return _Round(leads.pop(), 0, coverage, heat)
        may_restart = searches / _LEAST_COVERAGE >= _LEAST_MOVES_TO_RESTART * best.sum()
        if may_restart and not is_late and rng.random() < 0.5:
            return _Round(np.zeros_like(best), _NOISE, coverage, heat)
        return _Round(best, 0, coverage, heat * rng.uniform(0.1, 1.0 if is_late else 2.0))

    def _chain(self, plan: _Round, steps: float, job: Run) -> None:
        run = job.child(job.share(1))
        chain = Chain(run, self._objective, plan.start)
        with suppress(BudgetSpent):
            chain.construct(_CONSTRUCTION_SHARE * steps, plan.noise)
            chain.anneal(plan.coverage, plan.heat, _MOVES_FOR_AN_ITEM * int(chain.best.sum() + 1))
        self._offer(job, chain.best)

    def _offer(self, run: Run, deleted: Flags) -> None:
        run.spend(1)
        run.offer(np.concatenate([np.zeros(self._first, np.bool_), deleted]))

    def _steps_in(self, limit: Stop, chains: int = 1) -> float:
        """Those that each of so many chains can take."""
        by_count = (limit.max_evaluations or inf) * self._objective.steps / chains
        by_time = (limit.time_limit or inf) * self._pace if self._run.is_timed else inf
        return steps if (steps := min(by_count, by_time)) < inf else _ENDLESS_STEPS


def _objective_of(problem: Problem, strategy: Strategy) -> DistanceObjective:
    is_bound = isinstance(problem, CNP) and not problem._has_own_evaluate
    bound = problem._bound if isinstance(problem, CNP) and is_bound else None
    if not bound or not isinstance(bound.objective, DistanceObjective):
        raise CritnodeError(
            f"{strategy.entry} needs the objective pairs-within, efficiency or trips"
        )
    return bound.objective
