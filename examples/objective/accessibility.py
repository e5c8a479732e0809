import numpy as np
from scipy.sparse.csgraph import shortest_path

import critnode


@critnode.register("objective")
class Accessibility(critnode.Objective):
    """The sum of exp(-distance / reach) over all pairs. `lengths` names an edge attribute."""

    lengths: str | None = None
    reach: float = 10.0

    def value(self, deleted):
        distance = shortest_path(self.network.matrix(deleted, self.lengths, parallel="min"))
        return np.exp(-distance[np.triu_indices_from(distance, 1)] / self.reach).sum()
