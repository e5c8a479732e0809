"""The script that `subprocess_reader` runs: bytes in, plain data out. It imports none of ours."""

import io
import pickle
import struct
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_BYTES_IN_A_CELL = 8
_MEMORY_FOR_A_BYTE = 8
_LEAST_MEMORY = 2**28
_DEEPEST_STRUCT = 3
_COMPRESSED = 15  # the type of an element of a MAT-file


def spreadsheet(data: bytes, max_bytes: int) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineWorkbook

    _limit_memory(max_bytes)
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), {}
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        if (sheet.total_height + 1) * (sheet.total_width + 1) * _BYTES_IN_A_CELL > max_bytes:
            raise MemoryError
        sheets[name] = sheet.to_python(skip_empty_area=False)
    return sheets


def matlab(data: bytes, max_bytes: int) -> dict[str, Any]:
    """The arrays and sparse matrices, by names such as Problem.A."""
    import scipy.io

    if data.startswith(b"MATLAB 7.3"):
        import h5py

        _limit_memory(max_bytes)
        return dict(_in_hdf5(h5py.File(io.BytesIO(data)), "", max_bytes))
    _limit_memory(max_bytes)
    if data.startswith(b"MATLAB") and _unpacked_size(data, max_bytes) > max_bytes:
        raise MemoryError
    found = scipy.io.loadmat(io.BytesIO(data))
    return dict(pair for name, value in found.items() for pair in _in_variable(name, value))


def _unpacked_size(data: bytes, max_bytes: int) -> int:
    tag, at, size = struct.Struct("<II" if data[126:128] == b"IM" else ">II"), 128, 0
    while at + tag.size <= len(data) and size <= max_bytes:
        kind, length = tag.unpack_from(data, at)
        rest, at = data[at + tag.size : at + tag.size + length], at + tag.size + length
        stream = zlib.decompressobj()
        while kind == _COMPRESSED and rest and size <= max_bytes:
            size += len(stream.decompress(rest, 2**20))
            rest = stream.unconsumed_tail
    return size


def _in_variable(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if hasattr(value, "indptr"):
        value.check_format()
    if not hasattr(value, "dtype"):
        return
    if value.dtype.names and value.size == 1 and name.count(".") < _DEEPEST_STRUCT:
        for field in value.dtype.names:
            yield from _in_variable(f"{name}.{field}", value[field].item())
    elif value.dtype.kind == "O" and all(getattr(c, "shape", 0) == (1,) for c in value.flat):
        yield name, [str(cell[0]) for cell in value.flat]
    elif value.dtype.kind == "U":
        yield name, [text.strip() for text in value.ravel().tolist()]
    elif value.dtype.kind in "biufc" and not name.startswith("__"):
        yield name, value


def _in_hdf5(group: Any, prefix: str, max_bytes: int) -> Iterator[tuple[str, Any]]:
    import h5py
    from scipy.sparse import csc_array

    def inside(parent: Any, name: str) -> Any:
        """Links and outer storage would read other files."""
        is_own = isinstance(parent.get(name, getlink=True), h5py.HardLink)
        item = parent[name] if is_own else None
        if isinstance(item, h5py.Dataset) and item.nbytes > max_bytes:
            raise MemoryError
        is_outer = isinstance(item, h5py.Dataset) and (item.external or item.is_virtual)
        return None if is_outer else item

    for name in group:
        item = None if name.startswith("#") else inside(group, name)
        if isinstance(item, h5py.Group) and "MATLAB_sparse" in item.attrs:
            starts = inside(item, "jc")[()].astype(int)
            values, rows = (
                inside(item, k)[()] if starts[-1] else starts[:0] for k in ("data", "ir")
            )
            shape = int(item.attrs["MATLAB_sparse"]), len(starts) - 1
            yield from _in_variable(prefix + name, csc_array((values, rows, starts), shape))
        elif isinstance(item, h5py.Group) and prefix.count(".") < _DEEPEST_STRUCT:
            yield from _in_hdf5(item, f"{prefix}{name}.", max_bytes)
        elif isinstance(item, h5py.Dataset) and item.attrs.get("MATLAB_class") != b"char":
            yield from _in_variable(prefix + name, item[()].T)


def _limit_memory(max_bytes: int) -> None:
    if sys.platform == "linux":
        import resource

        used = int(Path("/proc/self/statm").read_bytes().split()[0]) * resource.getpagesize()
        allowed = used + _LEAST_MEMORY + _MEMORY_FOR_A_BYTE * max_bytes
        if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY and allowed < 2**62:
            resource.setrlimit(resource.RLIMIT_AS, (allowed, allowed))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _outcome(reader: str, max_bytes: int) -> tuple[str, Any]:
    try:
        return "read", globals()[reader](sys.stdin.buffer.read(), max_bytes)
    except ImportError as error:
        return "lacks", error.name
    except MemoryError:
        return "large", None
    except Exception as error:  # these libraries raise errors of any type for a damaged file
        return "failed", " ".join(str(error).split())[:200] or type(error).__name__


if __name__ == "__main__":
    sys.stdout.buffer.write(pickle.dumps(_outcome(sys.argv[1], int(sys.argv[2]))))
