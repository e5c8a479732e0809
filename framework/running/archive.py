"""The best solutions that a run has seen, and what it has proved."""

from math import inf

import numpy as np

from ..score import Member, Score, Solution


class Archive:
    """`front` holds what nothing seen dominates; with one objective, the best."""

    def __init__(self) -> None:
        self.front: list[Member] = []
        self.bound: float | None = None

    @property
    def best(self) -> Member | None:
        return min(self.front, key=lambda member: member.score, default=None)

    def covers(self, score: Score) -> bool:
        if len(self.front) == 1:
            return self.front[0].score.covers(score)
        return any(member.score.covers(score) for member in self.front)

    def score_of(self, solution: Solution) -> Score | None:
        return next((m.score for m in self.front if np.array_equal(m.solution, solution)), None)

    def add(self, member: Member) -> None:
        self.front = [m for m in self.front if not member.score.covers(m.score)] + [member]

    def prove(self, bound: float) -> None:
        self.bound = bound if self.bound is None else max(self.bound, bound)

    def goal_reached(self, floor: float, target: float | None) -> str | None:
        if len(self.front) != 1 or self.front[0].score.others or self.front[0].score.violation:
            return None
        objective = self.front[0].score.objective
        if objective <= max(floor, -inf if self.bound is None else self.bound):
            return "optimal"
        return "target" if target is not None and objective <= target else None
