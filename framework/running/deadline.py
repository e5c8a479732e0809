"""When the answer is due, for long steps that have no run to ask, such as repairs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

_GRACE_SECONDS = 0.05  # so that a search on a small graph always finishes in its own way

_seconds_left: ContextVar[Callable[[], float]] = ContextVar("seconds_left", default=lambda: inf)


def is_overdue(grace: float = _GRACE_SECONDS) -> bool:
    """Whether more than `grace` seconds have passed since the answer was due, or since Ctrl-C."""
    return _seconds_left.get()() < -grace


@contextmanager
def due_in(seconds_left: Callable[[], float]) -> Iterator[None]:
    """Within this block, `is_overdue` goes by `seconds_left()`."""
    token = _seconds_left.set(seconds_left)
    try:
        yield
    finally:
        _seconds_left.reset(token)
