"""Which islands send their migrants to which."""

from numpy.random import Generator

from ...framework import CritnodeError

Routes = list[tuple[int, int]]  # each from one island to another; the first island is 0


def destinations(topology: str | Routes, source: int, count: int, rng: Generator) -> list[int]:
    """The islands, of `count`, that `source` sends to. Island 0 is the hub of a star."""
    others = [(source + step) % count for step in range(1, count)]
    match topology:
        case "ring":
            return others[:1]
        case "star":
            return [0] if source else others
        case "random":
            return [others[rng.integers(len(others))]] if others else []
        case str():
            return others
    return [end for start, end in topology if start == source]


def check_routes(topology: str | Routes, count: int) -> None:
    for route in () if isinstance(topology, str) else topology:
        if not 0 <= min(route) < max(route) < count:
            reason = f"a route joins two of the islands 0 to {count - 1}, but one is {list(route)}"
            raise CritnodeError(reason, ("topology",))
