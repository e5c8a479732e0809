"""What tells one copy of critnode from another."""

import hashlib
from functools import cache
from pathlib import Path

_ROOMS = "framework", "graphs", "engine", "problems", "operators", "strategies"


@cache
def source_digest() -> str:
    """Of all the code that a search can run. It changes where a version number may not."""
    top, digest = Path(__file__).parents[2], hashlib.sha256()
    for file in sorted(file for room in _ROOMS for file in (top / room).rglob("*.py")):
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
