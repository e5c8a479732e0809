"""The proof that no defence is better than the best one found.

A better defence must answer every attack that leaves no more than the best does. So branch on the
measures that answer one such attack, and bar each from the later branches. This needs no exact
attack, and nothing of the objective: a defence is ruled out by an attack that was really made.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from math import inf

import numpy as np

from ...problems.defence.measures import NOTHING, Chosen
from .game import Game


class Tree:
    """A depth-first search, which goes on where it was left.

    `bar` gives the value to beat. `challenge` is handed each defence that no pooled attack rules
    out, and must either find such an attack or raise the bar.
    """

    def __init__(
        self,
        game: Game,
        funds: float,
        bar: Callable[[], float],
        challenge: Callable[[Chosen], None],
    ) -> None:
        self._game, self._funds, self._bar, self._challenge = game, funds, bar, challenge
        self._cost = game.problem.cost.tolist()
        self._open = frozenset(np.flatnonzero(~game.problem.protected).tolist())
        self._restart()

    @property
    def is_exhausted(self) -> bool:
        """Whether no defence within the funds leaves more than the bar."""
        return self._has_ended and self._highest_bar <= self._bar()

    def step(self) -> None:
        """Visit one defence. If the bar has fallen, what was ruled out must be looked at again."""
        if self._highest_bar > self._bar():
            self._restart()
        if not self._stack:
            self._has_ended = not self._game.run.done  # else the last visit may have been cut short
        elif (branch := next(self._stack[-1], None)) is None:
            self._stack.pop()
        else:
            self._stack.append(self._branches(*branch))

    def _restart(self) -> None:
        self._stack = [self._branches(NOTHING, self._open)]
        self._has_ended = False
        self._highest_bar: float = -inf  # by which a defence was ruled out

    def _branches(self, chosen: Chosen, allowed: Chosen) -> Iterator[tuple[Chosen, Chosen]]:
        self._game.run.spend(1)
        left = self._funds - self._game.problem._cost_of(chosen)
        if not (needs := self._needs(chosen, allowed)):
            self._challenge(chosen)
            needs = self._needs(chosen, allowed) or [allowed]
        needs.sort(key=len)
        if self._least_cost(needs) > left:
            return
        answered = Counter(measure for need in needs for measure in need)
        for measure in sorted(needs[0], key=lambda measure: (-answered[measure], measure)):
            allowed = allowed - {measure}
            others = (need & allowed for need in needs if measure not in need)
            if self._cost[measure] + self._least_cost(others) <= left:
                yield chosen | {measure}, allowed

    def _needs(self, chosen: Chosen, allowed: Chosen) -> list[Chosen]:
        """For each attack that rules this defence out, the measures that could answer it."""
        bar = self._bar()
        self._highest_bar = max(self._highest_bar, bar)
        return [
            allowed if threat.answers is None else threat.answers & allowed
            for threat in self._game.pool.against(chosen, bar)
        ]

    def _least_cost(self, needs: Iterable[Chosen]) -> float:
        """A lower bound: attacks that share no answer need a measure each."""
        total, used = 0.0, set[int]()
        for need in needs:
            if used.isdisjoint(need):
                total += min(map(self._cost.__getitem__, need), default=inf)
                used |= need
        return total
