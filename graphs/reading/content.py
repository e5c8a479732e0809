"""One file's content, the user's options, and ways to report on it."""

import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice, takewhile
from pathlib import Path, PurePath
from typing import Any, Self

from ...framework import CritnodeError
from .decoding import as_utf8
from .options import ReadOptions
from .unpacking import file_within, in_folder, read_within, unpacked

_OPENING_LINES = 50
_LONGEST_QUOTATION = 60
_MOST_LISTED = 8


class Content:
    """A file, unpacked. `data` is its bytes; `text` and `lines` give it decoded."""

    def __init__(self, name: str, data: bytes, options: ReadOptions) -> None:
        self.name = name
        self.options = options
        self.notes: list[str] = []
        self._taken: list[str] = []  # the columns that were taken, and for what; see `account`
        self._ends: list[str] = []  # the headings of the ends, which hint at the key of the nodes
        self._json: Any = None
        self._applied: set[str] = set()  # the options that need not be applied to the graph again
        self._kinds: tuple[str, ...] = ()  # what --leave-out may name, even if the file has none
        self._dataset: str | None = None  # its name, if it was asked for as a data set
        with _naming(name):
            self.data, inner_name, self._members = unpacked(data, name, options.max_bytes)
        self.extension = PurePath(inner_name).suffix.lower().removeprefix(".")

    @classmethod
    def open(cls, path: str, options: ReadOptions) -> Self:
        """Load a file, a folder of files, or standard input for "-"."""
        name = "standard input" if path == "-" else path
        with _naming(name):
            if path == "-":
                data = read_within(sys.stdin.buffer, options.max_bytes)
            elif Path(path).is_dir():
                folder = cls(name, b"", options)
                folder._members = in_folder(Path(path), options.max_bytes)
                inner = (each.name for each in sorted(Path(path).iterdir()) if each.is_dir())
                folder.note_unread("folder", (each for each in inner if each[0] != "."))
                return folder
            else:
                data = file_within(Path(path), options.max_bytes)
        return cls(name, data, options)

    @property
    def members(self) -> list[str]:
        """The paths of the files in a folder, or in an archive of several. `data` is then empty."""
        return list(self._members)

    def member(self, path: str) -> Self:
        name = f"{self.name.rstrip('/')}/{path}"
        with _naming(name):
            data = self._members[path]()
        member = type(self)(name, data, self.options)
        return member.reporting_to(self)

    def reporting_to(self, main: "Content") -> Self:
        """This file, whose notes now go with those of the `main` one."""
        self.notes, self._taken = main.notes, main._taken
        return self

    @cached_property
    def utf8(self) -> bytes:
        """The text as UTF-8 with LF line ends."""
        with _naming(self.name):
            return as_utf8(self.data, self.options.encoding, self.note)

    @property
    def text(self) -> str:
        return self.utf8.decode()

    @cached_property
    def opening(self) -> list[str]:
        """The first lines that are not blank or comments: enough to tell a format by."""
        return [line[:2000] for _, line in islice(self.lines(comments="#%"), _OPENING_LINES)]

    @cached_property
    def preamble(self) -> list[str]:
        """The comments above everything else."""
        lines = (line[:2000] for _, line in self.lines())
        return list(takewhile(lambda line: line[0] in "#%", lines))

    def lines(self, comments: str = "") -> Iterator[tuple[int, str]]:
        """Each line's number and trimmed text, unless it is blank or starts with a comment mark."""
        for number, line in self.every_line():
            if (trimmed := line.strip()) and trimmed[0] not in comments:
                yield number, trimmed

    def every_line(self) -> Iterator[tuple[int, str]]:
        """Each line's number and text as it stands, with its line end."""
        return enumerate(map(bytes.decode, io.BytesIO(self.utf8)), 1)

    @property
    def last_line(self) -> int:
        return self.utf8.rstrip().count(b"\n") + 1

    def note(self, message: str) -> None:
        """Tell the user of something that was assumed or left out."""
        if message not in self.notes:
            self.notes.append(message)

    def note_unread(self, noun: str, names: Iterable[str], advice: str = "") -> None:
        """Name the parts of a file or a folder, such as sheets, that nothing was taken from."""
        if names := list(names):
            are = f"s {listed(names)} were" if len(names) > 1 else f" {listed(names)} was"
            self.note(f"the {noun}{are} not read{advice and '; '}{advice}")

    def note_first_of(self, networks: int) -> None:
        if networks > 1:
            self.note(f"the file holds {networks} networks, and the first was read")

    def error(self, reason: str, line: int | None = None) -> CritnodeError:
        """An error to raise, which names the file and the line."""
        return CritnodeError(f"{self.name}{f', line {line}' if line else ''}: {reason}")

    def integer(self, text: str, what: str, line: int) -> int:
        """A count or a node's number."""
        if not (text.isascii() and text.isdigit()):
            raise self.error(f"{what} should be a whole number, but is {quoted(text)}", line)
        if len(text) > 18:
            raise self.error(f"{what} is past any limit: {quoted(text)}", line)
        return int(text)

    def check_nodes(self, count: int, line: int | None = None) -> None:
        """Refuse more nodes than the limit. Call it before allocating for them."""
        if count > (limit := self.options.max_nodes):
            raise self.error(
                f"{count:,} nodes are more than the limit of {limit:,}; raise it with --max-nodes",
                line,
            )

    def check_count(self, found: int, declared: int, what: str, lenient_format: str = "") -> None:
        """Refuse a file that holds more or less than it declares."""
        if found != declared:
            cause = "; the file may be cut short" if found < declared else ""
            cause += f" (--format {lenient_format} reads it as it is)" if lenient_format else ""
            raise self.error(
                f"there are {found:,} {what}, but {declared:,} are declared{cause}", self.last_line
            )

    def check_depth(self, depth: int, line: int | None = None) -> None:
        if depth > (limit := self.options.max_depth):
            raise self.error(
                f"nesting is deeper than the limit of {limit}; raise it with --max-depth", line
            )


def quoted(text: str) -> str:
    """A piece of a file, short enough for a message."""
    return repr(text if len(text) <= _LONGEST_QUOTATION else text[:_LONGEST_QUOTATION] + "...")


def listed(names: Sequence[str]) -> str:
    """As in 'a', 'b' and 'c', and short however many there are."""
    shown = [quoted(name) for name in names[:_MOST_LISTED]]
    *first, last = shown + [f"{len(names) - _MOST_LISTED} more"] * (len(names) > _MOST_LISTED)
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except CritnodeError as error:
        raise CritnodeError(f"{name} {error}") from None
    except OSError as error:
        raise CritnodeError(f"cannot read {name}: {error.strerror}") from None
