"""Libraries that a damaged file can crash, called in a process of their own."""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

from .content import Content

_SECONDS = 60
_SECONDS_FOR_A_BYTE = 1e-5


def read_in_subprocess(source: Content, reader: str, what: str) -> Any:
    """What the function `reader` of `subprocess_formats` makes of the content, a `what`."""
    script = Path(__file__).with_name("subprocess_formats.py")
    try:
        done = subprocess.run(
            [sys.executable, "-P", script, reader, str(source.options.max_bytes)],
            input=source.data,
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            timeout=_SECONDS + _SECONDS_FOR_A_BYTE * len(source.data),
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise source.error(f"is not a readable {what}, as reading it does not end") from None
    outcome, found = ("crash", None) if done.returncode else pickle.loads(done.stdout)
    if outcome == "lacks":
        raise lacks_library(source, str(found))
    if outcome == "large" or b"memory allocation" in done.stderr:
        limit = f"{source.options.max_bytes:,} bytes"
        raise source.error(f"holds more than the limit of {limit}; raise it with --max-bytes")
    if outcome != "read":
        raise source.error(f"is not a readable {what}: {found or 'it is damaged'}")
    return found


def lacks_library(source: Content, library: str) -> Exception:
    return source.error(f"needs {library}; install it, or critnode with the extra [formats]")
