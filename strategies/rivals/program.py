"""A running program, as critnode sees it through its supervisor."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Self

from ...framework import CritnodeError

_SUPERVISOR = Path(__file__).with_name("supervisor.py")
_OUTPUT = "output.txt"  # as the supervisor calls it
_SECONDS_TO_KILL = 2.0  # after SIGTERM, in which a program may write its last answer
_LAST_BYTES, _LAST_LINES = 2000, 12  # of the output, in an error


class Program:
    """One call of a program. When the `with` block ends, its processes and its `folder` are gone.

    `on_exit` is called on another thread as soon as the program has exited. `code` is then its
    exit code, or minus the signal that ended it.
    """

    def __init__(self, name: str, on_exit: Callable[[], None]) -> None:
        self.name, self._on_exit = name, on_exit
        self.code: int | None = None
        self.exited = threading.Event()
        self.was_ended = False  # by us, and not of its own accord
        self._listener: threading.Thread | None = None

    def __enter__(self) -> Self:
        self.folder = Path(tempfile.mkdtemp(prefix="critnode-")).absolute()
        self._supervisor = subprocess.Popen(
            [sys.executable, "-I", "-S", _SUPERVISOR, self.folder, str(_SECONDS_TO_KILL)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Out of reach of Ctrl-C, and of whoever kills our process group.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        return self

    def __exit__(self, *_: object) -> None:
        assert self._supervisor.stdin and self._supervisor.stdout
        with suppress(OSError):
            self._supervisor.stdin.close()
        self._supervisor.wait()
        if self._listener:
            self._listener.join()
        self._supervisor.stdout.close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def start(self, words: list[str], on_start: Callable[[], None]) -> None:
        """Return once it runs. `on_start` is called then, and always before `on_exit`."""
        self._tell(json.dumps(words) + "\n")
        event, detail = self._hear()
        if event != "started":
            raise CritnodeError(f"cannot start {self.name}: {detail or 'its supervisor has died'}")
        on_start()
        self._listener = threading.Thread(target=self._listen, args=(int(detail),), daemon=True)
        self._listener.start()

    def end(self) -> None:
        """End whatever is left of it, by SIGTERM and then SIGKILL, and wait for that."""
        assert self._listener
        self.was_ended = not self.exited.is_set()
        self._tell("end\n")
        self._listener.join()

    @property
    def fate(self) -> str:
        """How it ended, in words that follow its name."""
        if self.code is None:
            return "lost its supervisor"
        if self.code < 0:
            return f"died of signal {-self.code} ({signal.strsignal(-self.code)})"
        return f"exited with code {self.code}"

    def error(self, what: str) -> CritnodeError:
        """An error that says `what` the program did, and shows the end of its output."""
        text = ""
        with suppress(OSError), (self.folder / _OUTPUT).open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - _LAST_BYTES, 0))
            text = file.read(_LAST_BYTES).decode(errors="replace")
        lines = [_printable(line) for line in text.splitlines() if line.strip()][-_LAST_LINES:]
        ending = "\n  ".join(["Its output ends with:", *lines]) if lines else "It printed nothing."
        return CritnodeError(f"{self.name} {what}. {ending}")

    def _listen(self, pid: int) -> None:
        event, detail = self._hear()
        if event == "exited":
            self.code = int(detail)
        self._on_exit()
        self.exited.set()
        if event == "exited":
            event, _ = self._hear()
        if event != "ended" and sys.platform != "win32":  # the supervisor itself was killed
            with suppress(OSError):
                os.killpg(pid, signal.SIGKILL)

    def _tell(self, text: str) -> None:
        assert self._supervisor.stdin
        with suppress(OSError):  # its silence will show that it has died
            self._supervisor.stdin.write(text.encode())
            self._supervisor.stdin.flush()

    def _hear(self) -> tuple[str, str]:
        assert self._supervisor.stdout
        line = self._supervisor.stdout.readline().decode(errors="replace")
        event, _, detail = line.strip().partition(" ")
        return event, detail


def _printable(line: str) -> str:
    """Without the control characters that could steer a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in line.expandtabs())
