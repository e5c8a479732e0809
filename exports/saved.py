"""The labels in a table that `save` wrote."""

import csv
import io
from typing import Any

from ..framework import CritnodeError
from ..writing.tables import as_given


def saved_labels(text: str) -> list[Any] | None:
    """The deleted nodes or edges in their order, or None if it is no such table."""
    header = next(csv.reader([text.partition("\n")[0].strip("\r")]), [])
    if header == ["budget", "objective", "knee", "removed"]:
        raise CritnodeError("it holds a front, with a set for each budget; give one of them")
    is_order = header[:1] == ["step"] and header[-1] == "left"
    names = ["node"] if "node" in header else ["source", "target"]
    if not {*names, *(() if is_order else ("removed", "rank"))} <= set(header):
        return None
    rows = csv.DictReader(io.StringIO(text, newline=""), restval="")
    ends = [
        tuple(as_given(row[name]) for name in names)
        for row in rows
        if is_order or row["removed"].lower() == "true"
    ]
    return ends if len(names) == 2 else [label for (label,) in ends]
