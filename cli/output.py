"""Terminal output that the commands share. Users' text is never read as markup."""

import json
import sys
from collections.abc import Iterable, Sequence
from math import floor, inf, log10
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..framework import Result
    from ..graphs.items import Nodes


class Figure(str):
    """A number that is already written out."""


def note(message: str) -> None:
    print(f"critnode: {printable(message)}", file=sys.stderr, flush=True)


def print_json(facts: dict[str, Any]) -> None:
    print(json.dumps(facts, default=_plain))


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "") -> None:
    """Print rows under a header, with numbers grouped and set to the right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    body = list(rows)
    table = Table(
        box=box.SIMPLE_HEAD,
        collapse_padding=len(header) > 8,
        show_edge=False,
        pad_edge=False,
        show_header=any(header),
    )
    for column, name in enumerate(header):
        numeric = all(isinstance(row[column], int | float | Figure | None) for row in body)
        table.add_column(Text(name), justify="right" if numeric else "left", overflow="fold")
    for row in body:
        table.add_row(*(Text(shown(cell)) for cell in row))
    console = Console(highlight=False, width=None if sys.stdout.isatty() else 200)
    if title:
        console.print(Text(printable(title), style="bold"))
    console.print(table)


def how_it_ended(result: "Result") -> str:
    rule = result.stopped_by.replace("_", " ")
    return f"{result.strategy}, seed {result.seed}, {result.seconds:.2f} s, stopped by: {rule}"


def print_explanation(result: "Result") -> None:
    if result.explanation:
        print(printable(result.explanation))


def note_if_cut_short(result: "Result") -> None:
    """Explain an empty answer that is due to the limits, and not to the graph."""
    if result.stopped_by in ("time_limit", "max_evaluations"):
        option = "--" + result.stopped_by.replace("_", "-")
        note(f"the search ended before it found anything to remove; a higher {option} may do")


def heading_of(problem: Any) -> str:
    """What a column of the objective's values is called."""
    from ..exports.alternatives import chance_in

    naming = problem.naming
    is_general = naming.field == "objective" or not naming.variants
    is_general &= not chance_in(getattr(problem, "widest", problem))  # whose title says "mean"
    return printable(problem.objective_names[0] if is_general else naming.title)


def item_text(label: Any, delete: str | None) -> str:
    return " - ".join(map(str, label)) if delete == "edges" else str(label)


def item_columns(items: "Nodes", labels: list[Any], names: list[Any] | None) -> dict[str, Any]:
    """The columns of a table that say which nodes, edges or links these are."""
    from ..graphs.items import LinkItems

    columns: dict[str, Any] = {}
    if isinstance(items, LinkItems):
        links = items.labelled(labels).tolist()
        columns["link"] = list(map(items.names.text, links))
        if items.names.are_ids or names:
            ends = list(map(items.name, links))
            columns |= {"from": [str(u) for u, _ in ends], "to": [str(v) for _, v in ends]}
    else:
        columns[items.noun] = [item_text(label, f"{items.noun}s") for label in labels]
        if names:
            columns["name"] = [item_text(name, f"{items.noun}s") for name in names[: len(labels)]]
    if items.kinds and items.noun != "edge":
        columns["kind"] = [items.kinds[item] for item in items.labelled(labels).tolist()]
    return columns


def print_caveats(facts: dict[str, Any]) -> None:
    from ..exports.losses import caveats

    for sentence in caveats(facts):
        print(sentence)


def shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:,}"
    return "" if value is None else printable(str(value))


def to_within(figure: float, interval: Sequence[float] | None) -> str:
    """With no more digits than an interval of this width can bear out."""
    width = interval[1] - interval[0] if interval else 0
    if not 0 < width < inf:
        return shown(figure)
    return f"{figure:,.{min(max(1 - floor(log10(width)), 0), 12)}f}"


def span(interval: Sequence[float]) -> str:
    return " to ".join(to_within(end, interval) for end in interval)


def printable(text: str) -> str:
    """Spell out control characters, so that a label cannot steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)
