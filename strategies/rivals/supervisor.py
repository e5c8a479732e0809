"""A script that runs one program, and ends every process of it, even if critnode is killed.

    python -I -S supervisor.py FOLDER SECONDS_TO_KILL

It reads the program's words as a line of JSON, and starts it with its output in FOLDER. A second
line ends the program and all that it started. So does the end of the input, which comes however
critnode ends; FOLDER is then removed. It writes these lines:

- `started PID`, or else `failed REASON`.
- `exited CODE`, when the program itself has ended.
- `ended`, when no process of it is left.

It imports only the standard library, so that it starts at once.
"""

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

OUTPUT = "output.txt"
_SECONDS_BETWEEN_LOOKS = 0.005
_SECONDS_TO_DIE = 5  # a process that is stuck in the kernel may outlast even SIGKILL
_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36  # options of Linux's prctl


def say(line: str) -> None:
    with suppress(OSError):  # critnode has gone
        os.write(1, line.encode(errors="replace") + b"\n")


if sys.platform == "win32":

    class Processes:
        """The program and its descendants, in a job object. Windows has no gentle way to end it."""

        def __init__(self, words: list[str], output: int) -> None:
            self._kernel = ctypes.WinDLL("kernel32")
            self._kernel.CreateJobObjectW.restype = ctypes.c_void_p
            self._job = ctypes.c_void_p(self._kernel.CreateJobObjectW(None, None))
            self.program = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
            handle = ctypes.c_void_p(int(vars(self.program)["_handle"]))
            self._kernel.AssignProcessToJobObject(self._job, handle)

        def watch(self) -> None:
            say(f"exited {self.program.wait()}")

        def end(self, seconds_to_kill: float) -> None:
            self._kernel.TerminateJobObject(self._job, 1)
            self.program.kill()

else:

    class Processes:
        """The program and its descendants, in a process group of their own.

        On Linux this process adopts the orphans, so it also finds those that have left the group.
        """

        def __init__(self, words: list[str], output: int) -> None:
            self._adopts = sys.platform == "linux" and Path("/proc/self/stat").exists()
            self._childless = threading.Event()
            prctl = ctypes.CDLL(None).prctl if self._adopts else lambda *_: 0
            prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
            self.program = subprocess.Popen(
                words,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                process_group=0,
                preexec_fn=lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0),
            )

        def watch(self) -> None:
            """Reap the children until there are none."""
            with suppress(ChildProcessError):
                while True:
                    pid, status = os.wait()
                    if pid == self.program.pid:
                        self.program.returncode = os.waitstatus_to_exitcode(status)
                        say(f"exited {self.program.returncode}")
            self._childless.set()

        def end(self, seconds_to_kill: float) -> None:
            """SIGTERM, and later SIGKILL for those that stay."""
            kill_at = time.monotonic() + seconds_to_kill
            is_alive = self._send(signal.SIGTERM)
            while is_alive and (now := time.monotonic()) < kill_at + _SECONDS_TO_DIE:
                time.sleep(_SECONDS_BETWEEN_LOOKS)
                is_alive = self._send(signal.SIGKILL if now >= kill_at else 0)

        def _send(self, number: int) -> bool:
            """Signal them all. Returns whether there may be any left."""
            if self._adopts:
                if self._childless.is_set():
                    return False
                for pid in _descendants() if number else ():
                    with suppress(OSError):
                        os.kill(pid, number)
                return True
            try:
                os.killpg(self.program.pid, number)
            except OSError:
                return False
            return True


def _descendants() -> list[int]:
    """Those of this process, by Linux's /proc."""
    children: dict[int, list[int]] = {}
    for folder in Path("/proc").iterdir():
        with suppress(OSError, ValueError, IndexError):  # no process, or one that has just ended
            pid = int(folder.name)
            _, parent = (folder / "stat").read_bytes().rpartition(b")")[2].split()[:2]
            children.setdefault(int(parent), []).append(pid)
    found = children.pop(os.getpid(), [])
    for pid in found:
        found += children.pop(pid, [])
    return found


def supervise(words: list[str], folder: Path, seconds_to_kill: float) -> None:
    try:
        with (folder / OUTPUT).open("ab") as output:
            processes = Processes(words, output.fileno())
    except OSError as error:
        say(f"failed {error.strerror}")
        return
    say(f"started {processes.program.pid}")
    watcher = threading.Thread(target=processes.watch, daemon=True)
    watcher.start()
    sys.stdin.readline()
    processes.end(seconds_to_kill)
    watcher.join(_SECONDS_TO_DIE)
    say("ended")


def main() -> None:
    # A cluster signals every process of a job, and this one must outlive the others. Unlike
    # SIG_IGN, a handler is not handed down to the program.
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: None)
    folder = Path(sys.argv[1])
    try:
        if (line := sys.stdin.readline()).endswith("\n"):
            supervise(json.loads(line), folder, float(sys.argv[2]))
        sys.stdin.read()
    finally:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main()
    os._exit(0)  # critnode is waiting, and there is nothing to tidy up
