"""The types of the arrays that kernels take.

A graph is in CSR form: node v's neighbours are `neighbours[offsets[v]:offsets[v + 1]]`.
"""

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Nodes = NDArray[np.int32]
Counts = NDArray[np.int64]
Reals = NDArray[np.float64]
