"""The report: one page that needs nothing else, and its tables and figures as files."""

import base64
import json
import os
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...framework import CritnodeError
from ...writing.files import write_whole
from ...writing.tables import Table, shown
from ..store import Record, reading
from . import summary
from .results import write_results

_MOST_ROWS = 500  # on the page; the files have all
_MOST_INSTANCES_DRAWN = 48
_MOST_COLUMNS = 14
_FIGURE_FILE = re.compile(r"instance-\d+\.(svg|pdf)")


def report(out: str | os.PathLike[str]) -> Path:
    """Write `report.html`, `tables/` and `figures/` for the runs in `out`; return the page."""
    import jinja2

    from .ranking import rank

    folder = Path(out)
    with reading(folder) as store:
        name, planned, records = store.name, store.planned, store.records()
    if not records:
        raise CritnodeError(f"no run in {folder} has ended yet")
    write_results(records, folder / "results.csv")  # a killed study had no chance to
    comparison = summary.Comparison(records)
    ranking = rank(comparison)
    makers = summary.means_table, summary.summary_table, summary.operators_table
    tables = [make(comparison) for make in (*makers, summary.failures_table)]
    tables += [ranking.ranks, ranking.pairs]
    _write_tables(tables, folder / "tables")
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["shown"] = shown
    template = Path(__file__).with_suffix(".jinja").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        name=name,
        planned=planned,
        comparison=comparison,
        failed=sum(record.status != "ok" for record in records),
        tables={table.name: table for table in tables},
        verdict=ranking.verdict,
        most_rows=_MOST_ROWS,
        most_columns=_MOST_COLUMNS,
        **_figures(comparison, ranking.order, folder / "figures"),
        **_provenance(records),
    )
    write_whole(folder / "report.html", page)
    return folder / "report.html"


def _write_tables(tables: Sequence[Table], folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for table in tables:
        for suffix, form in (
            ("csv", table.as_csv),
            ("md", table.as_markdown),
            ("tex", table.as_latex),
        ):
            path = folder / f"{table.name}.{suffix}"
            if table.rows:
                write_whole(path, form())
            else:
                path.unlink(missing_ok=True)


def _figures(comparison: summary.Comparison, ranked: list[str], folder: Path) -> dict[str, Any]:
    from . import figures

    folder.mkdir(exist_ok=True)
    for stale in folder.iterdir():
        if _FIGURE_FILE.fullmatch(stale.name):
            stale.unlink()
    drawn = [name for name in comparison.strategies if name in ranked[: figures.MOST_CURVES]]
    figures.draw_overall(comparison, drawn, folder / "time-to-target")
    instances = [name for name in comparison.runs if comparison.target(name) is not None]
    pictures = []
    for number, instance in enumerate(instances[:_MOST_INSTANCES_DRAWN], 1):
        stem = folder / f"instance-{number}"
        figures.draw_instance(comparison, instance, drawn, stem)
        pictures.append({"instance": instance, "file": stem.name, "address": _inline(stem)})
    return {"drawn": drawn, "overall": _inline(folder / "time-to-target"), "pictures": pictures}


def _inline(stem: Path) -> str:
    """As an image, an SVG can run nothing and shares no ids with its neighbours."""
    data = base64.b64encode(stem.with_suffix(".svg").read_bytes()).decode()
    return f"data:image/svg+xml;base64,{data}"


def _provenance(records: Sequence[Record]) -> dict[str, Any]:
    """What was run, and on what. A strategy's defaults can differ from problem to problem."""
    versions: dict[str, dict[str, None]] = defaultdict(dict)
    for record in records:
        for library, version in record.versions.items():
            versions[library][version] = None
    series = {(record.strategy, record.instance): record.configuration for record in records}
    strategies = {(name, _flow(used["strategy"])): None for (name, _), used in series.items()}
    instances = [
        [name, _flow(run.configuration["problem"]), _flow(_limits(run)), run.graph_checksum]
        for name, run in {record.instance: record for record in records}.items()
    ]
    return {
        "versions": {library: list(used) for library, used in versions.items()},
        "strategies": Table("", ["strategy", "configuration"], list(strategies)),
        "instances": Table("", ["instance", "problem", "limits", "graph's checksum"], instances),
    }


def _limits(run: Record) -> dict[str, Any]:
    rules = {rule: value for rule, value in run.configuration["stop"].items() if value is not None}
    return rules | {"threads": run.configuration["threads"]}


def _flow(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace('"', "")
