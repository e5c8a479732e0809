"""A small population in which every child is improved."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count, cycle, islice
from math import inf
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from ..framework import (
    Count,
    Fraction,
    Operator,
    Positive,
    Run,
    Solution,
    Stop,
    Strategy,
    register,
    slot,
)
from ..framework.running.finishing import SCORINGS_FOR_CROSSOVER
from ..framework.selector import Selector, Wheel
from ..operators.individual import Individual, as_individual, fittest, record_population

# Effort grows up to a number that rises with the size: large problems gained most from a few long
# improvements, and small ones from many short ones.
_EFFORT_PER_DECISION, _FULL_SIZE = 2, 1500
_FOUNDERS_SHARE = 0.25  # of the budget, at most
_FIRST_BATCH_SHARE = 1 / 6  # where one effort would take longer than that
_LAST_EFFORTS = 2.4  # with fewer than these left for each worker, the last children take them all
_REACTION = 0.2
_FIRST_DUE = 0.25  # the share of the budget before `intensify` has a turn
_CROSSOVERS = (
    "backbone",
    "reduce-solve-combine",
    "order",
    "partially-matched",
    ["parameterized-uniform"],
)
_IMPROVEMENTS = ["anneal"], ["flip-descent"], ["order-descent"], ["hill-climb"]


class _Wheels(NamedTuple):
    crossover: Wheel[Operator]
    improve: Wheel[Operator]
    generations: Iterator[int]
    backoff: "_Backoff"


@dataclass
class _Backoff:
    """When `intensify` has its turns. Each turn in vain about doubles the wait."""

    due: float = 0  # in evaluations of the run
    failures: int = 0

    def is_due(self, run: Run) -> bool:
        whole = run.evaluations + run.evaluations_left
        first = _FIRST_DUE * whole if whole < inf else 0
        return run.evaluations >= max(self.due, first) and not run.done

    def note(self, run: Run, began: int, has_gained: bool) -> None:
        self.failures = 0 if has_gained else self.failures + 1
        self.due = run.evaluations + (run.evaluations - began) * (2**self.failures - 0.5)


class _Recipe(NamedTuple):
    parent: Individual
    mate: Individual
    crossover: Operator | None
    improve: Operator


@register("strategy")
class Memetic(Strategy):
    """Cross, repair and improve a generation at a time, on all workers.

    As the budget runs out, the worst members are set aside so that the best get the rest.

    Args:
        population: The number of members.
        effort: The evaluations that each solution gets at first; it gets more as the search goes
            on.
        patience: After this many generations without a gain it starts anew, and then breeds the
            best of both populations.
        crossover_rate: The chance that a child has two parents; else it starts as a copy of one.
        construct: The first members are built by these in turn.
        intensify: A search from the best member between generations, run more often while it gains.
        selector: It draws each child's `crossover` and `improve` by their success.
        effort_growth: The effort grows as this power of the work so far.
        generations_ahead: The population shrinks, so that the budget still affords this many
            generations.
    """

    population: Annotated[int, Field(ge=2)] = 8
    effort: Count = 200
    patience: Count = 15
    crossover_rate: Fraction = 0.7
    construct: list[Operator] = slot("construct", ["corehd"], ["sample"], many=True)
    crossover: list[Operator] = slot("crossover", *_CROSSOVERS, many=True)
    mutation: Operator | None = slot("mutation", None)
    repair: Operator | None = slot("repair", "greedy", None)
    improve: list[Operator] = slot("improve", *_IMPROVEMENTS, many=True)
    intensify: Operator | None = slot("improve", None)
    replacement: Operator = slot("replacement", "quality-and-distance")
    selector: Selector = slot("selector", "roulette")
    effort_growth: Fraction = 0.6
    generations_ahead: Positive = 2.4

    def search(self, run: Run, start: Solution | None) -> None:
        among = partial(self.selector.among, run, reaction=_REACTION)
        wheels = _Wheels(among(self.crossover), among(self.improve), count(), _Backoff())
        champions: list[Individual] = []
        known = list(map(as_individual, fittest(run.population, self.population)))
        if start is not None and not any(np.array_equal(start, m.solution) for m in known):
            known = [Individual(start, run.evaluate(start)), *known][: self.population]
        while not run.done:
            pool, known = self._evolved(run, self._founders(run, known), wheels), []
            if champions:
                pool = self._evolved(run, champions + pool[: self.population // 2 + 1], wheels)
            champions = pool[: (self.population + 2) // 3]

    def _evolved(self, run: Run, pool: list[Individual], wheels: _Wheels) -> list[Individual]:
        """Until it stalls. The best come first."""
        stalled = 0
        self._hand_on(run, pool)
        while pool and stalled < self.patience and not run.done:
            weights = wheels.crossover.weights("crossover") | wheels.improve.weights("improve")
            record_population(run, next(wheels.generations), pool, **weights)
            best = min(member.score for member in pool)
            pool = self._next_generation(run, pool, wheels)
            self._hand_on(run, pool)
            if self.intensify and wheels.backoff.is_due(run):
                pool = self._intensified(run, self.intensify, pool, wheels.backoff)
                self._hand_on(run, pool)
            stalled = 0 if any(member.score < best for member in pool) else stalled + 1
        return sorted(pool, key=lambda member: member.score)

    def _intensified(
        self, run: Run, intensify: Operator, pool: list[Individual], backoff: _Backoff
    ) -> list[Individual]:
        """The pool with its best member improved."""
        (best, *others), began = fittest(pool, len(pool)), run.evaluations
        improved = _scored(run, intensify(run, best.solution, stop=run.share(1)))
        backoff.note(run, began, improved.score < best.score)
        return [improved, *others] if improved.score < best.score else pool

    def _hand_on(self, run: Run, pool: list[Individual]) -> None:
        """The members that were set aside come back if the search is resumed."""
        run.population = [*pool, *fittest(run.population, self.population)[len(pool) :]]

    def _next_generation(
        self, run: Run, pool: list[Individual], wheels: _Wheels
    ) -> list[Individual]:
        grown = self.effort * max(run.evaluations / self.effort, 1) ** self.effort_growth
        most = _EFFORT_PER_DECISION * run.problem.size * min(run.problem.size / _FULL_SIZE, 1)
        effort = int(min(grown, self.effort + most))
        affordable = run.evaluations_left / effort
        size = int(min(max(affordable / self.generations_ahead, 2), self.population))
        children = _in_batches(size, run) or run.workers
        pool = fittest(pool, size)
        is_last = affordable < _LAST_EFFORTS * run.workers
        limit = Stop() if is_last else Stop(max_evaluations=effort)
        drawn = zip(*(wheel.draw_many(run.rng, children) for wheel in wheels[:2]), strict=True)
        recipes = [self._recipe(run, pool, at, *steps) for at, steps in enumerate(drawn)]
        # Against the clock, the last child of each worker has no job after it to fill a wait.
        is_timed = (left := run.share(1)).time_limit and not left.max_evaluations
        lasting = run.workers if is_timed and run.workers > 1 else 0
        jobs = [
            partial(self._breed, recipe, limit, at >= children - lasting)
            for at, recipe in enumerate(recipes)
        ]
        for recipe, child in run.parallel(jobs):
            success = float(child.score < recipe.parent.score)
            wheels.improve.reward(recipe.improve, success)
            if recipe.crossover:
                wheels.crossover.reward(recipe.crossover, success)
            if len(pool) < size:
                pool.append(child)
            elif (place := self.replacement(run, pool, child)) is not None:
                pool[place] = child
        return pool

    def _founders(self, run: Run, known: list[Individual]) -> list[Individual]:
        """`known` and new members. The first batch shows how many more the budget affords."""
        founded = len(known) if len(known) > 1 else 0  # a lone start takes no founder's place
        turns = islice(cycle(self.construct), founded, max(self.population, run.workers))
        jobs = [partial(self._found, construct) for construct in turns]
        pool = known + run.parallel(jobs[: run.workers])
        affordable = min(run.evaluations_left / self.effort * _FOUNDERS_SHARE, len(jobs))
        return pool + run.parallel(jobs[run.workers :][: _in_batches(affordable, run)])

    def _found(self, construct: Operator, run: Run) -> Individual:
        return _scored(run, construct(run, stop=run.share(_FIRST_BATCH_SHARE, self.effort)))

    def _recipe(
        self, run: Run, pool: list[Individual], at: int, crossover: Operator, improve: Operator
    ) -> _Recipe:
        parent = pool[at % len(pool)]
        is_late = run.evaluations_left < SCORINGS_FOR_CROSSOVER * run.workers
        if len(pool) < 2 or is_late or run.rng.random() >= self.crossover_rate:
            return _Recipe(parent, parent, None, improve)
        mate = pool[(at + run.rng.integers(1, len(pool))) % len(pool)]
        parent, mate = sorted([parent, mate], key=lambda member: member.score)
        return _Recipe(parent, mate, crossover, improve)

    def _breed(
        self, recipe: _Recipe, limit: Stop, goes_on: bool, run: Run
    ) -> tuple[_Recipe, Individual]:
        """A child that `goes_on` gets further searches until its limit is used up."""
        run = run.child(limit)
        solution = recipe.parent.solution
        if recipe.crossover:
            solution = recipe.crossover(run, solution, recipe.mate.solution, stop=run.share(0.5))
        if self.mutation:
            solution = self.mutation(run, solution)
        if self.repair and (recipe.crossover or self.mutation):
            solution = self.repair(run, solution)
        solution = recipe.improve(run, solution, stop=run.share(1))
        searches = [step for step in self.improve if isinstance(step, Strategy) and not step.stop]
        while goes_on and searches and not run.done:
            run.spend(1)
            solution = searches[run.rng.integers(len(searches))](run, solution, stop=run.share(1))
        return recipe, _scored(run, solution)


def _scored(run: Run, solution: Solution) -> Individual:
    """A job that has used up its share still hands in its child, which `evaluate` would not."""
    run.spend(1)
    return Individual(solution, run.offer(solution))


def _in_batches(jobs: float, run: Run) -> int:
    """Rounded down so that no worker idles."""
    return int(jobs) // run.workers * run.workers
