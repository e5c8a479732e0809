import numpy as np
from scipy.sparse.csgraph import shortest_path

import critnode


@critnode.register("problem")
class Efficiency(critnode.CNP):
    """Leave the least efficiency: the mean of 1 / distance, over the pairs of the whole network."""

    def measure(self, graph):
        distance = shortest_path(graph.to_scipy(), unweighted=True)
        nodes = self.network.node_count
        return np.sum(1 / distance[distance > 0]) / (nodes * (nodes - 1))
