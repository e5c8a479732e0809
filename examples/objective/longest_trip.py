import numpy as np
from scipy.sparse.csgraph import shortest_path

import critnode


@critnode.register("objective")
class Efficiency(critnode.Objective):
    """The mean of 1 / distance over all pairs. `lengths` names an attribute of the edges."""

    lengths: str | None = None

    def value(self, deleted):
        distance = shortest_path(self.network.matrix(deleted, self.lengths, parallel="min"))
        nodes = len(distance)
        return np.sum(1 / distance[distance > 0]) / (nodes * (nodes - 1))
