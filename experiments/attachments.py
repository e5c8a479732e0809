"""Files that travel to a worker with their content, since it may share no disk with the runner."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from ..framework import CritnodeError


@dataclass(frozen=True, eq=False)
class Attachment:
    """A file as it was when the study began.

    `beside` has the modules that a script imports, by their paths from the script's folder.
    """

    path: Path
    data: bytes = field(repr=False)
    is_executable: bool = False
    beside: Mapping[str, "Attachment"] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            return cls(path.absolute(), path.read_bytes(), os.access(path, os.X_OK))
        except OSError as error:
            raise CritnodeError(f"cannot read {path}: {error.strerror}") from None

    @cached_property
    def checksum(self) -> str:
        """The SHA-256 of the file, or with modules beside it a digest of them all."""
        digest = hashlib.sha256(self.data)
        for name, module in sorted(self.beside.items()):
            digest.update(f"\0{name}\0{module.checksum}".encode())
        return digest.hexdigest()

    def is_at(self, path: Path) -> bool:
        """Whether that file has this content, and the same modules beside it."""
        try:
            is_same = path.read_bytes() == self.data
        except OSError:
            return False
        is_same &= not self.is_executable or os.access(path, os.X_OK)
        return is_same and all(m.is_at(path.parent / name) for name, m in self.beside.items())

    def on_disk(self, scratch: Path) -> Path:
        """The file itself where it is there and unchanged, or else a copy in `scratch`."""
        if self.is_at(self.path):
            return self.path
        if not self.is_at(copy := scratch / self.checksum / self.path.name):
            self._write(copy)
        return copy

    def _write(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(self.data)
        if self.is_executable:
            make_executable(path)
        for name, module in self.beside.items():
            module._write(path.parent / name)

    def __reduce__(self) -> tuple[Any, ...]:
        """The path goes as text: a `WindowsPath` cannot be unpickled on Linux, nor the reverse."""
        return _received, (self.path.as_posix(), self.data, self.is_executable, self.beside)


def _received(path: str, *rest: Any) -> Attachment:
    return Attachment(Path(path), *rest)


def make_executable(path: Path) -> None:
    """For whoever may read it."""
    mode = path.stat().st_mode
    path.chmod(mode | (mode & 0o444) >> 2)


def checksum_of(path: Path) -> str:
    """The SHA-256 of a file of any size."""
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        raise CritnodeError(f"cannot read {path}: {error.strerror}") from None


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113  (pathlib raises for text that is too long)
