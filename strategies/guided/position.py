"""Where the search stands, and what its evaluations have taught it about each item.

An item's worth is what its deletion takes off the objective. That of a deleted item is measured by
restoring it alone. That of a kept one is read off a swap: the worth of what was restored, less the
rise of the objective. So each evaluation is both a candidate and a measurement.
"""

from collections.abc import Callable

import numpy as np

from ...engine.arrays import Counts, Flags, Reals
from ...engine.greedy import TINY_COST
from ...framework import Run, Score
from ...problems import CNP
from .centralities import spread

_MOST_REMEMBERED = 200_000  # scores
_ROUNDING = 1e-11  # relative
# A change makes the items around it worth another try. These are the tries that still count,
# beside it and two edges away. A hub passes nothing on, or every change would reach everything.
_TRIES_BESIDE, _TRIES_NEAR, _MOST_DEGREE = 0.3, 0.5, 6


class Position:
    """A feasible solution with its score. The arrays are by item."""

    def __init__(self, run: Run, solution: Flags, score: Score) -> None:
        assert isinstance(run.problem, CNP)
        self.run, self.problem, self.rng = run, run.problem, run.rng
        size = self.problem.size
        self.cost = self.problem.cost + TINY_COST
        self.may_go = self.problem.affordable
        self.typical_cost = float(np.median(self.cost[self.may_go])) if self.may_go.any() else 1.0
        self.solution, self.score = solution, score
        self.step = 0
        self.worth = np.full(size, np.nan)  # the last estimate
        self.is_exact = np.zeros(size, np.bool_)  # whether it was measured at this very solution
        self.tries = np.zeros(size)  # to delete it
        self.enclosures = np.zeros(size)  # tries to delete all its neighbours
        self.locked_until = np.zeros(size, np.int64)  # the step from which it may be flipped again
        self._moves = 0
        self._scores: dict[int, Score] = {}
        self._rankings: dict[object, tuple[int, int, Reals]] = {}

    def scored(self, trial: Flags) -> Score:
        """A solution that was scored before costs no evaluation.

        A score that differs from the present one by mere rounding is given as that one. Noise in
        the last digits would otherwise pass for gains, and bar half of the moves along a plateau.
        """
        key = hash(np.packbits(trial).tobytes())
        if key not in self._scores:
            if len(self._scores) > _MOST_REMEMBERED:
                self._scores.clear()
            self._scores[key] = self.run.evaluate(trial)
        score, now = self._scores[key], self.score
        is_tie = abs(score.objective - now.objective) <= _ROUNDING * abs(now.objective)
        return now if is_tie and score.violation == now.violation else score

    def measure(self, item: int) -> None:
        """Find the worth of a deleted item, and restore it if that gains."""
        trial = self.solution.copy()
        trial[item] = False
        score = self.scored(trial)
        self.worth[item], self.is_exact[item] = score.objective - self.score.objective, True
        if score < self.score and self.locked_until[item] <= self.step:
            self.move_to(trial, score)

    def move_to(self, solution: Flags, score: Score) -> None:
        changed, problem = solution != self.solution, self.problem
        if score.objective != self.score.objective:
            beside = spread(problem, changed) > 0
            near = spread(problem, beside & (problem.graph.degrees <= _MOST_DEGREE)) > 0
            self.tries[beside] = np.minimum(self.tries[beside], _TRIES_BESIDE)
            self.tries[near] = np.minimum(self.tries[near], _TRIES_NEAR)
            self.worth[changed & solution] = np.nan
        self.jump_to(solution, score)

    def jump_to(self, solution: Flags, score: Score) -> None:
        """As `move_to`, but it keeps all that it has learnt."""
        self.solution, self.score, self._moves = solution, score, self._moves + 1
        self.is_exact[:] = False

    def by_weakness(self, items: Counts) -> Counts:
        """From the least worth for its cost. Unmeasured and locked items come last."""
        merit, is_locked = (
            self.worth[items] / self.cost[items],
            self.locked_until[items] > self.step,
        )
        return items[np.lexsort((self.rng.random(len(items)), merit, is_locked))]

    def marginal_worth(self) -> float:
        """Of a unit of cost: the lower quartile among the deleted items that are worth anything."""
        merits = self.worth[self.solution] / self.cost[self.solution]
        merits = np.sort(merits[merits > 0])
        return float(merits[len(merits) // 4]) if len(merits) else 0.0

    def ranking(self, key: object, compute: Callable[[], Reals], least_age: int) -> Reals:
        """What `compute` gave, until the solution has changed and that many evaluations pass."""
        moves, made_at, ranking = self._rankings.get(key, (-1, -least_age, self.worth))
        if moves != self._moves and self.run.evaluations - made_at >= least_age:
            ranking = compute()
            self._rankings[key] = self._moves, self.run.evaluations, ranking
        return ranking
