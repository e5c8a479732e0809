"""What a reader is given."""

from functools import cached_property

from ...framework import CritnodeError
from .content import Content
from .tables.frames import Frame, frame_table, is_parquet
from .tables.parquet import parquet_frame, parts_of
from .tables.sheets import archive_table, main_table, sectioned_table
from .tables.table import Table
from .tables.workbook import is_workbook, sheets_of


class Source(Content):
    """A file's content, which can also be had as a table."""

    @cached_property
    def _frame(self) -> Frame | None:
        """The data frame that was saved, if the content is Parquet."""
        return parquet_frame(self) if is_parquet(self.data) or parts_of(self) else None

    @cached_property
    def table(self) -> Table:
        """The content as rows of cells: of text, a workbook, Parquet or an archive's file."""
        if frame := self._frame:
            return frame_table(self, frame.index * frame.has_own_index + frame.columns)
        if self.members:
            return archive_table(self)
        if is_workbook(self.data):
            return main_table(self, sheets_of(self))
        return sectioned_table(self)


class Given(Source):
    """An object of Python's in place of a file. For a data frame, `table` is set."""

    def error(self, reason: str, line: int | None = None) -> CritnodeError:
        return CritnodeError(f"{self.name}{f', row {line}' if line else ''}: {reason}")


def is_text(source: Source) -> bool:
    is_binary = is_workbook(source.data) or is_parquet(source.data)
    return not (is_binary or source.members or isinstance(source, Given))
