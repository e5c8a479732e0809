"""The process that does runs: pickled requests in, a line of JSON out for each."""

import faulthandler
import logging
import os
import pickle
import random
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from queue import SimpleQueue
from typing import Any, BinaryIO

import numpy as np

from ..framework import solve
from ..framework.registry.plugins import explain
from ..framework.running import clock
from ..framework.running.log import thinned
from .attachments import Attachment
from .installing import install
from .jobs import Case, Job, Setup, to_json
from .processes import SPENT
from .provenance import versions
from .strategy_files import on_this_disk
from .supervisor import adopt_orphans, descendants, end_descendants, has_children

_MOST_LOGGED = 600  # rows of one run
_SECONDS_BETWEEN_REARMING = 0.25
_LONGEST_ALARM = 1e6  # seconds; it is set again long before

# What this process has been sent already comes as None, or for a file as its path.
_Request = tuple[Setup | None, Case | None, Job, list[Attachment | str]]


def serve(scratch: Path) -> None:
    # So no run is ever cut short and then stored. A run's programs would inherit SIG_IGN.
    signal.signal(signal.SIGINT, lambda *_: None)
    logging.basicConfig(format="%(name)s: %(message)s")
    adopt_orphans()
    requests, replies = _take_pipes()
    faulthandler.enable(replies, all_threads=False)
    inbox: SimpleQueue[_Request] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    watchdog, of_plugins = _Watchdog(replies), set()
    held: dict[str, Attachment] = {}
    while True:
        setup, new_case, job, files = inbox.get()
        held |= {file.path.as_posix(): file for file in files if isinstance(file, Attachment)}
        job = replace(job, files=tuple(held[f] if isinstance(f, str) else f for f in files))
        try:
            if setup:
                install(setup, scratch)
                threads, of_plugins = setup.threads, descendants()
            if new_case:
                case = new_case
            reply = to_json(_outcome(case, job, threads, scratch, watchdog))
        except Exception as error:
            cause = {"error": explain(error, None), "traceback": traceback.format_exc()}
            reply = to_json(cause | {"versions": versions()})
        # A plug-in may still hold on to what a run left running, so this process goes with it.
        is_spent = has_children() and bool(descendants() - of_plugins)
        replies.write(reply.encode() + SPENT * is_spent + b"\n")
        replies.flush()


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes out of reach of a plug-in's `print` and `input`."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return pipes


def _listen(requests: BinaryIO, inbox: "SimpleQueue[Any]") -> None:
    """Pass requests on. The pipe closes if the supervisor is killed: then do its work, and end."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    except (EOFError, pickle.UnpicklingError):
        pass
    except Exception:
        logging.getLogger("critnode").exception("a worker could not read its request")
    finally:
        end_descendants(set())
        os._exit(1)


def _outcome(
    case: Case, job: Job, threads: int, scratch: Path, watchdog: "_Watchdog"
) -> dict[str, Any]:
    # Neither a plug-in that draws from a global generator nor a problem that keeps state may
    # make a run depend on the runs before it.
    random.seed(job.seed)
    np.random.seed(job.seed % 2**32)  # noqa: NPY002
    problem = case.build(scratch)
    strategy = on_this_disk(job.strategy.unpacked(), job.files, scratch)
    with watchdog.watching(job.timeout):
        result = solve(
            problem,
            strategy,
            seed=job.seed,
            workers=threads,
            check=job.check,
            **job.stop.rules(),
        )
    names = ("objective", "feasible", "bound", "seconds", "evaluations", "stopped_by", "details")
    return {name: getattr(result, name) for name in names} | {
        "front": [member.score.objectives for member in result.front],
        "trace": result.trace,
        "log": thinned(result.log, _MOST_LOGGED),
        "operators": [vars(statistics) for statistics in result.operators],
        "versions": versions(),
    }


class _Watchdog:
    """Ends the process when a run overstays, and writes where it was.

    faulthandler's alarm needs no GIL, so it also ends a compiled loop. It is set again and again
    because the run's clock stands still while numba compiles.
    """

    def __init__(self, replies: BinaryIO) -> None:
        self._replies = replies
        self._deadline: float | None = None
        self._lock = threading.Lock()
        threading.Thread(target=self._follow_clock, daemon=True).start()

    @contextmanager
    def watching(self, seconds: float | None) -> Iterator[None]:
        self._deadline = None if seconds is None else clock.now() + seconds
        self._arm()
        try:
            yield
        finally:
            with self._lock:
                self._deadline = None
                faulthandler.cancel_dump_traceback_later()

    def _follow_clock(self) -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_REARMING)
            self._arm()

    def _arm(self) -> None:
        with self._lock:
            if self._deadline is not None and (left := self._deadline - clock.now()) > 0:
                wait = min(left, _LONGEST_ALARM) + 4 * _SECONDS_BETWEEN_REARMING
                faulthandler.dump_traceback_later(wait, exit=True, file=self._replies)


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
