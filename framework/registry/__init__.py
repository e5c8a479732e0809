"""The table of named parts: their kinds, their parameters, and the plug-ins that add to it."""

from .table import (
    OURS,
    Entry,
    check_kind,
    default_name,
    entries,
    entry_for,
    entry_meant,
    entry_of,
    isolated,
    lookup,
    ours_first,
    register,
)

__all__ = [
    "OURS", "Entry", "check_kind", "default_name", "entries", "entry_for", "entry_meant",
    "entry_of", "isolated", "lookup", "ours_first", "register",
]  # fmt: skip
