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
from dataclasses import dataclass, replace
from functools import lru_cache
from threading import Event, Lock, Thread
from typing import Any

from ..framework import CritnodeError
from ..framework.running.cores import available_cores
from .attachments import Attachment
from .jobs import Case, Job, Setup
from .processes import Deliver, Outcome, Pool, Submit

_SECONDS_TO_CONNECT, _SECONDS_FOR_A_BETTER_WORKER, _SECONDS_BETWEEN_LOOKS = 10, 5, 0.5
_MOST_LOSSES = 3  # of workers, under one run

_pools: dict[str, Pool | None] = {}  # on a Dask worker, by study; None once it has ended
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
        self._unfit: dict[str, str] = {}  # why critnode does not run there
        self._leases: dict[str, Any] = {}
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
                self._client.run(_release, self._token, on_error="ignore")
                self._client.cancel([*self._inputs.values(), *self._leases.values()])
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
        self._unfit = {name: cause for name, cause in self._unfit.items() if name in threads}
        for name in self._leases.keys() - threads.keys():
            self._leases.pop(name).cancel()
        if new := [name for name in threads if name not in self._cores | self._unfit]:
            for name, answer in self._client.run(_cores, workers=new, on_error="return").items():
                if isinstance(answer, int):
                    self._admit(name, min(answer, threads[name]))
                elif not isinstance(answer, OSError):  # which is a worker that has just gone
                    self._unfit[name] = cause = f"{type(answer).__name__}: {answer}"
                    _log.warning("%s gets no runs: it cannot load critnode (%s)", name, cause)
                    self._refusal_at = time.monotonic() + _SECONDS_FOR_A_BETTER_WORKER
        most = max(self._cores.values(), default=0)
        self._has_fitted |= most >= wanted
        if self._has_fitted or now < self._refusal_at:
            return
        if most:
            raise CritnodeError(f"each run wants {wanted} threads, and no worker has over {most}")
        for name, cause in self._unfit.items():
            raise CritnodeError(
                f"no worker can load critnode ({name}: {cause}); "
                "install this release of it in the workers' environment"
            )

    def _admit(self, worker: str, cores: int) -> None:
        self._cores[worker] = cores
        if cores < (wanted := self._setup.threads):
            _log.warning("%s gets no runs: it has %d of %d threads", worker, cores, wanted)
            self._refusal_at = time.monotonic() + _SECONDS_FOR_A_BETTER_WORKER
        else:
            key = f"critnode-lease-{uuid.uuid4().hex}"
            self._leases[worker] = self._client.submit(
                _lease, self._token, key, key=key, workers=[worker]
            )
            self._leases[worker].add_done_callback(lambda _: self._wake.set())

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
            if not room or not self._leases[worker].done():
                continue
            for _ in range(min(room - busy[worker], len(self._waiting))):
                task = self._waiting.popleft()
                self._running[task] = worker, None
                job = pickle.dumps(replace(task.job, files=()))
                inputs = job, self._shared(self._setup), self._shared(task.case)
                files = map(self._shared, task.job.files)
                key = f"critnode-run-{uuid.uuid4().hex}"
                future = self._client.submit(
                    _run, self._token, room, *inputs, *files, key=key, workers=[worker]
                )
                future.add_done_callback(lambda _: self._wake.set())
                self._running[task] = worker, future

    def _shared(self, item: Setup | Case | Attachment) -> Any:
        # As a task and not by `scatter`, so that the scheduler can replace a lost worker's copy.
        # It stays bytes, because Dask may give that task to a worker that lacks critnode.
        if item not in self._inputs:
            name = f"critnode-input-{self._token}-{len(self._inputs)}"
            self._inputs[item] = self._client.submit(bytes, pickle.dumps(item), key=name)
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


def _cores() -> int:
    """A worker can only answer if it can import this module."""
    return available_cores()


def _lease(token: str, key: str) -> None:
    """End the study's processes once Dask forgets the task `key`, which this call is.

    Dask forgets the tasks of a client that has gone, even of one that was killed.
    """
    from distributed import get_worker

    tasks = get_worker().state.tasks

    def watch() -> None:
        while key in tasks:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        _release(token)

    Thread(target=watch, daemon=True).start()


def _run(token: str, room: int, job: bytes, setup: bytes, case: bytes, *files: bytes) -> Outcome:
    with _pools_lock:
        if token not in _pools:
            _pools[token] = Pool(pickle.loads(setup), room)
        pool = _pools[token]
    if pool is None:
        return {"error": "the study was stopped"}
    whole = replace(pickle.loads(job), files=tuple(map(pickle.loads, files)))
    return pool.run(_case_in(case), whole)


@lru_cache(maxsize=2)
def _case_in(pickled: bytes) -> Case:
    case: Case = pickle.loads(pickled)
    return case


def _release(token: str) -> None:
    """The study stays listed, so that a straggling task starts no new pool."""
    with _pools_lock:
        pool, _pools[token] = _pools.get(token), None
    if pool:
        pool.close()
    _case_in.cache_clear()
