"""Files that are never seen half written."""

from pathlib import Path


def write_whole(path: Path, text: str) -> None:
    """Replace a file at one stroke, so that nobody finds half of it."""
    unfinished = path.with_name(f".{path.name}.part")
    unfinished.write_text(text, encoding="utf-8", newline="")
    unfinished.replace(path)
