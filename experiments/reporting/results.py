"""`results.csv`: a row for each run."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...writing.files import write_whole
from ...writing.tables import Table
from ..store import Record

_COLUMNS = (
    "instance", "strategy", "seed", "status", "objective", "seconds", "feasible", "bound",
    "published", "evaluations", "time_to_best", "stopped_by", "error",
)  # fmt: skip


def write_results(records: Sequence[Record], path: Path) -> None:
    """The fixed columns, and then every single fact that the problems' details hold."""
    facts = [dict(_scalars(record.details)) for record in records]
    extra = list(dict.fromkeys(name for row in facts for name in row))
    header = [*_COLUMNS, *(f"details.{name}" if name in _COLUMNS else name for name in extra)]
    rows = [
        [*(getattr(record, name) for name in _COLUMNS), *map(row.get, extra)]
        for record, row in zip(records, facts, strict=True)
    ]
    write_whole(path, Table(path.stem, header, rows).as_csv())


def _scalars(details: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in details.items():
        if isinstance(value, dict):
            yield from _scalars(value, f"{prefix}{name}.")
        elif isinstance(value, str | int | float):
            yield prefix + name, value
