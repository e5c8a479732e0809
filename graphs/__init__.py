"""The graph, and the ways to get one."""

from . import generators  # noqa: F401  (imported in order to register)
from .datasets import dataset_names, dataset_path
from .graph import Graph
from .reading.amounts import read_costs
from .reading.files import as_graph, read_graph
from .reading.format import Format
from .reading.options import ReadOptions
from .reading.source import Source

__all__ = [
    "Format",
    "Graph",
    "ReadOptions",
    "Source",
    "as_graph",
    "dataset_names",
    "dataset_path",
    "read_costs",
    "read_graph",
]
