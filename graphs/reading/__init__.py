"""From files to graphs: their bytes, their tables and their formats."""

from . import formats  # noqa: F401  (imported in order to register)
