"""The labels in a file that `save` wrote, or in the JSON of a result."""

import csv
import io
import json
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from ..framework import CritnodeError

_A_FRONT = "it holds a front, with a set for each budget; give one of them"
_NAMING = {"nodes": ["node"], "edges": ["source", "target"], "links": ["link"]}


class Saved(NamedTuple):
    labels: list[Any]
    holds: str | None  # "nodes", "edges" or "links", where the file says so


def saved_in(text: str) -> Saved | None:
    """The deleted nodes, edges or links in their order, or None if the text is no such file."""
    opening = text.lstrip()[:1000]
    if opening.startswith("{"):
        return _in_json(json.loads(text))
    if opening.startswith("<") and "<graphml" in opening:
        return _in_graphml(text)
    if opening.startswith("[") and "," in text:
        with suppress(ValueError):
            return Saved(list(map(_hashable, json.loads(text))), None)
    return _in_table(text)


def _in_json(found: dict[str, Any]) -> Saved:
    if "knee" in found:
        raise CritnodeError(_A_FRONT)
    if "features" in found:
        return _by_rank(feature["properties"] for feature in found["features"])
    listed = found["order" if "order" in found else "removed"]
    holds = found.get("delete", "nodes" if "nodes" in found else None)
    return Saved(list(map(_hashable, listed)), holds)


def _in_graphml(text: str) -> Saved:
    from defusedxml import ElementTree

    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise CritnodeError(f"it is not whole GraphML: {error}") from None
    names = {key.get("id"): key.get("attr.name") for key in root.iterfind("{*}key")}
    return _by_rank(
        {names.get(data.get("key")): data.text for data in item}
        | ({"node": item.get("id")} if item.tag.endswith("node") else item.attrib)
        for item in root.iterfind("{*}graph/*")
    )


def _in_table(text: str) -> Saved | None:
    from ..writing.tables import as_given

    header = next(csv.reader([text.partition("\n")[0].strip("\r")]), [])
    if header == ["budget", "objective", "knee", "removed"]:
        raise CritnodeError(_A_FRONT)
    is_order = header[:1] == ["step"] and header[-1] == "left"
    is_top = header[:2] == ["case", "objective"]  # of which the first case is the answer
    holds = _items_in(header)
    names = _NAMING[holds]
    if not {*names, *(() if is_order or is_top else ("removed", "rank"))} <= set(header):
        return None
    rows = csv.DictReader(io.StringIO(text, newline=""), restval="")
    gone = (row for row in rows if is_order or (row["case"] == "1" if is_top else _is_removed(row)))
    labels = [_label({name: as_given(row[name]) for name in names}, holds) for row in gone]
    return Saved(labels, holds)


def _by_rank(rows: Iterable[dict[Any, Any]]) -> Saved:
    marked = [row for row in rows if "removed" in row]
    if not marked:
        raise CritnodeError("nothing in it says what is removed; expected a file that --save wrote")
    gone = sorted(filter(_is_removed, marked), key=lambda row: float(row.get("rank") or "inf"))
    holds = _items_in(marked[0])
    return Saved([_label(row, holds) for row in gone], holds)


def _items_in(columns: Collection[Any]) -> str:
    """A table of edges or links may also have a column for the nodes that they cut off."""
    if "source" not in columns or "target" not in columns:
        return "nodes"
    return "links" if "link" in columns else "edges"


def _is_removed(row: dict[Any, Any]) -> bool:
    return str(row["removed"]).strip().lower() in ("true", "1")


def _label(row: dict[Any, Any], holds: str) -> Any:
    cells = tuple(row[name] for name in _NAMING[holds])
    return cells if holds == "edges" else cells[0]


def _hashable(label: Any) -> Any:
    return tuple(map(_hashable, label)) if isinstance(label, list) else label
