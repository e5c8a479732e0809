"""The check of a graph that is made directly from arrays in CSR form."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..framework import CritnodeError


def checked_csr(
    offsets: ArrayLike, neighbours: ArrayLike
) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """Copies in the types that kernels take, with each node's neighbours in rising order."""
    starts, heads = np.asarray(offsets), np.asarray(neighbours)
    if any(a.ndim != 1 or (len(a) and a.dtype.kind not in "iu") for a in (starts, heads)):
        raise CritnodeError("a graph's offsets and neighbours are flat arrays of whole numbers")
    starts, heads, count = starts.astype(np.int64), heads.astype(np.int64), len(starts) - 1
    degrees = np.diff(starts)
    if count < 0 or starts[0] != 0 or starts[-1] != len(heads) or (degrees < 0).any():
        raise CritnodeError(f"a graph's offsets rise from 0 to its {len(heads)} neighbours")
    if len(heads) and not 0 <= heads.min() <= heads.max() < count:
        raise CritnodeError(f"an edge ends outside the {count} nodes")
    tails = np.repeat(np.arange(count), degrees)
    arcs, back = np.sort(tails << 32 | heads), np.sort(heads << 32 | tails)
    if (tails == heads).any() or (arcs[1:] == arcs[:-1]).any() or (arcs != back).any():
        raise CritnodeError(
            "a graph lists each edge once from each end, and has no loop; `read_graph` takes others"
        )
    return starts, (arcs & 0xFFFFFFFF).astype(np.int32)
