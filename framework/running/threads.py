"""Tasks on threads, of which the first to fail calls off the others."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from threading import Event
from typing import TypeVar

_Output = TypeVar("_Output")
_SECONDS_BETWEEN_WAKING = 0.1


def on_threads(
    tasks: Sequence[Callable[[], _Output]], threads: int, cancelled: Event
) -> list[_Output]:
    """The outputs, in order. The tasks are to end soon once `cancelled` is set."""

    def work(task: Callable[[], _Output]) -> _Output:
        try:
            return task()
        except BaseException:
            cancelled.set()
            raise

    if threads == 1:
        return list(map(work, tasks))
    with ThreadPoolExecutor(threads) as pool:
        try:
            # A thread does not inherit the context, which holds the deadline.
            futures = [pool.submit(copy_context().run, work, task) for task in tasks]
            return list(map(_awaited, futures))
        finally:
            cancelled.set()
            pool.shutdown(wait=False, cancel_futures=True)


def _awaited(future: Future[_Output]) -> _Output:
    """Wait in short spells, as only the main thread handles signals, and only when it wakes.

    No signal wakes it on Windows, nor elsewhere if the system hands the signal to another thread.
    """
    while not wait([future], _SECONDS_BETWEEN_WAKING).done:
        pass
    return future.result()
