"""Tasks on threads, of which the first to fail calls off the others."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import Context, copy_context
from itertools import repeat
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
    contexts = [copy_context() for _ in tasks]  # a thread does not inherit the deadline
    with ThreadPoolExecutor(threads) as pool:
        try:
            return list(pool.map(Context.run, contexts, repeat(work), tasks))
        finally:
            cancelled.set()
