"""A problem of `supply` as a reduced cut problem, which the search and the proof both work on."""

from math import ceil, inf

import numpy as np

from ...engine.arrays import Flags, Nodes
from ...engine.meter import Meter, steps_to_score
from ...framework import Problem, Run
from ...problems import CNP
from ...problems.objectives.supply import Supply
from .model import Digraph, Translation, cuts_of
from .pricing import ROUNDING
from .reduction import reduced

_LEAST_SHRINKING = 0.9  # the reduction goes on while a round leaves less than this of the nodes
# A round of the reduction takes some ten times as long as listing the arcs, and cannot be stopped.
# It is begun only with this many such times left.
_TIME_TO_REDUCE = 30
# Two answers count as equal if they differ by this share of both what is served and what is not,
# or by the second share of what is served.
_TIE, _LEAST_TIE = 1e-9, 1e-11


def supply_of(problem: Problem) -> Supply | None:
    """The problem's objective, if that is `supply` as we wrote it."""
    if not isinstance(problem, CNP) or not problem._bound or problem._has_own_evaluate:
        return None
    objective = problem._bound.objective
    return objective if isinstance(objective, Supply) and objective._own_search() else None


class Instance:
    """Threads share it, and do not change it."""

    def __init__(self, translation: Translation, arcs: Digraph, districts: list[Nodes]) -> None:
        self.translation, self.districts, self._place = translation, districts, arcs.place
        self.cuts = cuts_of(arcs, translation.budget)
        self.size = len(self.cuts.weight) + len(self.cuts.graph.head)
        self._rounding = ROUNDING * translation.demand  # of sums of weights, and of the objective

    def side_of(self, solution: Flags) -> Flags:
        return self.translation.side_of(solution, self._place, len(self.cuts.weight))

    def offer(self, run: Run, side: Flags) -> None:
        run.offer(self.translation.solution_of(side, self._place))

    def to_beat(self, run: Run) -> float:
        """An X that is lighter than this is no better than the run's best solution."""
        if not (run.best and run.best.score.feasible):
            return -inf
        served, step = run.best.score.objective, self.translation.step
        unserved = self.translation.demand - served
        tie = max(_TIE * min(served, unserved), _LEAST_TIE * served)
        return unserved + max(step, tie) - self._rounding

    def prove(self, run: Run, weight: float) -> None:
        """Record that no X within the budget is heavier than `weight`, or else better."""
        if run.best and weight < self.to_beat(run):
            run.prove(run.best.score.objective)
        elif weight < inf:
            least, step = self.translation.demand - weight - self._rounding, self.translation.step
            run.prove(max(ceil(least) if step and not step % 1 else least, 0))


def meter_of(run: Run) -> Meter:
    assert isinstance(run.problem, CNP)
    return Meter(run, steps_to_score(run.problem.network))


def instance_of(run: Run) -> Instance | None:
    """Give the run a first solution, and reduce its problem. None if the run ends meanwhile."""
    problem, supply = run.problem, supply_of(run.problem)
    assert isinstance(problem, CNP) and supply
    untouched = run.evaluate(np.zeros(problem.size, np.bool_)).objective
    if not problem.affordable.any():
        run.prove(untouched)
    if run.done:
        return None
    translation, began = Translation(problem, supply), run.seconds
    arcs, districts = translation.digraph(), list[Nodes]()
    needed = _TIME_TO_REDUCE * (run.seconds - began)
    while not run.done and (not run.is_timed or (run.share(1).time_limit or inf) > needed):
        count = len(arcs.weight)
        arcs, districts = reduced(arcs, translation.budget, translation.has_capacities)
        if len(arcs.weight) > _LEAST_SHRINKING * count:
            break
    return None if run.done else Instance(translation, arcs, districts)
