"""Worker processes, seen from outside. Whatever befalls one becomes a failed run.

`concurrent.futures` would not do: one dead worker breaks its whole pool, it cannot end a single
hung task, and it cannot start inside a Dask worker.
"""

import json
import os
import pickle
import re
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from queue import LifoQueue
from threading import Event, Lock
from typing import Any, TypeAlias

from . import supervisor
from .jobs import Case, Job, Setup

Outcome: TypeAlias = dict[str, Any]
Deliver: TypeAlias = Callable[[Callable[[], Outcome]], None]
Submit: TypeAlias = Callable[[Case, Job, Deliver], None]
"""Starts a job. The callback is later handed a function that gives the outcome, or raises."""

SPENT = b" spent"  # ends the reply of a worker whose run has left processes behind
_THREAD_LIMITS = ("OMP", "OPENBLAS", "MKL", "NUMBA")
_SECONDS_TO_END = 10  # for the supervisor, which gives a process 5 s to die
_SECONDS_FOR_OUR_SIGTERM = 1
_FRAME = re.compile(r'File "(.*)", line (\d+) in (\S+)')


class Pool:
    """At most `size` processes, each started when it is first needed."""

    def __init__(self, setup: Setup, size: int) -> None:
        self._workers = [_Worker(setup) for _ in range(size)]
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def run(self, case: Case, job: Job) -> Outcome:
        """Wait for a free process, and then for its answer."""
        worker = self._idle.get()
        try:
            return worker.run(case, job)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        for worker in self._workers:
            worker.close()


@contextmanager
def on_this_machine(setup: Setup, size: int) -> Iterator[Submit]:
    pool, threads = Pool(setup, size), ThreadPoolExecutor(size)

    def submit(case: Case, job: Job, deliver: Deliver) -> None:
        threads.submit(pool.run, case, job).add_done_callback(lambda done: deliver(done.result))

    try:
        yield submit
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        pool.close()
        threads.shutdown()


class _Worker:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._process: subprocess.Popen[bytes] | None = None
        self._held: str | None = None  # the case that the process has; None if it needs the setup
        self._sent: set[Path] = set()  # the strategies' files that it has
        self._closed = Event()
        self._starting = Lock()

    def run(self, case: Case, job: Job) -> Outcome:
        with self._starting:
            if self._closed.is_set():
                return {"error": "the study was stopped"}
            if self._process is None or self._process.poll() is not None:
                self._end()
                self._process = _start(self._setup.threads)
            process = self._process
        assert process.stdin and process.stdout
        setup = self._setup if self._held is None else None
        files = [file.path.as_posix() if file.path in self._sent else file for file in job.files]
        self._sent.update(file.path for file in job.files)
        request = setup, None if self._held == case.key else case, replace(job, files=()), files
        with suppress(OSError, ValueError):  # the reply will show that it has died
            pickle.dump(request, process.stdin)
            process.stdin.flush()
        reply = process.stdout.readline()
        if reply.startswith(b"{") and reply.endswith(b"\n"):
            outcome: Outcome = json.loads(reply[:-1].removesuffix(SPENT))
            self._held = None if setup and "error" in outcome else case.key
            if reply[:-1].endswith(SPENT):
                with self._starting:
                    self._end()
            return outcome
        output, mark, ending = (reply + process.stdout.read()).rpartition(supervisor.EXIT_MARK)
        own_code = process.wait()
        code, last_words = (int(ending), output) if mark else (own_code, ending)
        if code == -signal.SIGTERM:  # a cluster signals all of a job: then this is no failed run
            self._closed.wait(_SECONDS_FOR_OUR_SIGTERM)
        stack = last_words.decode(errors="replace")
        return {"error": _cause_of_death(code, stack, job), "traceback": stack}

    def close(self) -> None:
        with self._starting:
            self._closed.set()
            self._end()

    def _end(self) -> None:
        process, self._process, self._held = self._process, None, None
        self._sent = set()
        if process and process.stdin and process.stdout:
            with suppress(OSError):
                process.stdin.close()
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SECONDS_TO_END)
            process.kill()
            process.wait()
            process.stdout.close()


def _start(threads: int) -> "subprocess.Popen[bytes]":
    """A fresh interpreter, as under `spawn`, but one that does not run the caller's script.

    The process that is returned is the worker's supervisor, which shares its pipes.
    """
    environment = os.environ | {f"{name}_NUM_THREADS": str(threads) for name in _THREAD_LIMITS}
    environment |= {"PYTHONHASHSEED": "0", "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    python = sys.executable, "-P"
    return subprocess.Popen(
        [*python, supervisor.__file__, *python, "-m", f"{__package__}.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        start_new_session=True,  # Ctrl-C is the runner's to act on
    )


def _cause_of_death(code: int, last_words: str, job: Job) -> str:
    if last_words.startswith("Timeout"):
        cause = f"hung, and was killed after {job.timeout:g} s"
    elif code < 0:
        cause = f"its worker died of signal {-code} ({signal.strsignal(-code)})"
        cause += ", perhaps for want of memory" if code == -signal.SIGKILL else ""
    else:
        cause = f"its worker exited with code {code}"
    # The main thread comes last, with its innermost frame first.
    frame = _FRAME.search(last_words.rpartition("most recent call first")[2])
    return f"{cause}, in {frame[3]} ({Path(frame[1]).name}, line {frame[2]})" if frame else cause
