"""Choice among operators, in proportion to their recent success."""

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate
from typing import Generic, TypeVar

from numpy.random import Generator

_Option = TypeVar("_Option")

_LEAST_SHARE = 0.25  # of the draws, spread evenly, so that no operator is given up for good
_TRACE = 1e-9  # in every reward, so that the weights never sum to 0


class Roulette(Generic[_Option]):
    """`reaction` is how far a weight moves towards each reward; 0 keeps the choice uniform.

    Beyond an even `least_share`, an operator's chance goes as its weight to the power `sharpness`.
    """

    def __init__(
        self,
        operators: Sequence[_Option],
        reaction: float,
        sharpness: float = 1.0,
        least_share: float = _LEAST_SHARE,
    ) -> None:
        self._operators = list(operators)
        self._weights = [1.0] * len(operators)
        self._reaction, self._sharpness, self._least_share = reaction, sharpness, least_share

    def draw(self, rng: Generator, count: int = 1) -> list[_Option]:
        """Evenly spaced pointers, so that even a few draws are in proportion."""
        weights = [weight**self._sharpness for weight in self._weights]
        whole, least = sum(weights), self._least_share / len(weights)
        chances = [(1 - self._least_share) * weight / whole + least for weight in weights[:-1]]
        bounds, offset = list(accumulate(chances)), rng.random()
        places = rng.permutation(count).tolist() if count > 1 else [0]
        return [self._operators[bisect(bounds, (place + offset) / count)] for place in places]

    def reward(self, operator: _Option, amount: float) -> None:
        """`amount` is 0 for nothing, and about 1 for a new best."""
        index = self._operators.index(operator)
        self._weights[index] += self._reaction * (amount + _TRACE - self._weights[index])

    def set_weight(self, operator: _Option, weight: float) -> None:
        self._weights[self._operators.index(operator)] = weight
