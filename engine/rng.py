"""Random numbers inside kernels, at a nanosecond a draw (the splitmix64 generator)."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..framework.compiling.kernels import as_int64, inline

Stream = NDArray[np.uint64]


def new_stream(rng: Generator) -> Stream:
    """A generator's state for kernels, seeded by one draw from `rng`."""
    return rng.bit_generator.random_raw(1)


@inline
def _bits(stream: Stream) -> np.uint64:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed: np.uint64 = stream[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inline
def below(stream: Stream, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return as_int64(_bits(stream) >> np.uint64(33)) * count >> 31


@inline
def uniform(stream: Stream) -> float:
    """A number between 0 and 1, both excluded."""
    return float((as_int64(_bits(stream) >> np.uint64(12)) + 0.5) * 2.0**-52)
