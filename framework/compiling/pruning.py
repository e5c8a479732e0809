"""Removes from the disk the kernels of versions that nobody has used for a while.

Each version of critnode has a folder of its own in the cache, and several may be in use. Nothing is
locked: a process that loses a file to this only compiles that kernel again.
"""

import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from time import time

_UNUSED_SECONDS = 30 * 24 * 3600  # long enough for a version that is pinned by a monthly job
# The cache may be in a folder that the user shares with other programs. So only these paths in it
# count as ours: a kernel, finished or not, and numba's own files, which version 0.1 had it write.
_VERSION = re.compile(r"[0-9a-f]{12}|[0-9a-f]{16}")
_OUR_FILE = re.compile(
    r"[0-9a-f]{12}/critnode\.[\w.]+-[0-9a-f]{20}\.(kernel|[0-9a-f]{12})"
    r"|[0-9a-f]{16}/\w+_[0-9a-f]{40}/[\w.]+-\d+\.py\w+\.(nbi|\d+\.nbc)"
)


@cache
def prune_beside(folder: Path) -> None:
    """Mark the `folder` of this version as used, and remove the unused ones. Once in a process."""
    with suppress(OSError):
        os.utime(folder)
    with suppress(OSError):
        for other in folder.parent.iterdir():
            if other != folder and _VERSION.fullmatch(other.name):
                with suppress(OSError):  # another process may be removing it too
                    _remove_if_unused(other, time() - _UNUSED_SECONDS)


def _remove_if_unused(version: Path, since: float) -> None:
    if version.is_symlink() or version.stat().st_mtime > since:
        return
    found = (Path(folder, name) for folder, _, names in os.walk(version) for name in names)
    ours = [file for file in found if _is_ours(file, version.parent)]
    # The releases that do not mark their folder still show their use, where reading is recorded.
    if any(max(facts.st_mtime, facts.st_atime) > since for facts in map(Path.stat, ours)):
        return
    for file in ours:
        file.unlink(missing_ok=True)
    for folder in [*{file.parent for file in ours} - {version}, version] if ours else ():
        folder.rmdir()  # it fails if something else is in there


def _is_ours(file: Path, top: Path) -> bool:
    return bool(_OUR_FILE.fullmatch(file.relative_to(top).as_posix())) and not file.is_symlink()
