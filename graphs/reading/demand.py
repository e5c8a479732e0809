"""The demand of water networks and grids."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .assembly import Named
from .content import quoted


def counted_demand(graph: Named, given: Sequence[float | None], nodes: str) -> NDArray[np.float64]:
    """The demand of each node, never negative. It also becomes the attribute `demand`."""
    demand = np.array(given, np.float64)
    for odd, what in ((demand < 0, "negative"), (np.isnan(demand), "no number")):
        if odd.any():
            example = quoted(list(graph.positions)[int(odd.argmax())])
            where = f"{odd.sum():,} {nodes}, such as {example}" if odd.sum() > 1 else example
            graph.source.note(f"the demand is {what} at {where}, and counts as 0")
            demand[odd] = 0
    for node, value in enumerate(demand.tolist()):
        graph.describe(node, "demand", value)
    return demand
