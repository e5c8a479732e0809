"""Tasks on threads, of which the first to fail calls off the others."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import TypeVar

_Output = TypeVar("_Output")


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
            return list(pool.map(work, tasks))
        finally:
            cancelled.set()
