"""`critnode list`."""

import json
from itertools import zip_longest
from textwrap import wrap
from typing import TYPE_CHECKING, Annotated

import typer

from .output import print_table, printable
from .reading import PluginOption

if TYPE_CHECKING:
    from ..framework.registry import Entry

_WIDTH = 72  # of a default


def list_parts(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A part, or a kind of part.")
    ] = None,
    plugins: PluginOption = None,
) -> None:
    """Show the registered parts, or one part's parameters."""
    from ..framework import CritnodeError, load_plugin, unknown
    from ..framework.registry import entries
    from ..framework.registry.kinds import KINDS

    for plugin in plugins or ():
        load_plugin(plugin)
    known = sorted(entries(), key=lambda entry: (list(KINDS).index(entry.kind), entry.name))
    if name is None or name in KINDS:
        kinds = KINDS[name].accepted if name else KINDS
        rows = [
            (e.kind, e.name, e.description.partition("\n")[0]) for e in known if e.kind in kinds
        ]
        print_table(["kind", "name", "what it does"], rows)
        print("\nA construct or improve part also runs as a strategy, and a strategy as either.")
        return
    matches = [entry for entry in known if entry.name == name]
    if not matches:
        raise CritnodeError(unknown("part", name, [*KINDS, *(entry.name for entry in known)]))
    for entry in matches:
        _print_part(entry)


def _print_part(entry: "Entry") -> None:
    _print_paragraph([f"{entry.name} ({entry.kind})"])
    _print_paragraph(entry.description.splitlines())
    _print_paragraph(entry.restrictions)
    rows = [
        row
        for p in entry.parameters.values()
        for row in zip_longest(
            [p.name],
            [p.type_text],
            wrap(p.default_text, _WIDTH, break_on_hyphens=False),
            fillvalue="",
        )
    ]
    if rows:
        print_table(["parameter", "takes", "default"], rows)
        print()
    for parameter in entry.parameters.values():
        for default in parameter.abridged_defaults:
            _print_paragraph(_as_yaml({parameter.name: default}).splitlines())


def _print_paragraph(lines: list[str]) -> None:
    if lines:
        print(*map(printable, lines), sep="\n", end="\n\n")


def _as_yaml(value: object) -> str:
    import yaml

    plain = json.loads(json.dumps(value, default=str))  # no tuples, objects or anchors
    return yaml.safe_dump(plain, default_flow_style=None, sort_keys=False)
