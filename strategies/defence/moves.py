"""Greedy steps on a defence: answer the worst attack, and give up the measure that saves least."""

import numpy as np

from ...engine.arrays import Counts
from ...engine.greedy import TINY_COST
from ...problems.defence.measures import NOTHING, Chosen
from .game import Game
from .phase import Phase

_MOST_SWAPPED = 4  # measures in one swap
_MOST_TRIED = 4  # measures, of which the best is added
_MOST_PROBED = 8  # measures, before one is given up
# Of the next worst attacks, so many count towards a measure's merit, each with this weight.
_NEAR_THREATS, _NEAR_WEIGHT = 8, 0.25
_NOISE = 0.5  # the deviation of the logarithm of a factor on the merit


class Moves:
    """It remembers what each measure saved when that was last probed."""

    def __init__(self, game: Game) -> None:
        self._game, self._problem, self._rng = game, game.problem, game.run.rng
        self._is_open = ~self._problem.protected & (self._problem.cost <= self._problem._funds)
        self._saved: dict[int, float] = {}
        self._without: dict[int, Chosen] = {}  # by measure: the last defence that gave it up

    def built(self, chosen: Chosen, phase: Phase) -> Chosen:
        """Add measures until the budget is spent; several at once, to end with the `phase`."""
        game = self._game
        is_last = False
        while not game.run.done and not is_last:
            is_last = phase.done
            if not len(ranked := self._ranked(chosen, game.left_after(chosen))):
                break
            behind = game.left_after(chosen) - (1 - phase.progress) * self._problem._funds
            batch = ranked[np.cumsum(self._problem.cost[ranked]) <= behind]
            chosen = self._with(chosen, batch) if len(batch) > 1 else self._with_one(chosen, ranked)
        return chosen

    def swapped(self, chosen: Chosen) -> Chosen:
        """Add a few measures beyond the budget, and give up others until it holds again.

        One measure often saves nothing, as the attacker takes its neighbour, where a few do.
        """
        game, before = self._game, chosen
        for _ in range(self._rng.integers(1, _MOST_SWAPPED + 1)):
            if not game.run.done and len(ranked := self._ranked(chosen, np.inf)):
                chosen = self._with_one(chosen, ranked)
        kept = chosen - before if self._rng.random() < 0.5 else NOTHING
        while game.left_after(chosen) < 0:
            if game.run.done:
                return before
            chosen = self.thinned(chosen, kept if game.left_after(kept) >= 0 else NOTHING)
        return chosen

    def thinned(self, chosen: Chosen, kept: Chosen = NOTHING, count: int = 1) -> Chosen:
        """Give up the `count` measures that save least for their cost, but none of `kept`."""
        game, cost, probed = self._game, self._problem.cost, set[int]()

        def worth(measure: int) -> float:
            return self._saved.get(measure, 0) / float(cost[measure] + TINY_COST)

        measures = self._rng.permutation(sorted(chosen - kept)).tolist()
        if count > 1:
            rest = chosen - set(sorted(measures, key=worth)[:count])
            game.probe(rest, [chosen])
            return rest
        measure = measures[0]  # one at random, so that an old figure is corrected in time
        while measure not in probed and len(probed) < _MOST_PROBED:
            probed.add(measure)
            rest = chosen - {measure}
            value = game.probe(rest, [chosen, self._without.get(measure, chosen)])
            self._saved[measure], self._without[measure] = game.value(chosen) - value, rest
            measure = measure if game.run.done else min(measures, key=worth)
        return chosen - {min(sorted(probed), key=worth)}

    def _with_one(self, chosen: Chosen, ranked: Counts) -> Chosen:
        """The best of the first few, by what the worst attack still does against each."""
        game, tried = self._game, ranked[: self._rng.integers(1, _MOST_TRIED + 1)].tolist()

        def worth(measure: int) -> float:
            if len(tried) == 1 or game.run.done:
                return 0
            gain = game.recall(chosen | {measure}, [chosen], count=0) - game.value(chosen)
            return gain / float(self._problem.cost[measure] + TINY_COST)

        return self._with(chosen, np.array([max(tried, key=worth)]))

    def _with(self, chosen: Chosen, measures: Counts) -> Chosen:
        more = chosen.union(measures.tolist())
        gain = self._game.probe(more, [chosen]) - self._game.value(chosen)
        for measure in measures.tolist():
            self._saved[measure], self._without[measure] = gain / len(measures), chosen
        return more

    def _ranked(self, chosen: Chosen, funds: float) -> Counts:
        """The measures that answer the worst attack, first those that answer the next worst too."""
        game, problem = self._game, self._problem
        worst = game.threat_to(chosen).counters
        is_open = self._is_open & (problem.cost <= funds)
        is_open[list(chosen)] = False
        measures = np.arange(problem.size) if worst.measures is None else worst.measures
        measures = self._rng.permutation(measures[is_open[measures]])
        merit = np.zeros(problem.size)
        merit[worst.hints] = worst.gains
        for _, _, near, _ in game.pool.likeliest(chosen, _NEAR_THREATS):
            merit[near.hints] += near.gains * _NEAR_WEIGHT
        noise = self._rng.lognormal(0, _NOISE, len(measures))
        worth = merit[measures] * noise / (problem.cost[measures] + TINY_COST)
        ranked: Counts = measures[np.argsort(-worth, kind="stable")]
        return ranked
