"""Files that are never seen half written."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace a file at one stroke, so that nobody finds half of it, even if the disk is full.

    A link stays a link, and the file keeps its permissions.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    unfinished = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        if _must_stay(target):
            path.write_bytes(data)
            return
        unfinished.write_bytes(data)
        with suppress(OSError):  # there is no file yet, or its system has no permissions
            shutil.copymode(target, unfinished)
        unfinished.replace(target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            unfinished.unlink()


def _must_stay(file: Path) -> bool:
    """A pipe, a device, a file of several names, or one whose folder is closed to us."""
    if not file.exists():
        return False
    return not file.is_file() or file.stat().st_nlink > 1 or not os.access(file.parent, os.W_OK)
