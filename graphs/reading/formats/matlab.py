"""MATLAB's MAT-files, of every version."""

import numpy as np

from ....framework import register
from ...graph import Graph
from ..arrays import graph_among
from ..format import Format
from ..source import Source
from ..subprocess_reader import read_in_subprocess
from .matpower import Rows, grid

_OF_A_CASE = ("bus", "branch", "gen", "dcline", "switch")


@register("format")
class Matlab(Format):
    """A matrix or edges among a MAT-file's variables, as in SuiteSparse; or a MATPOWER case."""

    extensions = ("mat",)
    signature = b"MATLAB"
    options = ("sheet",)

    def is_announced(self, source: Source) -> bool:
        if super().is_announced(source):
            return b"\0" in source.data
        # Version 4 starts with five integers, of which the fourth is 0 or 1.
        return source.extension in self.extensions and source.data[13:15] == b"\0\0"

    def read(self, source: Source) -> Graph:
        arrays = read_in_subprocess(source, "matlab", "MAT-file")
        fields = {name.rpartition(".")[2]: array for name, array in reversed(arrays.items())}
        tables: dict[str, Rows] = {
            key: [(None, row) for row in fields[key].real.astype(float).tolist()]
            for key in _OF_A_CASE
            if isinstance(fields.get(key), np.ndarray) and fields[key].ndim == 2
        }
        if {"bus", "branch"} <= tables.keys() and source.options.sheet is None:
            names = fields.get("bus_name")
            filled = (key for key, array in fields.items() if np.size(array) > 1)
            source.note_unread("table", sorted(set(filled) - {*tables, "bus_name"}))
            return grid(source, tables, names if isinstance(names, list) else [])
        return graph_among(source, arrays, first=1)
