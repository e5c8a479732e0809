"""The file of answers, read while its program may still be writing it."""

import re
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts
from ...framework import CritnodeError

_BLANKS = bytes.maketrans(b",[]{}", b"     ")  # so that a printed list or set is an answer
_STRAY = re.compile(rb"\S*[^\d\s]\S*|\d{19,}")
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_LONGEST_QUOTE = 40


class Answer(NamedTuple):
    """The text of one answer, and its line in the file. A whole file's `line` is None."""

    text: bytes
    line: int | None

    def numbers(self) -> Counts:
        text = self.text.translate(_BLANKS)
        if (
            text.translate(None, b"0123456789 \t\r\n")
            or max(map(len, text.split()), default=0) > 18
        ):
            stray = _STRAY.search(text)
            quoted = (stray[0] if stray else text)[:_LONGEST_QUOTE].decode(errors="replace")
            raise CritnodeError(f"expected whole numbers from 0, but found {quoted!r}")
        return np.array(list(map(int, text.split())), np.int64)


class AnswerFile:
    """Each line is an answer. The program may append lines, or write the file anew.

    A file with one number on each line is a single answer, if `may_be_column`. Nothing shows when
    such a column is complete, so it is read once the program has ended.

    `waiting` holds the answers that have been read and not yet taken, from the oldest; at most
    `backlog` of them.
    """

    def __init__(self, path: Path, may_be_column: bool, backlog: int | None) -> None:
        self.waiting: deque[Answer] = deque(maxlen=backlog)
        self.has_unfinished_line = False
        self.lines: list[Answer] = []  # those of the file as the program left it
        self._path, self._may_be_column = path, may_be_column
        self._seen: set[int] = set()  # hashes, as an answer may have a million numbers
        # The last line that was read, where it starts, and its number. While it stays in its
        # place, the file is taken to have grown, and only the rest is read.
        self._last, self._offset, self._count = b"", 0, 0

    @property
    def is_begun(self) -> bool:
        """Whether there has been an answer."""
        return bool(self._seen)

    def poll(self) -> None:
        """Take in the lines that have been completed since the last call."""
        text = self._read(self._offset)
        if not text.startswith(self._last):
            self._last, self._offset, self._count = b"", 0, 0
            text = self._read(0)
        text = text[: text.rfind(b"\n") + 1]
        # A read that crosses a rewrite can join parts of two answers, but not twice alike.
        if len(text) == len(self._last) or not self._read(self._offset).startswith(text):
            return
        lines = text[len(self._last) :].split(b"\n")[:-1]
        answers = _answers_in(lines, self._count + 1)
        if self._is_column(answers):
            return
        self._add(answers)
        self._last, self._count = lines[-1] + b"\n", self._count + len(lines)
        self._offset += len(text) - len(self._last)

    def finish(self, is_whole: bool) -> None:
        """Take in the rest. A last line with no end counts only if the file `is_whole`."""
        *lines, rest = self._read(0).split(b"\n")
        self.has_unfinished_line = bool(rest.strip()) and not is_whole
        answers = _answers_in([*lines, rest] if is_whole else lines, 1)
        if answers and self._is_column(answers):
            answers = [Answer(b" ".join(answer.text for answer in answers), None)]
        self.lines = answers
        self._add(answers)

    def _is_column(self, answers: list[Answer]) -> bool:
        return self._may_be_column and all(answer.text.isdigit() for answer in answers)

    def _add(self, answers: list[Answer]) -> None:
        for answer in answers:
            self._may_be_column &= answer.text.isdigit()
            if (key := hash(answer.text)) not in self._seen:
                self._seen.add(key)
                self.waiting.append(answer)

    def _read(self, offset: int) -> bytes:
        # It may not be there yet, and on Windows its writer may have locked it.
        with suppress(OSError), self._path.open("rb") as file:
            file.seek(offset)
            return file.read()
        return b""


def _answers_in(lines: list[bytes], first: int) -> list[Answer]:
    """Without blank lines and comments. `first` is the number of the first line."""
    texts = (line.removeprefix(_BYTE_ORDER_MARK).partition(b"#")[0].strip() for line in lines)
    return [Answer(text, number) for number, text in enumerate(texts, first) if text]
