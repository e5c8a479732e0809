"""Standard output and error that cannot end a command."""

import errno
import io
import os
import sys
from typing import Any

_NOBODY_READS = errno.EPIPE, errno.EINVAL  # Windows gives the second


class _Pipe(io.FileIO):
    """Once its reader has gone, as `head` goes, what is written is dropped and the work goes on."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in _NOBODY_READS:
                raise
            return len(data)


def harden_streams() -> None:
    sys.stdout, sys.stderr = (
        _hardened(sys.stdout, sys.__stdout__),
        _hardened(sys.stderr, sys.__stderr__),
    )


def _hardened(stream: Any, original: Any) -> Any:
    if stream is None:  # closed before we began
        stream = open(os.devnull, "w")  # noqa: PTH123, SIM115
    elif stream is original and not stream.isatty():
        raw = _Pipe(stream.fileno(), "w", closefd=False)
        stream = io.TextIOWrapper(io.BufferedWriter(raw), stream.encoding, line_buffering=True)
    if isinstance(stream, io.TextIOWrapper):  # a label may be beyond the terminal's encoding
        stream.reconfigure(errors="backslashreplace")
    return stream
