"""The report: one page that needs nothing else, and its tables and figures as files."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...framework import CritnodeError
from ...writing.files import write_whole
from ...writing.tables import Table, shown
from ..provenance import mixtures
from ..records import Record
from ..store import reading
from . import summary

_MOST_ROWS = 500  # on the page; the files have all
_OUR_FIGURES = re.compile(
    r"((instance|sweep|log|weights)-\d+|ranks|time-to-target|profiles|ablation|tuning)\.(svg|pdf)"
)
_OUR_TABLES = re.compile(
    r"(means|summary|ranks|tests|seeds|wins|operators|failures|overruns|targets|profiles|"
    r"hypervolume|igd-plus|indicators|scales|(against-)?published|ablation(-instances)?|fact-.*|"
    r"held-out|parameters|candidates)\.(csv|md|tex)"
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

        template, (tables, content) = "tuning", tuning_page(settings["tuning"], comparison, folder)
    else:
        from .study_page import study_page

        template, (tables, content) = "page", study_page(comparison, settings, folder / "figures")
    faults = summary.failures_table(comparison), summary.overruns_table(comparison)
    tables += [*facts.values(), *faults]
    warnings = mixtures(records)
    noted = [replace(table, note=" ".join([table.note, *warnings]).strip()) for table in tables]
    _write_tables(noted, folder / "tables")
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


def _rendered(template: str, **content: Any) -> str:
    import jinja2

    from .canvas import shortened
    from .headline import listed

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = shown
    environment.filters["listed"] = lambda names: listed(list(map(shortened, names)))
    environment.globals["most_rows"] = _MOST_ROWS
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


def _versions(records: Sequence[Record]) -> dict[str, list[str]]:
    versions: dict[str, dict[str, None]] = defaultdict(dict)
    for record in records:
        for library, version in record.versions.items():
            versions[library][version] = None
    return {library: list(used) for library, used in versions.items()}
