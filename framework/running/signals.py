"""Ctrl-C and SIGTERM as requests to end a search, which keeps its answer."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

# A signal that comes within so many seconds of the first is the same request again: `timeout`
# and many launchers signal both a process and its group.
_SECONDS_OF_ONE_REQUEST = 1.0


class _Handler:
    """Takes the place of `signal.default_int_handler`, and raises only at a second request."""

    def __init__(self) -> None:
        self.listeners: list[Callable[[], None]] = []
        self.is_shielded = False
        self.requested_at = inf

    def __call__(self, *_: object) -> None:
        if self.requested_at == inf:
            self.requested_at = time.monotonic()
            for listener in self.listeners:
                listener()
            return
        is_repeated = time.monotonic() - self.requested_at >= _SECONDS_OF_ONE_REQUEST
        if is_repeated and not self.is_shielded:
            self.requested_at = time.monotonic()  # so that its own echo lets the tidying up be
            raise KeyboardInterrupt


@contextmanager
def deferred_signals(
    on_request: Callable[[], None] = lambda: None, *, is_shielded: bool = False
) -> Iterator[None]:
    """In this block, a first signal calls `on_request` instead of raising KeyboardInterrupt.

    Another, a second or more later, still raises, unless the innermost block `is_shielded`. An
    inner block also hears of a request that came before it. A signal is only taken over from
    `signal.default_int_handler`, so a program's own handlers and the default SIGTERM stay.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    present = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    handler = next((each for each in present.values() if isinstance(each, _Handler)), _Handler())
    taken = [number for number, each in present.items() if each is signal.default_int_handler]
    handler.listeners.append(on_request)
    was_shielded, handler.is_shielded = handler.is_shielded, is_shielded
    try:
        for number in taken:
            signal.signal(number, handler)
        if handler.requested_at < inf:
            on_request()
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.default_int_handler)
        handler.is_shielded = was_shielded
        handler.listeners.pop()
