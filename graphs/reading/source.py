"""What a reader is given."""

from functools import cached_property

from .content import Content
from .tables.table import Table, text_table
from .tables.workbook import workbook_table
from .unpacking import is_zip


class Source(Content):
    """A file's content, which can also be had as a table."""

    @cached_property
    def table(self) -> Table:
        """The content as rows of cells, from delimited text or from a workbook's sheet."""
        return workbook_table(self) if is_zip(self.data) else text_table(self)
