"""The parent of a worker: once the worker or the runner ends, it ends all that the worker started.

A worker cannot see to that itself. The watchdog and a crash end it with no clean-up, and in a
compiled loop it would not notice that the runner has gone.

This file is run as a script, and imports nothing of critnode, so that it starts at once.
"""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from typing import IO

import psutil  # type: ignore[import-untyped, unused-ignore]

EXIT_MARK = b"\0"  # after the worker's last output, and before its exit code
_PR_SET_CHILD_SUBREAPER = 36
_SECONDS_BETWEEN_LOOKS = 0.25  # where the system hands orphans to init
_SECONDS_TO_DIE = 5  # a process that waits for a lost disk takes no signal
_SECONDS_TO_TIDY_UP = 0.3  # between SIGTERM and SIGKILL
_CHUNK = 2**16


def adopt_orphans() -> bool:
    """Become the parent of any descendant whose own parent ends. Only Linux offers that."""
    if sys.platform != "linux":
        return False
    arguments = map(ctypes.c_ulong, (1, 0, 0, 0))
    return not ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *arguments)


def descendants() -> set[psutil.Process]:
    """The living processes that this one started, at any depth."""
    return set(filter(_is_alive, psutil.Process().children(recursive=True)))


def has_children() -> bool:
    """Whether `descendants` could find any, without its walk over all processes.

    It collects the children that have ended, so call it only when no run waits for one.
    """
    if sys.platform == "win32":
        return True
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        return False
    return True


def end_descendants(seen: set[psutil.Process]) -> None:
    """End them and those `seen` earlier, until none is left, as one may start another meanwhile.

    psutil knows a process by its id and its time of birth, so a reused id is never signalled.
    """
    began, asked, spared = time.monotonic(), set[psutil.Process](), set[psutil.Process]()
    while (waited := time.monotonic() - began) < _SECONDS_TO_DIE:
        left = descendants() | _in_own_session() | set(filter(_is_alive, seen))
        if not left - spared:
            break
        for process in left - spared:
            try:
                if waited > _SECONDS_TO_TIDY_UP:
                    process.kill()
                elif process not in asked:
                    process.terminate()
            except psutil.Error:  # it has ended, or belongs to another user by now
                spared.add(process)
        seen = asked = left
        time.sleep(0.005)


def _in_own_session() -> set[psutil.Process]:
    """If this process began its session, then it started every other member."""
    members = set()
    if sys.platform != "win32" and os.getsid(0) == (own := os.getpid()):
        for pid in psutil.pids():
            with suppress(OSError, psutil.Error):
                if pid not in (0, own) and os.getsid(pid) == own:
                    members.add(psutil.Process(pid))
    return set(filter(_is_alive, members))


def _is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


def supervise(command: list[str]) -> None:
    """Run the worker with a scratch folder as its last argument, and hand it our input."""
    seen: set[psutil.Process] = set()
    is_adopting, scratch = adopt_orphans(), tempfile.mkdtemp(prefix="critnode-")
    worker = subprocess.Popen([*command, scratch], stdin=subprocess.PIPE)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: worker.terminate())
    is_dismissed = threading.Event()
    threading.Thread(target=_relay, args=(worker, is_dismissed), daemon=True).start()
    while worker.poll() is None:
        if not is_adopting:
            seen = descendants() | set(filter(_is_alive, seen))
        if is_dismissed.is_set():
            worker.kill()
        with suppress(subprocess.TimeoutExpired):
            worker.wait(None if is_adopting else _SECONDS_BETWEEN_LOOKS)
    end_descendants(seen)
    has_children()
    shutil.rmtree(scratch, ignore_errors=True)
    with suppress(OSError):
        os.write(1, EXIT_MARK + str(worker.returncode).encode())
    os._exit(0)


def _relay(worker: "subprocess.Popen[bytes]", is_dismissed: threading.Event) -> None:
    """The input closes when the runner ends, however it does."""
    requests: IO[bytes] | None = worker.stdin
    with suppress(OSError):
        while requests and (chunk := os.read(0, _CHUNK)):
            requests.write(chunk)
            requests.flush()
    is_dismissed.set()
    if sys.platform == "linux":  # elsewhere its descendants are listed first
        worker.kill()


if __name__ == "__main__":
    supervise(sys.argv[1:])
