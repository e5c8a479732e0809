"""What lies under the simple graph: its links as they were listed, and what its file is about."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class Links:
    """The pipes, lines or streets of a network. Several may join the same two nodes.

    - `ends`: a row for each link, with the positions of the nodes that it leads from and to.
    - `one_way`: a flag for each link that leads only that way.
    - `edge`: the row of `Graph.edges()` that each link belongs to.
    - `attributes`: by name, an array with a number for each link; NaN is a missing one.
    - `ids`: what the source calls each link, or None. No two are the same.
    - `kinds`: a word for each link, such as "pump", or None.

    Links with ids or kinds are in the order of their source, and others may be in any order.
    """

    ends: NDArray[np.integer]
    one_way: NDArray[np.bool_]
    edge: NDArray[np.integer]
    attributes: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    ids: Sequence[Hashable] | None = None
    kinds: Sequence[str] | None = None

    def __post_init__(self) -> None:
        for column in self.ends, self.one_way, self.edge, *self.attributes.values():
            column.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, part.name) for part in fields(self))

    def __len__(self) -> int:
        return len(self.ends)


class Trips(NamedTuple):
    """So many trips go from each origin to its destination. Both are positions of nodes."""

    origins: NDArray[np.int64]
    destinations: NDArray[np.int64]
    counts: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Purpose:
    """What a file says that its network is for: the objective of its owner, with the inputs."""

    objective: str  # "supply" or "trips"
    unit: str = ""  # of the demand or the trips, such as "MW"
    sources: NDArray[np.int64] | None = None
    demand: NDArray[np.float64] | None = None  # by node, and never negative
    trips: Trips | None = None
    zones: NDArray[np.bool_] | None = None  # nodes that no path leads through

    def __post_init__(self) -> None:
        for array in self.sources, self.demand, self.zones, *(self.trips or ()):
            if array is not None:
                array.flags.writeable = False

    def _moved(self, place: NDArray[np.int64], count: int) -> "Purpose":
        """For a graph of `count` nodes, in which node v is `place[v]`, or is gone if that is -1."""
        stays = place >= 0

        def by_node(values: NDArray[Any] | None) -> NDArray[Any] | None:
            if values is None:
                return None
            moved = np.zeros(count, values.dtype)
            moved[place[stays]] = values[stays]
            return moved

        sources, trips = self.sources, self.trips
        if sources is not None:
            sources = np.sort(place[sources[stays[sources]]])
        if trips is not None:
            kept = stays[trips.origins] & stays[trips.destinations]
            ends = place[trips.origins[kept]], place[trips.destinations[kept]]
            trips = Trips(*ends, trips.counts[kept])
        demand, zones = by_node(self.demand), by_node(self.zones)
        return replace(self, sources=sources, demand=demand, trips=trips, zones=zones)
