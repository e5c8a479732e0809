"""The report: one page that needs nothing else, and its tables and figures as files."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...framework import CritnodeError
from ...writing.files import write_whole
from ...writing.tables import Table, shown
from ..provenance import mixtures
from ..records import Record
from ..store import reading
from . import summary

if TYPE_CHECKING:
    from .ranking import Ranking

_MOST_ROWS, _MOST_COLUMNS = 500, 14  # on the page; the files have all
_MOST_INSTANCES_DRAWN, _MOST_SWEEPS_DRAWN, _MOST_LOGS_DRAWN = 48, 6, 3
_OUR_FIGURES = re.compile(r"((instance|sweep|log)-\d+|ranks|time-to-target|tuning)\.(svg|pdf)")
_OUR_TABLES = re.compile(
    r"(means|summary|ranks|tests|seeds|wins|operators|failures|fact-.*|held-out|parameters|"
    r"candidates)\.(csv|md|tex)"
)


def report(out: str | os.PathLike[str], *, tabulate: Iterable[str] = ()) -> Path:
    """Write `report.html`, `tables/` and `figures/` for the runs in the folder `out`.

    Each fact in `tabulate`, such as "largest", gets a table of means, as do those that the study
    names. Returns the path of the page. Raises CritnodeError if no run has ended yet.
    """
    folder = Path(out)
    with reading(folder) as store:
        name, planned, records, settings = (
            store.name,
            store.planned,
            store.records(),
            store.settings,
        )
    if not records:
        raise CritnodeError(f"no run in {folder} has ended yet")
    write_whole(folder / "results.csv", records.table().as_csv())  # a killed study could not
    comparison = summary.Comparison(records, settings.get("baseline"))
    asked = [
        *settings.get("tabulate", ()),
        *([tabulate] if isinstance(tabulate, str) else tabulate),
    ]
    facts = {fact: summary.fact_table(comparison, fact) for fact in dict.fromkeys(asked)}
    _clear(folder / "figures", _OUR_FIGURES)
    if "tuning" in settings:
        from .tuning import tuning_page

        template, (tables, content) = "tuning", tuning_page(settings["tuning"], records, folder)
    else:
        template, (tables, content) = "page", _study_page(comparison, folder / "figures")
    tables += [*facts.values(), summary.failures_table(comparison)]
    warnings = mixtures(records)
    _write_tables([replace(table, note=" ".join(warnings)) for table in tables], folder / "tables")
    page = _rendered(
        template,
        name=name,
        planned=planned,
        comparison=comparison,
        failed=sum(record.status != "ok" for record in records),
        warnings=warnings,
        tables={table.name: table for table in tables},
        facts=facts,
        versions=_versions(records),
        **content,
    )
    write_whole(folder / "report.html", page)
    return folder / "report.html"


def _study_page(comparison: summary.Comparison, folder: Path) -> tuple[list[Table], dict[str, Any]]:
    from .duels import duels
    from .headline import headline
    from .ranking import rank

    ranking = rank(comparison)
    seeds, wins = duels(comparison, ranking.order)
    makers = summary.means_table, summary.summary_table, summary.operators_table
    tables = [*(make(comparison) for make in makers), ranking.ranks, ranking.pairs, seeds, wins]
    content = {"headline": headline(comparison, ranking, seeds), "verdict": ranking.verdict}
    return tables, content | _figures(comparison, ranking, folder) | _setups(comparison.records)


def _rendered(template: str, **content: Any) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = shown
    environment.globals |= {"most_rows": _MOST_ROWS, "most_columns": _MOST_COLUMNS}
    return environment.get_template(f"{template}.jinja").render(content)


def _clear(folder: Path, ours: re.Pattern[str]) -> None:
    folder.mkdir(exist_ok=True)
    for stale in folder.iterdir():
        if ours.fullmatch(stale.name):
            stale.unlink()


def _write_tables(tables: Sequence[Table], folder: Path) -> None:
    _clear(folder, _OUR_TABLES)
    for table in (table for table in tables if table.rows):
        for suffix, form in (
            ("csv", table.as_csv),
            ("md", table.as_markdown),
            ("tex", table.as_latex),
        ):
            write_whole(folder / f"{table.name}.{suffix}", form())


def _figures(comparison: summary.Comparison, ranking: "Ranking", folder: Path) -> dict[str, Any]:
    from . import diagram, figures, trends
    from .canvas import MOST_CURVES, picture

    best = [*filter(None, [comparison.baseline]), *ranking.order]
    drawn = [s for s in comparison.strategies if s in list(dict.fromkeys(best))[:MOST_CURVES]]
    figures.draw_overall(comparison, drawn, folder / "time-to-target")
    found: dict[str, Any] = {"ranks": None, "pictures": [], "sweeps": [], "logs": []}
    if len(ranking.order) > 1 and ranking.instances > 1:
        diagram.draw_ranks(ranking, folder / "ranks")
        found["ranks"] = picture(folder / "ranks")
    instances = [name for name in comparison.runs if comparison.target(name) is not None]
    for number, instance in enumerate(instances[:_MOST_INSTANCES_DRAWN], 1):
        figures.draw_instance(comparison, instance, drawn, stem := folder / f"instance-{number}")
        found["pictures"].append(picture(stem, instance))
        runs = {name: comparison.runs[instance].get(name, []) for name in drawn}
        if number <= _MOST_LOGS_DRAWN and trends.draw_logs(runs, stem := folder / f"log-{number}"):
            found["logs"].append(picture(stem, instance))
    for number, name in enumerate(trends.swept_numbers(comparison)[:_MOST_SWEEPS_DRAWN], 1):
        trends.draw_sweep(comparison, name, stem := folder / f"sweep-{number}")
        found["sweeps"].append(picture(stem, name))
    return found | {"drawn": drawn, "overall": picture(folder / "time-to-target")}


def _versions(records: Sequence[Record]) -> dict[str, list[str]]:
    versions: dict[str, dict[str, None]] = defaultdict(dict)
    for record in records:
        for library, version in record.versions.items():
            versions[library][version] = None
    return {library: list(used) for library, used in versions.items()}


def _setups(records: Sequence[Record]) -> dict[str, Table]:
    """What was run. A strategy's defaults can differ from problem to problem."""
    series = {(record.strategy, record.instance): record.configuration for record in records}
    strategies = {(name, _flow(used["strategy"])): None for (name, _), used in series.items()}
    instances = [
        [name, _flow(run.configuration["problem"]), _flow(_limits(run)), run.graph_checksum]
        for name, run in {record.instance: record for record in records}.items()
    ]
    return {
        "strategies": Table("", ["strategy", "configuration"], list(strategies)),
        "instances": Table("", ["instance", "problem", "limits", "graph's checksum"], instances),
    }


def _limits(run: Record) -> dict[str, Any]:
    rules = {rule: value for rule, value in run.configuration["stop"].items() if value is not None}
    return rules | {"threads": run.configuration["threads"]}


def _flow(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace('"', "")
