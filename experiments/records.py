"""Stored runs, as Python and a notebook see them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..framework import CritnodeError
from ..framework.output.notebook import html_table
from ..writing.tables import Table

_COLUMNS = (
    "instance", "strategy", "seed", "status", "objective", "seconds", "feasible", "bound",
    "published", "evaluations", "time_to_best", "stopped_by", "error", "overran",
)  # fmt: skip
_SHOWN = "instance", "strategy", "seed", "status", "objective", "seconds", "evaluations"
# A run may pass its time limit by this share of it and these seconds. `solve` lets its finishing
# take up to 0.25 s past the limit, and a busy machine doubles that.
OVERRUN_SHARE, OVERRUN_SECONDS = 0.1, 0.5


@dataclass(frozen=True)
class Record:
    """A stored run. `status` is "ok", or "failed" with the cause in `error`.

    `details` are the problem's, such as `removed`. `trace` has a row of seconds, evaluations and
    objective for each new best, and `front` the objectives of each undominated solution.
    `parameters` are the values that a sweep chose, and `stems` the labels without them.
    """

    instance: str
    strategy: str
    published: float | None
    seed: int
    status: str
    error: str | None
    objective: float | None
    feasible: bool | None
    bound: float | None
    seconds: float | None
    evaluations: int | None
    stopped_by: str | None
    graph_checksum: str | None = field(repr=False)
    configuration: dict[str, Any] = field(default_factory=dict, repr=False)
    versions: dict[str, str] = field(default_factory=dict, repr=False)
    details: dict[str, Any] = field(default_factory=dict, repr=False)
    front: list[list[float]] = field(default_factory=list, repr=False)
    trace: list[list[float]] = field(default_factory=list, repr=False)
    operators: list[dict[str, Any]] = field(default_factory=list, repr=False)
    parameters: dict[str, Any] = field(default_factory=dict, repr=False)
    stems: list[str] = field(default_factory=list, repr=False)
    read_log: Callable[[], list[dict[str, Any]]] = field(default=list, repr=False, compare=False)

    @property
    def time_to_best(self) -> float | None:
        if self.trace:
            return self.trace[-1][0]
        return self.seconds if self.feasible else None

    @property
    def overran(self) -> bool:
        """Whether it took more than 10% and half a second longer than its time limit."""
        limit = limit_of(self, "time_limit")
        if limit is None or self.seconds is None:
            return False
        return self.seconds > limit * (1 + OVERRUN_SHARE) + OVERRUN_SECONDS

    @property
    def log(self) -> list[dict[str, Any]]:
        """Read from the store when asked for, as the logs of a study can be large."""
        return self.read_log()

    @property
    def release(self) -> str | None:
        version, build = self.versions.get("critnode"), self.versions.get("build")
        return f"{version}+{build}" if build else version

    @property
    def facts(self) -> dict[str, Any]:
        """Each single fact of the details, as in `before.pairs`."""
        return dict(_scalars(self.details))


class Runs(list[Record]):
    """The runs of a study."""

    def table(self) -> Table:
        """That of `results.csv`: the fixed columns, the facts, what was swept, and on what."""
        rows = []
        for record in self:
            facts = {f"details.{k}" if k in _COLUMNS else k: v for k, v in record.facts.items()}
            used = {"critnode": record.release, "processor": record.versions.get("processor")}
            fixed = {name: getattr(record, name) for name in _COLUMNS}
            rows.append((fixed, facts, record.parameters, used))
        columns = [
            (group, name)
            for group in range(4)
            for name in dict.fromkeys(name for row in rows for name in row[group])
        ]
        cells = [[row[group].get(name) for group, name in columns] for row in rows]
        return Table("results", [name for _, name in columns] or _COLUMNS, cells)

    def to_pandas(self) -> Any:
        """A data frame with the columns of `results.csv`."""
        try:
            import pandas as pd
        except ImportError:
            raise CritnodeError("to_pandas needs pandas: pip install pandas") from None
        table = self.table()
        return pd.DataFrame(table.rows, columns=list(table.header))

    def _repr_html_(self) -> str:
        rows = ([getattr(record, name) for name in _SHOWN] for record in self)
        failed = sum(record.status != "ok" for record in self)
        title = f"{len(self):,} runs, of which {failed:,} failed"
        if late := sum(record.overran for record in self):
            title += f" and {late:,} overran their time limit"
        return html_table(_SHOWN, rows, len(self), title)


def limit_of(run: Record, rule: str) -> float | None:
    """The tighter of the study's and the strategy's own value for a rule such as "time_limit"."""
    stops = run.configuration.get("stop"), run.configuration.get("strategy", {}).get("stop")
    # A user's operator may have a parameter `stop` that means something else.
    limits = (stop.get(rule) for stop in stops if isinstance(stop, dict))
    return min((limit for limit in limits if isinstance(limit, int | float)), default=None)


def _scalars(details: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in details.items():
        if isinstance(value, dict):
            yield from _scalars(value, f"{prefix}{name}.")
        elif isinstance(value, str | int | float):
            yield prefix + name, value
