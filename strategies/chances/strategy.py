"""The search for `expected-pairs` and `outbreak`: a pool of mean-field coolings and of cuts.

The run keeps the best by the samples of the reported figure. A choice among many answers would
favour one that is lucky on those, so it is offered few, each clearly better than the last.
"""

import copy
from functools import partial
from math import inf
from typing import cast

import numpy as np

from ...engine.arrays import Flags
from ...framework import (
    CritnodeError,
    Operator,
    Problem,
    Run,
    Solution,
    Stop,
    Strategy,
    register,
    slot,
)
from ...framework.running.default_limits import finite_share
from ...operators.subproblem import solve_subproblem
from ...problems import CNP
from ...problems.objectives.chances import ChanceObjective
from ...problems.objectives.supply import Supply
from ..proxies import EVALUATION_SHARE
from .anneal import Recipe, cooled, rounded
from .pool import Answer, Pool, race
from .sampling import objective_of

_DEFAULT_EVALUATIONS, _EVALUATIONS_IN_A_SLOT = 20_000, 300  # where nothing else is a limit
# Shares of the search, chosen on the cases of `benchmarks/chances.py`.
_FIRST_COOLING, _SHORTEST_COOLING, _LONGEST_COOLING, _FIRST_PROXY = 0.04, 0.02, 0.3, 0.05
_POOL_ENDS, _LAST_COOLING_ENDS = 0.75, 0.92
# The samples of a cooling: what it should have if it can, and what is enough.
_WANTED_SAMPLES, _MOST_SAMPLES = 3000, 30_000
_FINAL_EFFORT = 8  # the last cooling and the race may have so many times that
_JUDGED_SHARE, _LEAST_JUDGED = 0.4, 4  # of a cooling's samples; an outcome costs a third of one
_PATIENCE = 60  # coolings without a new leader, which only a small problem has time for
_WORTH_OFFERING = 0.97  # of the last answer that was offered
_CLOSE, _FAR = 1.03, 1.6  # a proxy's answer over the leader
_ROUNDS_IF_CLOSE, _ROUNDS_IF_NOT = 4, 12  # until the next proxy


@register("strategy", problems=CNP, encoding="binary")
class MeanField(Strategy):
    """For `expected-pairs` and `outbreak`: anneal each item's chance of deletion, on fresh samples.

    `using` solves the problem as if every link were certain, which finds cuts of many items. It
    gets more of the time while its answers lead. A race on fresh samples picks the last answer.
    """

    using: Operator = slot("strategy", "by-shape", "auto")

    def problem_in(self, slot: str, problem: Problem) -> Problem:
        bound = cast(CNP, problem)._bound
        if not bound or not isinstance(bound.objective, ChanceObjective):
            raise CritnodeError(
                f"{self.entry} does not fit {problem.name!r} without expected-pairs or outbreak"
            )
        return _with_certain_links(cast(CNP, problem))

    def slot_stop(self, problem: Problem) -> Stop:
        return Stop(max_evaluations=_EVALUATIONS_IN_A_SLOT)

    def search(self, run: Run, start: Solution | None) -> None:
        whole = run.child(finite_share(run, 1, _DEFAULT_EVALUATIONS, run.stagnation))
        _Search(whole, self.using).go(start)


class _Search:
    def __init__(self, run: Run, using: Operator) -> None:
        self._run, self._using, self._problem = run, using, cast(CNP, run.problem)
        self._first = self._problem.items.first
        self._offered = Answer(inf, np.empty(0, np.bool_))
        self._proxy_share, self._proxy_wait = _FIRST_PROXY, 0

    def go(self, start: Solution | None) -> None:
        run = self._run
        found = cooled(self._part(_FIRST_COOLING), self._founder(1), _MOST_SAMPLES)
        pace = max(found.samples, 1) / max(run.progress, 1e-9)  # the samples of the whole run
        self._share = min(max(_WANTED_SAMPLES / pace, _SHORTEST_COOLING), _LONGEST_COOLING)
        judged = _JUDGED_SHARE * min(self._share * pace, _MOST_SAMPLES)
        self._pool = pool = Pool(run, max(int(judged), _LEAST_JUDGED))
        self._add(found.deleted)
        if start is not None:
            self._add(rounded(self._problem, start[self._first :].astype(np.float64)))
        turn = led_at = 0
        while not run.done and run.progress < _POOL_ENDS and turn - led_at < _PATIENCE:
            leader = pool.answers[0]
            self._offer_if_worthwhile()
            if not self._proxy_wait:
                self._solve_proxy()
            elif run.progress + self._share > _POOL_ENDS:
                break
            else:
                turn += self._cool([self._recipe(turn + job) for job in range(self._jobs)])
                self._proxy_wait -= 1
            led_at = led_at if pool.answers[0] is leader else turn
            run.record(coolings=turn, best=pool.answers[0].mean)
        self._offer(self._finalist())

    @property
    def _jobs(self) -> int:
        """The coolings at a time. Where samples are scarce, all threads draw them for one."""
        return self._run.workers if self._share < _LONGEST_COOLING / 2 else 1

    def _part(self, share: float, run: Run | None = None) -> Run:
        """A run for that share of the whole search."""
        run = run or self._run
        return run.child(run.share(self._of_the_rest(share)))

    def _of_the_rest(self, share: float) -> float:
        return share / max(1 - self._run.progress, share)

    def _founder(self, surplus: float) -> Recipe:
        """All items alike. With a surplus, the network starts in pieces, and those then merge."""
        free = self._problem.affordable[self._first :]
        everything = max(float(self._problem.cost[self._first :][free].sum()), 1e-300)
        share = min(surplus * self._problem.limits.budget / everything, 0.5)
        return Recipe(free * share, 0.5, max(share * everything / (self._problem.budget or 1), 1))

    def _recipe(self, turn: int) -> Recipe:
        rng, answers = self._run.rng, self._pool.answers
        if turn < 3:
            return self._founder((2, inf, 3)[turn])
        one, other = (answers[int(len(answers) * rng.random() ** 2)].deleted for _ in range(2))
        kind = rng.random()
        if kind < 0.2:
            return self._founder(rng.uniform(1, 3))._replace(noise=rng.uniform(0, 0.5))
        if kind < 0.5:
            return Recipe((one * 1.0 + other) / 2, rng.uniform(0.1, 0.3))
        return Recipe(one * 1.0, rng.uniform(0.15, 0.45), rng.uniform(1, 1.6), rng.uniform(0, 0.5))

    def _cool(self, recipes: list[Recipe]) -> int:
        """Add their answers to the pool. Returns their number."""
        fraction = self._of_the_rest(self._share)

        def job(recipe: Recipe, run: Run) -> Answer:
            found = cooled(run.child(run.share(fraction)), recipe, _MOST_SAMPLES)
            return self._pool.judged(run, found.deleted)

        jobs = [partial(job, recipe) for recipe in recipes]
        is_parallel = self._jobs > 1 and len(jobs) > 1
        for answer in self._run.parallel(jobs) if is_parallel else [j(self._run) for j in jobs]:
            self._pool.add(answer)
            self._latest = min(self._latest, answer.mean)
        return len(jobs)

    _latest = inf

    def _solve_proxy(self) -> None:
        """Add the answer for certain links, and cool from it. Its success sets the next turn."""
        run, leading = self._run, self._pool.answers[0].mean
        share = self._of_the_rest(min(self._proxy_share, _POOL_ENDS - run.progress))
        best = solve_subproblem(run, self._using, _with_certain_links(self._problem), share).best
        self._proxy_wait = -1  # never again
        if not best:
            return
        cut = self._add(rounded(self._problem, best.solution[self._first :].astype(np.float64)))
        if cut.mean > _FAR * leading:
            return
        self._latest = cut.mean
        if run.progress + 2 * self._share < _POOL_ENDS:
            self._cool([Recipe(cut.deleted * 1.0, heat) for heat in (0.15, 0.35)])
        if self._latest < leading:
            self._proxy_share, self._proxy_wait = 2 * self._proxy_share, 2
        else:
            is_close = self._latest < _CLOSE * leading
            self._proxy_wait = _ROUNDS_IF_CLOSE if is_close else _ROUNDS_IF_NOT

    def _finalist(self) -> Flags:
        """A long, cold cooling from the leaders, which then races them."""
        run, leaders = self._run, [answer.deleted for answer in self._pool.answers]
        if run.done or run.progress >= _LAST_COOLING_ENDS:
            return leaders[0]
        most = _FINAL_EFFORT * _MOST_SAMPLES
        last = self._part(_LAST_COOLING_ENDS - run.progress)
        found = cooled(last, Recipe(leaders[0] * 1.0, 0.12), most)
        return leaders[0] if run.done else race(run, [found.deleted, *leaders], most)

    def _add(self, deleted: Flags) -> Answer:
        self._pool.add(answer := self._pool.judged(self._run, deleted))
        return answer

    def _offer_if_worthwhile(self) -> None:
        """A target is a figure to reach, so then every new leader is tried."""
        leader, has_target = self._pool.answers[0], any(s.target for s in self._run._stops())
        if leader.mean < (1 if has_target else _WORTH_OFFERING) * self._offered.mean:
            self._offer(leader.deleted)
            self._offered = leader

    def _offer(self, deleted: Flags) -> None:
        if not np.array_equal(deleted, self._offered.deleted):
            self._run.offer(np.pad(deleted, (self._first, 0)))


def _with_certain_links(problem: CNP) -> CNP:
    """The connected pairs; or what the sources reach."""
    if (sources := objective_of(problem)._sources()) is None:
        proxy = problem.with_objective("pairs")
    else:
        proxy, labels = copy.copy(problem), problem.network.labels
        proxy._set_objective(Supply(sources=[labels[node] for node in np.flatnonzero(sources)]))
        proxy._set_budget(problem.budget)
    proxy.evaluation_share = EVALUATION_SHARE * problem.evaluation_share
    return proxy
