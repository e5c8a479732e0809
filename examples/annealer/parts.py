import math

from numba import njit

import critnode


@critnode.register("move")
@njit
def hand_over(walk):
    """Restore a node, and delete one of its neighbours."""
    node = walk.random_deleted()
    walk.restore(node)
    walk.delete(walk.random_neighbour(node))


@critnode.register("cooling")
def cosine(progress, start, end):
    """Stay hot and cold for longer, and pass quickly between."""
    return end + (start - end) * (1 + math.cos(math.pi * progress)) / 2
