"""The clock of time limits, which stands still while numba compiles or loads a kernel."""

import threading
from time import perf_counter

_lock = threading.Lock()
_pauses = 0
# When the present pause began, or 0, and the length of the earlier ones. It is replaced as a
# whole, so that reading the clock takes no lock.
_lost = (0.0, 0.0)


def now() -> float:
    """Seconds since some fixed moment, less the pauses."""
    paused_at, paused_for = _lost
    return (paused_at or perf_counter()) - paused_for


def pause() -> None:
    """Stop the clock for all threads, until each call of this has had its `resume`."""
    global _pauses, _lost
    with _lock:
        if not _pauses:
            _lost = perf_counter(), _lost[1]
        _pauses += 1


def resume() -> None:
    global _pauses, _lost
    with _lock:
        if _pauses == 1:
            _lost = 0.0, _lost[1] + perf_counter() - _lost[0]
        _pauses = max(_pauses - 1, 0)
