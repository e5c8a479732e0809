"""The same runs on a Dask cluster. Each Dask worker keeps a pool of our processes.

Dask counts threads, and would hand a worker more runs than it can start, or runs that it is too
small for. So the runs wait here, and each is sent to a worker that has room for it.
"""

import logging
import pickle
import time
import uuid
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from threading import Event, Lock, Thread
from typing import Any

from ..framework import CritnodeError
from ..framework.running.cores import available_cores
from .jobs import Case, Job, Setup
from .processes import Deliver, Outcome, Pool, Submit

_SECONDS_TO_CONNECT, _SECONDS_FOR_A_LARGER_WORKER, _SECONDS_BETWEEN_LOOKS = 10, 5, 0.5
_MOST_LOSSES = 3  # of workers, under one run

_pools: dict[str, Pool] = {}  # on a Dask worker, by study
_pools_lock = Lock()
_log = logging.getLogger("critnode")


@dataclass(eq=False)
class _Task:
    case: Case
    job: Job
    deliver: Deliver
    losses: int = 0


class _Dispatcher:
    def __init__(self, client: Any, setup: Setup, address: str) -> None:
        self._client, self._setup, self._address = client, setup, address
        self._token, self._wake, self._is_closed = uuid.uuid4().hex, Event(), False
        self._waiting: deque[_Task] = deque()
        self._running: dict[_Task, tuple[str, Any]] = {}  # its worker and its future
        self._cores: dict[str, int] = {}
        self._inputs: dict[Any, Any] = {}
        self._looked_at, self._refusal_at, self._has_fitted = -1e9, float("inf"), False
        self._thread = Thread(target=self._serve, daemon=True)
        self._thread.start()

    def submit(self, case: Case, job: Job, deliver: Deliver) -> None:
        self._waiting.append(_Task(case, job, deliver))
        self._wake.set()

    def close(self) -> None:
        self._is_closed = True
        self._wake.set()
        self._thread.join(_SECONDS_TO_CONNECT)
        with suppress(OSError, RuntimeError):
            if self._client.status == "running":
                self._client.cancel(list(self._inputs.values()))
                self._client.run(_release, self._token, on_error="ignore")
        self._client.close()

    def _serve(self) -> None:
        failure = None
        while not self._is_closed:
            self._wake.clear()
            try:
                if not failure:
                    self._look_for_workers()
                    self._collect()
                    self._dispatch()
            except CritnodeError as error:
                failure = error
            except Exception as error:
                advice = f"({type(error).__name__}); run again to resume"
                failure = CritnodeError(f"lost the scheduler at {self._address} {advice}")
            if failure:
                self._fail(failure)
            self._wake.wait(_SECONDS_BETWEEN_LOOKS)

    def _fail(self, failure: CritnodeError) -> None:
        def raising() -> Outcome:
            raise failure

        self._waiting.extend(self._running)
        self._running.clear()
        while self._waiting:
            self._waiting.popleft().deliver(raising)

    def _look_for_workers(self) -> None:
        if (now := time.monotonic()) - self._looked_at < _SECONDS_BETWEEN_LOOKS:
            return
        self._looked_at, threads, wanted = now, self._client.nthreads(), self._setup.threads
        self._cores = {name: cores for name, cores in self._cores.items() if name in threads}
        if new := [name for name in threads if name not in self._cores]:
            for name, cores in self._client.run(
                available_cores, workers=new, on_error="ignore"
            ).items():
                self._cores[name] = cores = min(cores, threads[name])
                if cores < wanted:
                    _log.warning("%s gets no runs: it has %d of %d threads", name, cores, wanted)
                    self._refusal_at = now + _SECONDS_FOR_A_LARGER_WORKER
        most = max(self._cores.values(), default=0)
        self._has_fitted |= most >= wanted
        if most and not self._has_fitted and now > self._refusal_at:
            raise CritnodeError(f"each run wants {wanted} threads, and no worker has over {most}")

    def _collect(self) -> None:
        for task, (worker, future) in list(self._running.items()):
            if future.status == "finished" and (outcome := self._fetched(future)):
                task.deliver(outcome.copy)
            elif future.status == "error" and type(future.exception()).__name__ != "KilledWorker":
                task.deliver({"error": f"Dask could not do the run: {future.exception()!r}"}.copy)
            elif worker not in self._cores or future.status in ("error", "cancelled"):
                future.cancel()
                task.losses += 1
                if task.losses < _MOST_LOSSES:
                    self._waiting.appendleft(task)
                else:
                    task.deliver({"error": f"{task.losses} Dask workers were lost under it"}.copy)
            else:
                continue
            del self._running[task]

    def _fetched(self, future: Any) -> Outcome | None:
        """None if its worker has gone since."""
        with suppress(TimeoutError):
            outcome: Outcome = future.result(timeout=_SECONDS_TO_CONNECT)
            return outcome
        return None

    def _dispatch(self) -> None:
        busy = Counter(worker for worker, _ in self._running.values())
        for worker, cores in self._cores.items():
            room = cores // self._setup.threads
            for _ in range(min(room - busy[worker], len(self._waiting))):
                task = self._waiting.popleft()
                self._running[task] = worker, None
                inputs = self._shared(self._setup), self._shared(task.case), pickle.dumps(task.job)
                key = f"critnode-run-{uuid.uuid4().hex}"
                future = self._client.submit(
                    _run, self._token, room, *inputs, key=key, workers=[worker]
                )
                future.add_done_callback(lambda _: self._wake.set())
                self._running[task] = worker, future

    def _shared(self, item: Setup | Case) -> Any:
        # As a task and not by `scatter`, so that the scheduler can replace a lost worker's copy.
        if item not in self._inputs:
            name = f"critnode-input-{self._token}-{len(self._inputs)}"
            self._inputs[item] = self._client.submit(pickle.loads, pickle.dumps(item), key=name)
        return self._inputs[item]


@contextmanager
def on_cluster(setup: Setup, address: str) -> Iterator[Submit]:
    dispatcher = _Dispatcher(_connect(address), setup, address)
    try:
        yield dispatcher.submit
    finally:
        dispatcher.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise CritnodeError("a scheduler needs Dask: pip install 'critnode[cluster]'") from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CritnodeError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    if not client.nthreads():
        _log.warning("%s has no workers yet; waiting for one", address)
    return client


def _run(token: str, room: int, setup: Setup, case: Case, job: bytes) -> Outcome:
    with _pools_lock:
        if token not in _pools:
            _pools[token] = Pool(setup, room)
    return _pools[token].run(case, pickle.loads(job))


def _release(token: str) -> None:
    """The closed pool stays listed, so that a straggling task starts no new one."""
    if token in _pools:
        _pools[token].close()
