"""How connected a graph is with some nodes deleted, from scratch."""

from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import kernel
from ..graphs import Graph
from .arrays import Counts, Flags, Nodes, Reals

_UNVALUED = np.empty(0)


class Connectivity(NamedTuple):
    pairs: float  # the sum of v(i) * v(j) over the connected pairs
    sizes: Reals

    @property
    def largest(self) -> float:
        return float(self.sizes.max(initial=0))


def connectivity(graph: Graph, deleted: Flags, value: Reals | None = None) -> Connectivity:
    """The connected pairs and the component sizes, in O(n + m). By default each `value` is 1."""
    sizes, value = np.empty(len(deleted)), _UNVALUED if value is None else value
    pairs, components = _measure(graph.offsets, graph.neighbours, deleted, value, sizes)
    return Connectivity(pairs, sizes[:components])


def pairs_by_group(group: Counts | Nodes, value: Reals, groups: int) -> Reals:
    """For each group, the sum over the pairs of its members of the product of their values.

    The greatest are taken apart, since the square of a sum would swamp the products of small ones.
    """
    most = np.zeros(groups)
    np.maximum.at(most, group, value)
    is_lesser = value < most[group]
    tops, rest, squares = (
        np.bincount(group, amounts, groups)
        for amounts in (~is_lesser, value * is_lesser, value**2 * is_lesser)
    )
    pairs: Reals = tops * most * ((tops - 1) * most / 2 + rest) + (rest**2 - squares) / 2
    return pairs


@kernel
def _measure(
    offsets: Counts, neighbours: Nodes, deleted: Flags, value: Reals, sizes: Reals
) -> tuple[float, int]:
    seen = deleted.copy()
    queue = np.empty(len(seen) + 1, np.int32)
    pairs, components = 0.0, 0
    for root in range(len(seen)):
        if seen[root]:
            continue
        seen[root] = True
        queue[0] = root
        head, count = 0, 1
        while head < count:
            node = queue[head]
            head += 1
            for edge in range(offsets[node], offsets[node + 1]):
                # No branch: whether a neighbour is new cannot be predicted.
                other = neighbours[edge]
                queue[count] = other
                count += not seen[other]
                seen[other] = True
        if len(value):
            size = 0.0
            for at in range(count):
                pairs += size * value[queue[at]]
                size += value[queue[at]]
        else:
            size = float(count)
            pairs += size * (size - 1) / 2
        sizes[components] = size
        components += 1
    return pairs, components
