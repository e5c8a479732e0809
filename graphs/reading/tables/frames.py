"""Columns of Python's values as a table: a data frame of pandas, polars or Arrow."""

import sys
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..content import Content
from .table import Row, Table

_EXACT_FLOATS = 2**53

Named = tuple[Any, list[Any]]


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and b"\0" in data  # PAR1 is also a gene


def is_frame(given: Any) -> bool:
    return hasattr(given, "itertuples") or (
        hasattr(given, "schema") and (hasattr(given, "iter_rows") or hasattr(given, "to_pydict"))
    )


@dataclass(frozen=True)
class Frame:
    """The name and values of each column, and of each level of pandas' index."""

    index: list[Named]
    columns: list[Named]

    @property
    def has_own_index(self) -> bool:
        """Whether it has one that is more than numbers that its rows happen to have."""
        return len(self.index) > 1 or any(
            name is not None or not all(type(value) is int for value in values)
            for name, values in self.index
        )

    @property
    def has_default_index(self) -> bool:
        return all(name is None and ids == list(range(len(ids))) for name, ids in self.index)


def frame_of(given: Any) -> Frame:
    columns = columns_in(given, with_index=True)
    levels = given.index.nlevels if hasattr(given, "itertuples") else 0
    return Frame(columns[:levels], columns[levels:])


def columns_in(frame: Any, with_index: bool) -> list[Named]:
    """The name and values of each, after those of the index."""
    if not hasattr(frame, "itertuples"):
        found = frame.to_pydict() if hasattr(frame, "to_pydict") else frame.to_dict(as_series=False)
        return list(found.items())
    levels = map(frame.index.get_level_values, range(frame.index.nlevels * with_index))
    return [(c.name, c.tolist()) for c in (*levels, *(column for _, column in frame.items()))]


def has_own_index(frame: Any) -> bool:
    return hasattr(frame, "itertuples") and frame_of(frame.iloc[:, :0]).has_own_index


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
