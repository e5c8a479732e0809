"""NumPy's files, and the sparse matrices that scipy keeps in them."""

import io
import warnings
from math import prod
from typing import Any

import numpy as np
from numpy.lib import format as npy

from ....framework import register
from ...graph import Graph
from ..arrays import graph_among
from ..format import Format
from ..source import Source

_PARTS = {
    "csr": ("indices", "indptr"),
    "csc": ("indices", "indptr"),
    "bsr": ("indices", "indptr"),
    "coo": ("row", "col"),
    "dia": ("offsets",),
}


@register("format")
class Npz(Format):
    """A matrix or edges from `numpy.save`, `numpy.savez` or `scipy.sparse.save_npz`."""

    extensions = ("npz", "npy")
    signature = npy.MAGIC_PREFIX
    options = ("sheet",)

    def is_announced(self, source: Source) -> bool:
        is_archive = bool(source.members) and all(m.endswith(".npy") for m in source.members)
        return is_archive or super().is_announced(source)

    def read(self, source: Source) -> Graph:
        if not self.is_announced(source):
            raise source.error("does not start as a NumPy file does")
        arrays, size = {}, 0
        for path in source.members or ["array"]:
            file = source.member(path) if source.members else source
            size += len(file.data)
            if size > source.options.max_bytes:
                raise source.error("holds more than the limit; raise it with --max-bytes")
            if (array := _array(file)) is not None:
                arrays[path.removesuffix(".npy")] = array
        for prefix in [name.removesuffix("shape") for name in arrays if name.endswith("shape")]:
            if f"{prefix}data" in arrays:
                arrays[prefix.rstrip("_.") or "matrix"] = _sparse(source, arrays, prefix)
        return graph_among(source, arrays, first=0)


def _array(file: Source) -> Any:
    stream = io.BytesIO(file.data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the headers that Python 2 wrote
            is_first = npy.read_magic(stream) == (1, 0)
            read_header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
            shape, _, dtype = read_header(stream)
            if dtype.hasobject:
                file.note(f"{file.name} was left out, as it is pickled")
                return None
            if not 0 <= prod(shape) * max(dtype.itemsize, 1) <= len(file.data):
                raise ValueError("it is cut short")
            return np.load(io.BytesIO(file.data), allow_pickle=False)
    except Exception as error:  # numpy reads the header as Python, which fails in many ways
        raise file.error(f"is not a readable array: {error!s:.100}") from None


def _sparse(source: Source, arrays: dict[str, Any], prefix: str) -> Any:
    """Takes its parts out of `arrays`."""
    import scipy.sparse

    usual = "coo" if f"{prefix}row" in arrays else "csr"
    try:
        kind = arrays.pop(f"{prefix}format", np.array(usual)).astype(str).item()
        height, width = map(int, arrays.pop(f"{prefix}shape"))
    except (TypeError, ValueError):
        raise source.error("the sparse matrix has no format or shape") from None
    source.check_nodes(max(height, width))
    arrays.pop("_is_array", None)
    try:
        if f"{prefix}coords" in arrays:
            arrays[f"{prefix}row"], arrays[f"{prefix}col"] = arrays.pop(f"{prefix}coords")
        data, *parts = (arrays.pop(prefix + part) for part in ("data", *_PARTS[kind]))
        given = (data, tuple(parts)) if kind == "coo" else (data, *parts)
        matrix = getattr(scipy.sparse, f"{kind}_array")(given, shape=(height, width))
        if hasattr(matrix, "indptr"):
            matrix.check_format()
        return matrix.tocsr()
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise source.error(f"the sparse matrix is damaged: {error!s:.100}") from None
