"""The ends of the edges in a large, regular text table, by compiled code.

It gives up on anything unusual, and leaves that to the reader of single rows.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....framework.compiling.kernels import as_int64, inline, kernel_no_alloc

_Bytes = NDArray[np.uint8]
_Integers = NDArray[np.int64]

_SLICE_BYTES = 2**18  # a slice's cells stay in the processor's cache
_LONGEST_EXACT_KEY = 7  # bytes; longer labels are hashed
_MIX = -0x61C8864680B583EB  # 2**64 over the golden ratio
_TAB, _NEWLINE, _SPACE, _QUOTE, _APOSTROPHE, _SLASH, _BACKSLASH = b"\t\n \"'/\\"
_HASH, _PERCENT, _BRACE, _BRACKET = b"#%{("
_IRREGULAR = -1
_LONGEST_NUMBER = 40  # bytes


class Layout(NamedTuple):
    delimiter: int
    width: int
    one: int
    other: int


class _Labels(NamedTuple):
    """`slots` is a hash table of (key, node + 1). `pool` holds the labels, one on each line."""

    slots: _Integers
    pool: _Bytes
    starts: _Integers


def scan(
    text: bytes,
    start: int,
    layout: Layout,
    comment_marks: str,
    most_labels: int,
    others: Sequence[int] = (),
) -> tuple[list[str], NDArray[np.int32], list[NDArray[np.bytes_]]] | None:
    """The distinct end cells from `start` on, and two positions among them for each row.

    Last come the cells of each of the `others` columns. It stops early
    once there are more than `most_labels`.
    """
    data = np.frombuffer(text, np.uint8)
    skips = np.zeros(256, np.uint8)
    skips[list(comment_marks.encode())] = 1
    rows = text.count(b"\n", start) + 1
    ends = np.empty(2 * rows, np.int32)
    # Pages of memory that are never written cost nothing.
    pool, starts = np.empty(len(text) + 1, np.uint8), np.zeros(2 * rows + 1, np.int64)
    labels = _Labels(np.zeros((1, 2), np.int64), pool, starts)
    cells = np.empty((_SLICE_BYTES + 4, 3), np.int64)
    bounds = np.empty((_SLICE_BYTES // layout.width + 2, layout.width, 2), np.int64)
    texts: list[list[NDArray[np.bytes_]]] = [[] for _ in others]
    filled = count = 0
    while start < len(text) and count <= most_labels:
        stop = text.find(b"\n", start + _SLICE_BYTES) + 1 or len(text)
        found = _split(data, start, stop, layout, skips, cells, bounds)
        if found == _IRREGULAR:
            return None
        if 3 * (count + found) > 2 * len(labels.slots):
            slots = np.zeros((1 << (2 * (count + found)).bit_length(), 2), np.int64)
            _move(labels.slots, slots)
            labels = labels._replace(slots=slots)
        count = _number(data, cells[:found], labels, count, ends[filled:])
        if not _are_spelt_alike(data, cells[:found], labels, ends[filled:]):
            return None
        for column, slices in zip(others, texts, strict=True):
            slices.append(_texts(data, *bounds[: found // 2, column].T))
        start, filled = stop, filled + found
    names = pool[: starts[count]].tobytes().decode().split("\n")[:-1]
    return names, ends[:filled], [np.concatenate(slices) for slices in texts]


def _texts(data: _Bytes, first: _Integers, last: _Integers) -> NDArray[np.bytes_]:
    """A cell that is too long for a number comes out empty."""
    lengths = np.where(last - first > _LONGEST_NUMBER, 0, last - first)
    places = np.arange(lengths.max(initial=1))
    letters = data.take(first[:, None] + places, mode="clip") * (places < lengths[:, None])
    texts: NDArray[np.bytes_] = letters.view(f"S{len(places)}").ravel()
    return texts


@kernel_no_alloc
def _split(
    data: _Bytes,
    at: int,
    stop: int,
    layout: Layout,
    skips: _Bytes,
    out: _Integers,
    bounds: _Integers,
) -> int:
    """Write the start, stop and key of each row's two end cells. Returns how many cells.

    `bounds` gets the start and stop of every cell.
    """
    found, spaced = 0, layout.delimiter == _SPACE
    while at < stop:
        at = _past_padding(data, at, stop, layout.delimiter)
        is_remark = at + 1 < stop and skips[data[at]] and data[at + 1] <= _SPACE
        if at == stop or data[at] == _NEWLINE or is_remark:
            at = _line_end(data, at, stop) + 1
            continue
        if skips[data[at]] or data[at] in (_HASH, _PERCENT, _SLASH):
            return _IRREGULAR
        column = 0
        while True:
            first, last, at = _cell(data, at, stop, layout.delimiter)
            if at == _IRREGULAR or column == layout.width:
                return _IRREGULAR
            bounds[found // 2, column, 0], bounds[found // 2, column, 1] = first, last
            if column == layout.one or column == layout.other:
                if first == last:
                    return _IRREGULAR
                place = found + (column == layout.other)
                out[place, 0], out[place, 1], out[place, 2] = first, last, _key(data, first, last)
            column += 1
            if spaced:
                at = _past_padding(data, at, stop, _SPACE)
                if column >= 2 and at < stop and _starts_remark(data[at]):
                    at = _line_end(data, at, stop)
            if at == stop or data[at] == _NEWLINE:
                break
            at += not spaced
        if column != layout.width:
            return _IRREGULAR
        found += 2
        at += 1
    return found


@inline
def _cell(data: _Bytes, at: int, stop: int, delimiter: int) -> tuple[int, int, int]:
    """Where a cell's content starts and stops, and where the cell ends."""
    first = last = _past_padding(data, at, stop, delimiter)
    if first < stop and data[first] == _QUOTE:
        first = last = first + 1
        while last < stop and data[last] != _QUOTE:
            if data[last] == _NEWLINE or data[last] == _BACKSLASH:
                return first, last, _IRREGULAR
            last += 1
        closed = last + 1 == stop or (last < stop and _ends_cell(data[last + 1], delimiter))
        return first, last, last + 1 if closed else _IRREGULAR
    if first < stop and data[first] == _APOSTROPHE and delimiter == _SPACE:
        return first, last, _IRREGULAR
    if first < stop and data[first] == _BRACKET and delimiter != _TAB:
        return first, last, _IRREGULAR
    while last < stop and not _ends_cell(data[last], delimiter):
        if data[last] < _SPACE:
            return first, last, _IRREGULAR
        last += 1
    return first, last, last


@inline
def _ends_cell(byte: int, delimiter: int) -> bool:
    return (
        byte == _NEWLINE or (_SPACE if byte == _TAB and delimiter == _SPACE else byte) == delimiter
    )


@inline
def _starts_remark(byte: int) -> bool:
    return byte in (_HASH, _PERCENT, _BRACE)


@inline
def _past_padding(data: _Bytes, at: int, stop: int, delimiter: int) -> int:
    while at < stop and (data[at] == _SPACE or (data[at] == _TAB and delimiter != _TAB)):
        at += 1
    return at


@inline
def _line_end(data: _Bytes, at: int, stop: int) -> int:
    while at < stop and data[at] != _NEWLINE:
        at += 1
    return at


@inline
def _key(data: _Bytes, first: int, last: int) -> int:
    """A short label's own bytes, or a negative hash of a long one."""
    key = 0
    if last - first <= _LONGEST_EXACT_KEY:
        for at in range(first, last):
            key = key << 8 | as_int64(data[at])
        return key
    for at in range(first, last):
        key = (key ^ key >> 32 ^ as_int64(data[at])) * _MIX
    return key | -(1 << 63)


@inline
def _first_slot(key: int, slots: _Integers) -> int:
    return ((key ^ key >> 29) * _MIX >> 32) & (len(slots) - 1)


@kernel_no_alloc
def _move(old: _Integers, new: _Integers) -> None:
    for row in range(len(old)):
        if old[row, 1]:
            slot = _first_slot(old[row, 0], new)
            while new[slot, 1]:
                slot = (slot + 1) & (len(new) - 1)
            new[slot, 0], new[slot, 1] = old[row, 0], old[row, 1]


@kernel_no_alloc
def _number(
    data: _Bytes, cells: _Integers, labels: _Labels, count: int, ends: NDArray[np.int32]
) -> int:
    """Write each cell's node to `ends`, adding new labels. Returns the number of labels."""
    slots, pool, starts = labels
    for cell in range(len(cells)):
        first, last, key = cells[cell, 0], cells[cell, 1], cells[cell, 2]
        slot = _first_slot(key, slots)
        while slots[slot, 1] and slots[slot, 0] != key:
            slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot, 1]:
            for offset in range(last - first):
                pool[starts[count] + offset] = data[first + offset]
            starts[count + 1] = starts[count] + last - first + 1
            count += 1
            pool[starts[count] - 1] = _NEWLINE
            slots[slot, 0], slots[slot, 1] = key, count
        ends[cell] = slots[slot, 1] - 1
    return count


@kernel_no_alloc
def _are_spelt_alike(
    data: _Bytes, cells: _Integers, labels: _Labels, ends: NDArray[np.int32]
) -> bool:
    """Whether no two labels shared a hash. As a pass of its own, its memory loads overlap."""
    difference = 0
    for cell in range(len(cells)):
        if cells[cell, 2] < 0:
            first, length = cells[cell, 0], cells[cell, 1] - cells[cell, 0]
            start = labels.starts[ends[cell]]
            difference |= labels.starts[ends[cell] + 1] - start - 1 - length
            for offset in range(length):
                difference |= as_int64(data[first + offset] ^ labels.pool[start + offset])
    return difference == 0
