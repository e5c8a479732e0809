"""A Parquet file, or a folder of its parts, as the data frame that was saved."""

import io
import re
from decimal import Decimal
from pathlib import PurePosixPath
from typing import Any

from ..content import Content
from ..subprocess_reader import lacks_library
from .frames import Frame, Named

_BYTES_IN_A_CELL = 8
_PART = re.compile(r"part[-.][0-9].*\.parquet")  # as Spark and Dask name them
_UNNAMED = re.compile(r"__index_level_[0-9]+__|__null_dask_index__")


def parts_of(source: Content) -> list[str]:
    """The files of a folder that are parts of one table, in the order of their numbers."""
    parts = (path for path in source.members if _PART.fullmatch(PurePosixPath(path).name))
    return sorted(parts, key=lambda path: (len(path), path))


def parquet_frame(source: Content) -> Frame:
    parts, room = parts_of(source), source.options.max_bytes
    whole: Frame | None = None
    for file in map(source.member, parts) if parts else [source]:
        frame, size = _frame(file, room)
        room -= size
        if whole is None:
            whole = frame
            continue
        ours, theirs = ([*each.index, *each.columns] for each in (whole, frame))
        if [name for name, _ in ours] != [name for name, _ in theirs]:
            raise file.error(f"has other columns than {parts[0]}")
        for (_, values), (_, more) in zip(ours, theirs, strict=True):
            values += more
    source.note_unread("file", (m for m in source.members if m not in parts and m[0] != "_"))
    assert whole is not None
    return whole


def _frame(source: Content, room: int) -> tuple[Frame, int]:
    """With the bytes that it takes."""
    try:
        import pyarrow.parquet
    except ImportError:
        raise lacks_library(source, "pyarrow") from None
    try:
        about = pyarrow.parquet.read_metadata(io.BytesIO(source.data))
        size = sum(about.row_group(g).total_byte_size for g in range(about.num_row_groups))
        size = max(size, about.num_rows * max(about.num_columns, 1) * _BYTES_IN_A_CELL)
        if size <= room:
            # As dictionaries, a long text that fills a column is held once.
            paths = [about.schema.column(c).path for c in range(about.num_columns)]
            file = pyarrow.parquet.ParquetFile(io.BytesIO(source.data), read_dictionary=paths)
            table = file.read(use_threads=False)
            table.validate(full=True)
            return _with_index(table), size
    except (
        pyarrow.ArrowException, OSError, ValueError, OverflowError, LookupError, TypeError,
        AttributeError,
    ) as error:  # fmt: skip
        reason = " ".join(str(error).split())[:200]
        raise source.error(f"is not a readable Parquet file: {reason}") from None
    raise source.error("the table has too many cells; raise --max-bytes")


def _with_index(table: Any) -> Frame:
    """pandas stores its index among the last columns, or an evenly spaced one only as a range."""
    columns: list[Named] = list(zip(table.column_names, map(_values, table.columns), strict=True))
    stored, index = dict(columns), list[Named]()
    unnamed = list(filter(_UNNAMED.fullmatch, stored))
    levels = (table.schema.pandas_metadata or {}).get("index_columns", unnamed)
    for level in levels:
        if isinstance(level, dict):
            ids = range(level["start"], level["stop"], level["step"])
            if len(ids) == table.num_rows:  # else the rows were filtered since
                index.append((level.get("name"), list(ids)))
        elif level in stored:
            index.append((None if level in unnamed else level, stored[level]))
    return Frame(index, [column for column in columns if column[0] not in levels])


def _values(column: Any) -> list[Any]:
    values: list[Any] = []
    for chunk in column.chunks:
        if hasattr(chunk, "dictionary"):
            known = dict(enumerate(map(_plain, chunk.dictionary.to_pylist())))
            values += map(known.get, chunk.indices.to_pylist())
        else:
            values += map(_plain, chunk.to_pylist())
    return values


def _plain(value: Any) -> Any:
    """Databases store ids as bytes, and as decimals."""
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            return value.hex()
    return value
