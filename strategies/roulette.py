"""Choice among operators, in proportion to their recent success."""

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

from numpy.random import Generator

from ..framework import Operator

_LEAST_SHARE = 0.25  # of the draws, spread evenly, so that no operator is given up for good
_TRACE = 1e-9  # in every reward, so that the weights never sum to 0


class Roulette:
    """`reaction` is how far a weight moves towards each reward; 0 keeps the choice uniform."""

    def __init__(self, operators: Sequence[Operator], reaction: float) -> None:
        self._operators = list(operators)
        self._weights = [1.0] * len(operators)
        self._reaction = reaction

    def draw(self, rng: Generator, count: int = 1) -> list[Operator]:
        """Evenly spaced pointers, so that even a few draws are in proportion."""
        whole, least = sum(self._weights), _LEAST_SHARE / len(self._weights)
        chances = [(1 - _LEAST_SHARE) * weight / whole + least for weight in self._weights[:-1]]
        bounds, offset = list(accumulate(chances)), rng.random()
        places = rng.permutation(count).tolist() if count > 1 else [0]
        return [self._operators[bisect(bounds, (place + offset) / count)] for place in places]

    def reward(self, operator: Operator, amount: float) -> None:
        """`amount` runs from 0 for nothing to 1 for a new best."""
        index = self._operators.index(operator)
        self._weights[index] += self._reaction * (amount + _TRACE - self._weights[index])
