"""The search for CNP with a hop limit."""

from functools import partial
from itertools import cycle, islice
from math import ceil, sqrt

import numpy as np

from ...engine.greedy import TINY_COST
from ...engine.hops import STEPS, HopState
from ...engine.meter import Meter
from ...engine.rng import new_stream
from ...framework import (
    CritnodeError,
    Operator,
    Positive,
    Problem,
    Run,
    Solution,
    Strategy,
    register,
    slot,
)
from ...problems import CNP
from .anneal import check_cooling
from .hop_moves import BEST, PRICE, HopWalk, wander
from .schedules import Cooling

_FIRST_ROUND, _GROWTH = 1000, 2.0  # in evaluations; short rounds answer early, long ones well
_LEAST_STAGES = 100  # temperatures in a round
_WORK_PER_OFFER = 10  # an offer recounts all pairs, so do this many recounts' work between two
_NODES_SAMPLED = 32  # for the first price
_PRICING_SHARE = 1.0  # of a round, that pricing its candidates would take were all as dear as those


@register("strategy", problems=CNP, refuses=("measure",))
class HopAnneal(Strategy):
    """Annealing for a hop limit, in ever longer rounds from the best so far and from `construct`.

    The temperatures are shares of the pairs that a marginal node is worth.
    """

    start_temperature: Positive = 0.2
    end_temperature: Positive = 0.005
    construct: Operator = slot("construct", "adaptive-degree")
    repair: Operator = slot("repair", "by-effect")
    cooling: Cooling = slot("cooling", {"name": "geometric", "quench": 1})

    def check(self, problem: Problem) -> None:
        if "hops" not in problem.variants:
            raise CritnodeError(f"{self.entry} needs a problem with hops")
        check_cooling(self.start_temperature, self.end_temperature)

    def search(self, run: Run, start: Solution | None) -> None:
        fresh = self.construct(run)
        for first in [fresh] if start is None else [start, fresh]:
            if not run.evaluate(first).feasible:
                run.evaluate(self.repair(run, first))
        length = float(_FIRST_ROUND)
        while run.best and not run.done:
            deep = partial(self._round, run.best.solution, int(length))
            broad = partial(self._restarts, fresh, int(length))
            run.parallel(list(islice(cycle([deep, broad]), max(run.workers, 2))))
            length *= _GROWTH

    def _restarts(self, start: Solution, length: int, job: Run) -> None:
        """With a small budget, one long round may stay where several short ones do not."""
        count = ceil(sqrt(length / _FIRST_ROUND))
        for _ in range(count):
            if not job.done:
                self._round(start, length // count, job)

    def _round(self, start: Solution, length: int, job: Run) -> None:
        problem = job.problem
        assert isinstance(problem, CNP)
        run = job.child(job.share(1, at_most=length))
        meter, state = Meter(run, problem.graph), problem.hop_state(start & ~problem.protected)
        recount = int(state.counters[STEPS])
        walk = _new_walk(state, problem, run, length * meter.steps_per_evaluation)
        stage = (run.stop.max_evaluations or 1) * meter.steps_per_evaluation // _LEAST_STAGES + 1
        offered, offered_at, charged = walk.levels[BEST], 0, 0
        hot, cold = self.start_temperature, self.end_temperature
        while not run.done:
            heat = self.cooling.at([run.progress], hot, cold).item()
            run.record(progress=run.progress, temperature=heat)
            wander(state, walk, heat, min(meter.slice(), stage))
            steps = int(state.counters[STEPS])
            meter.charge(steps - charged)
            charged = steps
            if walk.levels[BEST] < offered and steps - offered_at >= _WORK_PER_OFFER * recount:
                run.offer(walk.best)
                offered, offered_at = walk.levels[BEST], steps
        if walk.levels[BEST] < offered:
            run.offer(walk.best)
        # A short round may end before the price has settled.
        if state.spent() > walk.budget and job.stopped_by not in ("time_limit", "interrupt"):
            run.offer(self.repair(run, state.deleted))


def _new_walk(state: HopState, problem: CNP, run: Run, steps: int) -> HopWalk:
    """The first price is what the weaker of the deleted nodes achieve for their cost.

    Nodes that a round of these `steps` could not price are ruled out, the least central first.
    """
    budget = problem.limits.budget
    payable = (state.cost > 0) & (state.cost <= budget)
    chosen = payable & state.deleted if (payable & state.deleted).any() else payable
    nodes = run.rng.permutation(np.flatnonzero(chosen))[:_NODES_SAMPLED].tolist() or [0]
    worths: list[int] = []
    before = int(state.counters[STEPS])
    for node in nodes:
        if not worths or (state.counters[STEPS] - before < steps / 4 and not run.done):
            worths.append(state.restore_cost(node) + state.delete_gain(node) + 1)
    affordable = _PRICING_SHARE * steps * len(worths) / (state.counters[STEPS] - before + 1)
    costs = state.cost[nodes[: len(worths)]] + TINY_COST
    levels = np.empty(2)
    levels[PRICE] = np.quantile(worths / costs, 0.1)
    levels[BEST] = state.pairs() if state.spent() <= budget else np.inf
    graph, unknown = problem.graph, np.full(problem.size, -1.0)
    reach = np.bincount(graph.neighbours, np.repeat(graph.degrees, graph.degrees), problem.size)
    centrality = graph.degrees * np.sqrt(reach) * payable / (state.cost + TINY_COST)
    others = np.argsort(-centrality, kind="stable")[int(affordable + 3 * state.deleted.sum()) :]
    unknown[others[payable[others] & ~state.deleted[others]]] = 0
    return HopWalk(
        budget, float(costs.mean()), unknown, levels, state.deleted.copy(), new_stream(run.rng)
    )
