"""graph-tool's binary format, as its documentation specifies it."""

from collections.abc import Iterator
from math import nan
from struct import Struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....framework import register
from ...graph import Graph
from ...listing import Listing
from ..building import built
from ..format import Format
from ..source import Source

_VERSION = 1
_OF_GRAPH, _OF_NODES, _OF_EDGES = range(3)
# Types of value, by their number: six scalars, text, a vector of each of those, and a pickle.
_SCALARS = ("u1", "i2", "i4", "i8", "f8", "V16")
_TEXT, _FIRST_VECTOR, _DOUBLES, _TEXTS, _PICKLE = 6, 7, 11, 13, 14
_PLACES = ("pos", "_pos")
_NAMES = ("name", "label", "_graphml_vertex_id", "id")


@register("format")
class GraphTool(Format):
    """graph-tool's `.gt`, with its numeric properties. Pickled ones are skipped, never loaded."""

    extensions = ("gt",)
    signature = "\u26fe gt".encode()

    def read(self, source: Source) -> Graph:
        if not self.is_announced(source):
            raise source.error("does not start as a graph-tool file does")
        file = _Cursor(source, len(self.signature))
        if (version := file.byte()) != _VERSION:
            raise source.error(f"is of version {version}, and only {_VERSION} is known")
        file.take_byte_order()
        file.text()
        is_directed, nodes = bool(file.byte()), file.count()
        source.check_nodes(nodes)
        one, other = _adjacency(file, nodes)
        numbers: list[dict[str, Any]] = [{}, {}, {}]
        texts, places = {}, None
        for owner, name, values in _properties(file, (1, nodes, len(one))):
            if isinstance(values, np.ndarray) and values.ndim == 2:
                places = values if places is None or name == _PLACES[0] else places
            elif isinstance(values, np.ndarray):
                numbers[owner][name] = np.where(np.isfinite(values), values, np.nan)
            elif values:
                texts[name.lower()] = values
        if file.at < len(source.data):
            raise file.error("more follows the last property")
        names = next((texts[name] for name in _NAMES if any(texts.get(name, ()))), None)
        if names and all(name == str(node) for node, name in enumerate(names)):
            names = None
        return built(
            source,
            Listing.of(one, other, is_directed, numbers[_OF_EDGES]),
            range(nodes),
            names=names and [name or str(node) for node, name in enumerate(names)],
            attributes=numbers[_OF_NODES],
            coordinates=places,
        )


class _Cursor:
    def __init__(self, source: Source, at: int) -> None:
        self.source, self.at = source, at
        self.order, self._count = "<", Struct("<Q")

    def take_byte_order(self) -> None:
        self.order = ">" if self.byte() else "<"
        self._count = Struct(f"{self.order}Q")

    def skip(self, size: int) -> int:
        """Returns where the skipped bytes begin."""
        if self.at + size > len(self.source.data):
            raise self.error("the file is cut short or damaged")
        self.at += size
        return self.at - size

    def byte(self) -> int:
        return self.source.data[self.skip(1)]

    def count(self) -> int:
        return int(self._count.unpack_from(self.source.data, self.skip(8))[0])

    def text(self) -> str:
        start = self.skip(self.count())
        return self.source.data[start : self.at].decode(errors="replace")

    def array(self, kind: str, count: int) -> NDArray[Any]:
        dtype = np.dtype(self.order + kind)
        return np.frombuffer(self.source.data, dtype, count, self.skip(count * dtype.itemsize))

    def error(self, reason: str) -> Exception:
        return self.source.error(f"at byte {self.at:,}, {reason}")


def _adjacency(file: _Cursor, nodes: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each node has a count, and that many neighbours in the fewest bytes that hold `nodes`."""
    width, began = next(w for w in (1, 2, 4, 8) if nodes < 256**w), file.at
    starts = np.array([file.skip(width * file.count()) for _ in range(nodes)], np.int64)
    degrees = (np.diff(starts, append=file.at + 8) - 8) // width
    words = np.frombuffer(
        file.source.data, f"{file.order}u{width}", (file.at - began) // width, began
    )
    one = np.repeat(np.arange(nodes), degrees)
    other = words[np.arange(len(one)) + (one + 1) * (8 // width)]
    for at in np.flatnonzero(other >= nodes)[:1]:
        raise file.source.error(f"node {one[at]} lists node {other[at]}, of {nodes} nodes")
    return one, other.astype(np.int64)


def _properties(file: _Cursor, counts: tuple[int, int, int]) -> Iterator[tuple[int, str, Any]]:
    """The owner, name and values of each. Values are numbers, places, nodes' names, or None."""
    for _ in range(file.count()):
        owner, name, kind = file.byte(), file.text(), file.byte()
        if owner >= len(counts) or kind > _PICKLE:
            raise file.error(f"the property {name!r:.60} is of no known type")
        count, values = counts[owner], None
        if kind < _TEXT:
            raw = file.array(_SCALARS[kind], count)
            if raw.dtype.kind != "V":
                yield owner, name, raw.astype(np.float64)
            elif owner != _OF_GRAPH:
                file.source.note(f"{name!r} was left out, as long doubles differ between machines")
            continue
        if kind == _TEXT and owner == _OF_NODES and name.lower() in _NAMES:
            values = [file.text() for _ in range(count)]
        elif kind == _DOUBLES and owner == _OF_NODES and name in _PLACES:
            pairs = [[*file.array("f8", file.count())[:2], nan, nan][:2] for _ in range(count)]
            yield owner, name, np.array(pairs, np.float64).reshape(count, 2)
            continue
        elif kind == _TEXTS:
            for _ in range(count):
                _skip_vectors(file, file.count(), 1)
        else:
            is_bytes = kind in (_TEXT, _PICKLE)
            width = 1 if is_bytes else np.dtype(_SCALARS[kind - _FIRST_VECTOR]).itemsize
            _skip_vectors(file, count, width)
        yield owner, name, values


def _skip_vectors(file: _Cursor, count: int, width: int) -> None:
    for _ in range(count):
        file.skip(width * file.count())
