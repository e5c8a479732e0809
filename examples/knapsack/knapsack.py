from typing import NamedTuple

import numpy as np
from numba import njit

import critnode


class Bag(NamedTuple):
    values: np.ndarray
    weights: np.ndarray
    packed: np.ndarray
    excess: np.ndarray  # in its one entry: the weight less the capacity

    @njit
    def delta(self, item):
        return self.values[item] if self.packed[item] else -self.values[item]

    @njit
    def violation_delta(self, item):
        more = -self.weights[item] if self.packed[item] else self.weights[item]
        return max(self.excess[0] + more, 0) - max(self.excess[0], 0)

    @njit
    def flip(self, item):
        self.excess[0] += -self.weights[item] if self.packed[item] else self.weights[item]
        self.packed[item] = not self.packed[item]


@critnode.register("problem")
class Knapsack(critnode.Problem):
    """Pack the most value into a bag that holds `capacity`."""

    def __init__(self, values: list[int], weights: list[int], capacity: int):
        if len(values) != len(weights):
            raise critnode.CritnodeError("each item needs one value and one weight")
        self.values, self.weights, self.capacity = np.array(values), np.array(weights), capacity
        self.size = len(values)

    def evaluate(self, solution):
        overweight = max(self.weights[solution].sum() - self.capacity, 0)
        return critnode.Score(-self.values[solution].sum(), overweight)  # we minimise

    def state(self, solution):
        """Optional. Annealing, descent and tabu search then score a move in constant time."""
        excess = self.weights[solution].sum() - self.capacity
        return Bag(self.values, self.weights, solution, np.array([excess]))

    def describe(self, solution):
        return {"items": solution.nonzero()[0].tolist(), "weight": self.weights[solution].sum()}
