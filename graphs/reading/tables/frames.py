"""Columns of Python's values as a table: a data frame of pandas, polars or Arrow, or Parquet."""

import io
import sys
from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..content import Content
from ..subprocess_reader import lacks_library
from .table import Row, Table

_EXACT_FLOATS = 2**53
_BYTES_IN_A_CELL = 8


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and b"\0" in data  # PAR1 is also a gene


def is_frame(given: Any) -> bool:
    return hasattr(given, "itertuples") or (
        hasattr(given, "schema") and (hasattr(given, "iter_rows") or hasattr(given, "to_pydict"))
    )


def columns_in(frame: Any, with_index: bool) -> list[tuple[Any, list[Any]]]:
    """The name and values of each, after those of the index."""
    if not hasattr(frame, "itertuples"):
        found = frame.to_pydict() if hasattr(frame, "to_pydict") else frame.to_dict(as_series=False)
        return list(found.items())
    levels = map(frame.index.get_level_values, range(frame.index.nlevels * with_index))
    return [(c.name, c.tolist()) for c in (*levels, *(column for _, column in frame.items()))]


def has_own_index(frame: Any) -> bool:
    """Whether it has one that does more than count the rows."""
    index = frame.index if hasattr(frame, "itertuples") else None
    return index is not None and (index.name is not None or index.dtype.kind not in "iu")


def frame_table(source: Content, columns: Sequence[tuple[Any, Sequence[Any]]]) -> Table:
    """Its first row is the names, and the others count from 1."""
    objects: dict[str, Hashable] = {}
    text_of = partial(_text, {}, objects)
    names = ["" if name is None else str(name) for name, _ in columns]
    cells = [list(map(text_of, values)) for _, values in columns]

    def rows() -> Iterator[Row]:
        yield Row(0, names)
        for number, row in enumerate(zip(*cells, strict=True), 1):
            if any(row):
                yield Row(number, list(row))

    return Table(source, rows, objects=objects)


def _text(texts: dict[Any, str], objects: dict[str, Hashable], value: Any) -> str:
    """Blank for a missing value, and never the same for two values that differ."""
    try:
        if type(value) is not bool:  # to a dict, True is 1
            return texts[value]
    except KeyError:
        pass
    except TypeError:
        return str(value.tolist() if isinstance(value, np.ndarray) else value)
    pandas = sys.modules.get("pandas")
    if value is None or (pandas and value is pandas.NA) or value != value:
        return ""
    value = value.item() if isinstance(value, np.generic) else value
    if type(value) is bool:
        objects.setdefault(str(value), value)
        return str(value)
    if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_FLOATS:
        value = int(value)
    is_rounded = isinstance(value, float) and abs(value) >= _EXACT_FLOATS
    text = f"{value:.16E}" if is_rounded else str(value)  # as an id, that spelling is refused
    while text in objects:
        text += "'"
    texts[value], objects[text] = text, value
    return text


def parquet_table(source: Content) -> Table:
    try:
        import pyarrow.parquet
    except ImportError:
        raise lacks_library(source, "pyarrow") from None
    try:
        about = pyarrow.parquet.read_metadata(io.BytesIO(source.data))
        size = sum(about.row_group(g).total_byte_size for g in range(about.num_row_groups))
        size = max(size, about.num_rows * about.num_columns * _BYTES_IN_A_CELL)
        if size <= source.options.max_bytes:
            # As dictionaries, a long text that fills a column is held once.
            paths = [about.schema.column(c).path for c in range(about.num_columns)]
            file = pyarrow.parquet.ParquetFile(io.BytesIO(source.data), read_dictionary=paths)
            table = file.read(use_threads=False)
            table.validate(full=True)
            columns = list(zip(table.column_names, map(_values, table.columns), strict=True))
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError, LookupError) as error:
        reason = " ".join(str(error).split())[:200]
        raise source.error(f"is not a readable Parquet file: {reason}") from None
    if size > source.options.max_bytes:
        raise source.error("the table has too many cells; raise --max-bytes")
    # pandas stores an index last.
    is_index = [name.startswith("__index_level_") for name, _ in columns]
    index = [(None, values) for (_, values), is_so in zip(columns, is_index, strict=True) if is_so]
    rest = [column for column, is_so in zip(columns, is_index, strict=True) if not is_so]
    index = [column for column in index if not all(type(v) is int for v in column[1])]
    return frame_table(source, [*index, *rest])


def _values(column: Any) -> list[Any]:
    values: list[Any] = []
    for chunk in column.chunks:
        if hasattr(chunk, "dictionary"):
            known = dict(enumerate(chunk.dictionary.to_pylist()))
            values += map(known.get, chunk.indices.to_pylist())
        else:
            values += chunk.to_pylist()
    return values
