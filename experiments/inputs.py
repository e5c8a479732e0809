"""Where the file names in a study lead, with a record of the files that it has read."""

import glob
import os
from dataclasses import dataclass, field
from pathlib import Path

from .attachments import Attachment, checksum_of, is_file
from .document import Document

COPY = "study-copy"  # in an output folder
# A larger graph is known by its checksum alone, so that an output folder can still be sent.
MOST_BYTES_OF_A_FILE, MOST_BYTES_IN_ALL = 100 * 2**20, 500 * 2**20


@dataclass(eq=False)
class Inputs:
    """A study and what it reads. For a rerun, it starts with the record of the first run.

    A name is a path as the study spells it, from the study's folder.
    """

    document: Document
    is_rerun: bool = False
    names: dict[str, Path] = field(default_factory=dict)
    patterns: dict[str, list[str]] = field(default_factory=dict)  # the names that a glob matched
    absent: set[str] = field(default_factory=set)  # a strategy's words that named no file
    written: set[str] = field(default_factory=set)  # those of them that the runs write
    files: dict[Path, Attachment] = field(default_factory=dict)
    large: dict[Path, str] = field(default_factory=dict)  # the checksums of files that are not held
    of_strategies: set[Path] = field(default_factory=set)
    programs: dict[Path, str] = field(default_factory=dict)  # checksums of those that are installed
    former_programs: set[str] = field(default_factory=set)  # their names, in the first run
    graphs: dict[str, str] = field(default_factory=dict)  # checksums, by the instance's label
    plugins: list[str] = field(default_factory=list)  # the modules of the key `plugins`
    libraries: set[str] = field(default_factory=set)  # modules that the user's code imports
    _bytes: int = 0

    def path(self, name: str | Path) -> Path:
        """Where a name leads. There need be no file."""
        known = self.names.get(Path(name).as_posix())
        return known or self.document.folder / os.path.expanduser(name)  # noqa: PTH111

    def expanded(self, name: str) -> str:
        """With `~` spelt out, in a rerun as in the first run, since labels hold the result."""
        if not name.startswith("~"):
            return name
        return self.patterns.setdefault(name, [os.path.expanduser(name)])[0]  # noqa: PTH111

    def matches(self, pattern: str) -> list[str]:
        """The files of a glob, but for the copies of them in output folders."""
        if pattern not in self.patterns:
            # Unlike pathlib's, this glob takes absolute patterns and leaves out hidden files.
            found = glob.iglob(pattern, root_dir=self.document.folder, recursive=True)  # noqa: PTH207
            own = (file for file in map(Path, found) if COPY not in file.parts or COPY in pattern)
            self.patterns[pattern] = sorted(f.as_posix() for f in own if is_file(self.path(f)))
        return self.patterns[pattern]

    def attach(self, path: Path, name: str | Path | None = None) -> Attachment:
        """The file's content, which is read once. `name` is what the study calls it."""
        place = self._named(path, name)
        if place not in self.files:
            self.files[place] = Attachment.read(path)
            self._bytes += len(self.files[place].data)
        return self.files[place]

    def keep(self, path: Path, name: str | Path | None = None) -> None:
        """Record a file that no worker is sent, or the files in a folder."""
        place = self._named(path, name)
        for file in sorted(place.iterdir()) if place.is_dir() else [place]:
            if is_file(file) and file not in self.files and file not in self.large:
                if file.stat().st_size > min(MOST_BYTES_OF_A_FILE, MOST_BYTES_IN_ALL - self._bytes):
                    self.large[file] = checksum_of(file)
                else:
                    self.attach(file)

    def _named(self, path: Path, name: str | Path | None) -> Path:
        place = place_of(path)
        if name is not None:
            self.names[Path(name).as_posix()] = place
        return place


def place_of(path: Path) -> Path:
    """One spelling for a file. A link keeps its own name, whose suffix may tell the format."""
    return Path(os.path.realpath(path.parent), path.name)
