"""The best solutions that a run has seen, and what it has proved."""

from math import inf

import numpy as np

from ..score import Member, Score, Solution


class Archive:
    """`front` holds the undominated solutions seen so far; with one objective, only the incumbent.

    `bound` is the highest lower bound that has been proved, or None.
    """

    def __init__(self) -> None:
        self.front: list[Member] = []
        self.bound: float | None = None

    @property
    def best(self) -> Member | None:
        return min(self.front, key=lambda member: member.score, default=None)

    def covers(self, score: Score) -> bool:
        """Whether a member of the front is at least as good as `score` in every respect."""
        if len(self.front) == 1:
            return self.front[0].score.covers(score)
        return any(member.score.covers(score) for member in self.front)

    def score_of(self, solution: Solution) -> Score | None:
        """The score of `solution` if it is on the front, and else None."""
        return next((m.score for m in self.front if np.array_equal(m.solution, solution)), None)

    def add(self, member: Member) -> None:
        """Put `member` on the front, and drop those that it dominates."""
        self.front = [m for m in self.front if not member.score.covers(m.score)] + [member]

    def prove(self, bound: float) -> None:
        self.bound = bound if self.bound is None else max(self.bound, bound)

    def goal_reached(self, floor: float, target: float | None) -> str | None:
        """Which goal the incumbent meets: "optimal" (`floor` or the bound), "target" or None."""
        if len(self.front) != 1 or self.front[0].score.others or self.front[0].score.violation:
            return None
        objective = self.front[0].score.objective
        if objective <= max(floor, -inf if self.bound is None else self.bound):
            return "optimal"
        return "target" if target is not None and objective <= target else None
