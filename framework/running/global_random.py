"""Repeatable calls into libraries that draw from Python's or numpy's global generator."""

import random
import threading
from collections.abc import Callable
from typing import Any

from numpy.random import Generator, mtrand

_lock = threading.RLock()


def seeded_call(rng: Generator, function: Callable[..., Any], /, *given: Any, **named: Any) -> Any:
    """Let `random` and `np.random` follow `rng` for one call, one thread at a time."""
    with _lock:
        state, bits = random.getstate(), mtrand.get_bit_generator()
        random.seed(rng.bit_generator.random_raw())
        mtrand.set_bit_generator(rng.bit_generator)  # a tenth of the time of seeding it
        try:
            return function(*given, **named)
        finally:
            mtrand.set_bit_generator(bits)
            random.setstate(state)
