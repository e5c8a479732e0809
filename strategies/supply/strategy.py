"""The strategy that `auto` uses for the objective `supply`."""

from functools import partial
from math import floor, inf

import numpy as np

from ...engine.arrays import Flags, Nodes
from ...engine.meter import Meter, steps_to_score
from ...framework import CritnodeError, Problem, Run, Solution, Strategy, register
from ...problems import CNP
from ...problems.objectives.supply import Supply
from .climbing import Climber
from .model import Digraph, Translation, cuts_of
from .pricing import Bracket, bracket, side_of
from .reduction import reduced

_PRICING_SHARE, _PROOF_SHARE = 0.3, 0.5  # of what is left of the budget when each begins
_LEAST_SHRINKING = 0.9  # the reduction goes on while a round leaves less than this of the nodes
# A round of the reduction takes some ten times as long as listing the arcs, and cannot be stopped.
# It is begun only with this many such times left.
_TIME_TO_REDUCE = 30
_PATIENCE = 10_000  # passes over the graph with no new best, after which HiGHS has its turn
_MOST_FOR_PROOF = 60_000  # nodes and arcs; HiGHS cannot be stopped while it sets up
_MOST_ON_THREADS = 12_000_000  # nodes and arcs on all threads, each of which holds a flow
_ROUNDING = 1e-8  # of the weight; a bound that is so near counts as met


@register("strategy", problems=(CNP,))
class SupplyCuts(Strategy):
    """For the objective `supply`: find small cuts by flows, and combine them by a knapsack.

    It first folds the trees and chains. With `proof`, HiGHS gets the integer program on what is
    left once the search has stalled, for half of the remaining budget, unless that is too large.
    """

    proof: bool = True

    def check(self, problem: Problem) -> None:
        if _supply_of(problem) is None:
            raise CritnodeError(f"{self.entry} needs the objective 'supply'")

    def search(self, run: Run, start: Solution | None) -> None:
        problem, supply = run.problem, _supply_of(run.problem)
        assert isinstance(problem, CNP) and supply
        untouched = run.evaluate(np.zeros(problem.size, np.bool_)).objective
        if not problem.affordable.any():
            run.prove(untouched)
        if run.done:
            return
        translation = Translation(problem, supply)
        arcs, districts = _reduce(run, translation)
        if run.done:
            return
        search = _Search(translation, arcs, steps_to_score(problem.network))
        del arcs
        hull = bracket(search.cuts, run.child(run.share(_PRICING_SHARE)), search.scoring)
        search.offer(run, hull.within.nodes)
        search.prove(run, hull.bound)
        if run.done:
            return
        size = len(search.cuts.weight) + len(search.cuts.graph.head)
        known = None if start is None else translation.side_of(start, search.place, search.count)
        proves = self.proof and size <= _MOST_FOR_PROOF
        climb = partial(search.climb, hull, districts, known)
        others = min(run.workers, _MOST_ON_THREADS // size) - 1
        if others < 1:
            climb(proves, run)
        while not run.done:  # a thread's stagnation is not yet that of the run
            run.parallel([partial(climb, proves), *[partial(climb, False)] * others])


class _Search:
    """What the threads share, and do not change."""

    def __init__(self, translation: Translation, arcs: Digraph, scoring: int) -> None:
        self.translation, self.place, self.scoring = translation, arcs.place, scoring
        self.cuts, self.count = cuts_of(arcs, translation.budget), len(arcs.weight) - 1
        self._is_whole = not (self.cuts.weight % 1).any() and not translation.demand % 1

    def climb(
        self, hull: Bracket, districts: list[Nodes], start: Flags | None, proves: bool, run: Run
    ) -> None:
        def report(side: Flags) -> None:
            self.offer(run, side)
            self.prove(run, hull.bound)

        meter = Meter(run, self.scoring)
        climber = Climber(self.cuts, self.translation.grain, hull, meter, report)
        climber.begin(districts, start)
        while not run.done:
            if proves and climber.idle_steps > _PATIENCE * climber.size:
                from .program import solved  # loads HiGHS

                side, bound = solved(self.cuts, climber.best, run.child(run.share(_PROOF_SHARE)))
                climber.consider(side_of(self.cuts, side))
                if not run.best:
                    self.offer(run, climber.best.nodes)
                self.prove(run, bound)
                proves = False
            else:
                climber.restart()

    def offer(self, run: Run, side: Flags) -> None:
        run.offer(self.translation.solution_of(side, self.place))

    def prove(self, run: Run, weight: float) -> None:
        """No X within the budget is heavier than `weight`, up to rounding."""
        if weight == inf or not run.best:
            return
        demand, best = self.translation.demand, run.best.score.objective
        weight += _ROUNDING * abs(weight) + 1e-13 * demand
        least = demand - (floor(weight) if self._is_whole else weight)
        is_met = best - least <= 2 * (_ROUNDING * abs(weight) + 1e-13 * demand)
        run.prove(best if is_met else max(least, 0))


def _supply_of(problem: Problem) -> Supply | None:
    if not isinstance(problem, CNP) or not problem._bound or problem._has_own_evaluate:
        return None
    objective = problem._bound.objective
    return objective if isinstance(objective, Supply) and objective._own_search() else None


def _reduce(run: Run, translation: Translation) -> tuple[Digraph, list[Nodes]]:
    began = run.seconds
    arcs, districts = translation.digraph(), list[Nodes]()
    needed = _TIME_TO_REDUCE * (run.seconds - began)
    while not run.done and (not run.is_timed or (run.share(1).time_limit or inf) > needed):
        count = len(arcs.weight)
        arcs, districts = reduced(arcs, translation.budget, translation.has_capacities)
        if len(arcs.weight) > _LEAST_SHRINKING * count:
            break
    return arcs, districts
