"""Graphs in JSON, as d3, networkx, Cytoscape, vis.js, graphology and JSON Graph write them."""

import json
import re
from dataclasses import replace
from typing import Any

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..choice import Fit, decide
from ..content import quoted
from ..features import properties_table
from ..format import Format
from ..json_text import parse, text_of
from ..source import Source
from ..tables.columns import column_at
from ..tables.ends import readings_as_edges
from ..tables.header import find_header
from ..tables.names import names_nodes

_OPENING = re.compile(rb'\s*(\{\s*("|\}|$)|\[\s*([\[{\]]|$))')
_ID_KEYS = ("id", "key")
_NAME_KEYS = ("label", "name")
_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"))
_PLACE_KEYS = ("pos", "position", "coordinates")
_WRAPPERS = ("graph", "elements", "network", "data")
_PARTS = ("nodes", "vertices", "links", "edges")


@register("format")
class NodeLink(Format):
    """JSON with `nodes` and `links` or `edges`, or a plain list of edges."""

    extensions = ("json", "cyjs")
    options = ("columns",)

    def is_announced(self, source: Source) -> bool:
        return _OPENING.match(source.utf8) is not None

    def read(self, source: Source) -> Graph:
        if source.options.missing is not None:
            raise source.error("the option 'missing' does not apply to JSON, which has null")
        document, graph = _unwrapped(source, parse(source)), Named(source)
        graph.directed, graph.has_keys = _is_directed(document), True
        nodes = [_record(node) for node in _listed(source, document, "nodes", "vertices")]
        links, items = _links(source, document, nodes)
        read = [next(filter(document.get, keys), "") for keys in (_PARTS[:2], _PARTS[2:])]
        lists = (key for key, part in document.items() if part and isinstance(part, list))
        source.note_unread("list", (key for key in lists if key not in (*read, "adjacency")))
        if not nodes:
            for (one, other), item in zip(links, items, strict=True):
                graph.join(graph.mention(text_of(one)), graph.mention(text_of(other)))
                _describe_link(graph, item)
            return graph.sorted_graph()
        ids = _ids(nodes, links)
        for position, (label, record) in enumerate(zip(ids, nodes, strict=True)):
            if label is None:
                raise source.error(f"node {position + 1} of the list has no id")
            graph.declare(label, None)
            graph.names[position] = _first(record, _NAME_KEYS) or ""
            for key, value in record.items():
                if key not in (*_ID_KEYS, *_NAME_KEYS) and isinstance(value, int | float | str):
                    graph.describe(position, key, str(value))
            place = next((record[key] for key in _PLACE_KEYS if key in record), None)
            if isinstance(place, dict):  # Cytoscape keeps a node's other fields under `data`
                graph.place(position, place.get("x"), place.get("y"), on_screen="data" in record)
            elif isinstance(place, list) and len(place) >= 2:
                graph.place(position, *place[:2])
        by_position = _are_positions(links, len(ids)) and not any(map(str.isdigit, graph.positions))
        for position, link in enumerate(links, 1):
            one, other = (ids[end] if by_position else text_of(end) for end in link)
            if lacking := [str(end) for end in (one, other) if end not in graph.positions]:
                reason = f"link {position} ends at the undeclared node {quoted(lacking[0])}"
                raise source.error(reason)
            graph.join_declared(one, other, None)
            _describe_link(graph, items[position - 1])
        if "adjacency" in document:  # a neighbour's id is not the link's
            graph.ids, graph.one_way = [], bytearray()
            if not graph.directed:
                graph.fold_mirrored()
        return graph.graph()


def _is_directed(document: dict[str, Any]) -> bool:
    """Whether links are, unless they say otherwise. graphology has that among its `options`."""
    options = document.get("options")
    kind = options.get("type") if isinstance(options, dict) else None
    return document.get("directed") is True or kind in ("directed", "mixed")


def _unwrapped(source: Source, value: Any) -> dict[str, Any]:
    """The object that holds the nodes and links, with any `directed` of those around it."""
    around: dict[str, Any] = {}
    while isinstance(value, dict):
        document = around | {key.lower(): part for key, part in value.items()}
        around = {"directed": document.get("directed")}
        if any(key in document for key in _PARTS):
            return document
        if isinstance(graphs := document.get("graphs"), list) and graphs:
            source.note_first_of(len(graphs))
            value = graphs[0]
        elif wrapped := [document[key] for key in _WRAPPERS if document.get(key)]:
            value = wrapped[0]
        else:
            break
    if not isinstance(value, list):
        raise source.error("the JSON has no `nodes`, `links` or `edges`")
    is_node = [isinstance(item, dict) and not _ends(item) and "data" in item for item in value]
    return around | {
        "nodes": [item for item, node in zip(value, is_node, strict=True) if node],
        "edges": [item for item, node in zip(value, is_node, strict=True) if not node],
    }


def _listed(source: Source, document: dict[str, Any], *keys: str) -> list[Any]:
    key = next((key for key in keys if document.get(key)), keys[0])
    part = document.get(key) or []
    if isinstance(part, dict):
        return [_record(item) | {"id": label} for label, item in part.items()]
    if not isinstance(part, list):
        raise source.error(f"`{key}` should be a list")
    return part


def _record(item: Any) -> dict[str, Any]:
    """A node's or link's fields, with those that some programs keep one level down."""
    if not isinstance(item, dict):
        return {"id": item}
    for key in ("data", "attributes", "metadata"):
        if isinstance(item.get(key), dict):
            item = item[key] | item
    known = (*_ID_KEYS, *_NAME_KEYS, *(key for pair in _END_KEYS for key in pair))
    return {key.lower(): value for key, value in item.items() if key.lower() in known} | {
        key: value for key, value in item.items() if key in known or key.lower() not in known
    }


def _links(
    source: Source, document: dict[str, Any], nodes: list[dict[str, Any]]
) -> tuple[list[Any], list[Any]]:
    """The ends of each link, and the link as the file has it."""
    items = list(_listed(source, document, "links", "edges"))
    if "adjacency" in document:
        for node, row in zip(nodes, _listed(source, document, "adjacency"), strict=False):
            items += [
                [node, other, _record(other)]
                for other in (row if isinstance(row, list) else [None])
            ]
    elif "links" not in document and "edges" not in document:
        raise source.error("the JSON has nodes, but no `links` or `edges`")
    items = _with_usual_keys(source, items, nodes)
    links = [_ends(item) for item in items]
    if None in links:
        position = links.index(None)
        shown = quoted(json.dumps(items[position], ensure_ascii=False))
        raise source.error(f"link {position + 1} lacks its source or its target: {shown}")
    return links, items


def _with_usual_keys(source: Source, items: list[Any], nodes: list[dict[str, Any]]) -> list[Any]:
    """Links that name their ends in other words are judged as the rows of a table are."""
    is_given = source.options.columns is not None
    if not items or not all(isinstance(item, dict) for item in items):
        if is_given:
            raise source.error("--columns needs links whose fields have names")
        return items
    if not is_given and _ends(items[0]):
        return items
    records = list(map(_record, items))
    if not is_given and any(one in record for record in records for one, _ in _END_KEYS):
        return items
    header = find_header(table := properties_table(source, records))
    # Only a pair that is named, or whose values are all nodes, is better than an error.
    labels = {text_of(value) for node in nodes for value in node.values()}
    readings = [
        replace(reading, line=None)
        for reading in readings_as_edges(table, header)
        for values in [{v for at in reading.way or () for v in column_at(header, at).labels}]
        if values and (reading.fit == Fit.STRONG or values <= labels)
    ]
    if not readings:
        return items
    one, other = (header.names[place] for place in decide(source, readings))
    source._taken.append(f"the ends are {one!r} and {other!r}")
    return [
        {key: value for key, value in record.items() if key not in (one, other)}
        | {"source": record.get(one), "target": record.get(other)}
        for record in records
    ]


def _describe_link(graph: Named, item: Any) -> None:
    fields = item if isinstance(item, dict) else item[2] if len(item) > 2 else {}
    ours = (*_ID_KEYS, *(key for pair in _END_KEYS for key in pair))
    record = _record(fields) if isinstance(fields, dict) else {"weight": fields}
    graph.ids.append(_first(record, _ID_KEYS))
    one_way = record.get("directed", graph.directed) is True
    if len(tips := _arrow_tips(record.get("arrows"))) == 1:
        one_way = True
        if "from" in tips:
            graph.ends[-2:] = graph.ends[:-3:-1]
    graph.one_way.append(one_way and len(tips) < 2 and record.get("undirected") is not True)
    for key, value in record.items():
        if key not in ours and isinstance(value, int | float | str):
            graph.describe_edge(key, str(value))


def _arrow_tips(arrows: Any) -> set[str]:
    """The ends at which vis.js draws an arrow: `"to, from"`, or `{"to": {"enabled": true}}`."""
    if not isinstance(arrows, dict):
        return {"to", "from"} & set(re.findall(r"\w+", str(arrows)))
    tips = ((end, arrows.get(end)) for end in ("to", "from"))
    return {end for end, tip in tips if (tip.get("enabled", True) if type(tip) is dict else tip)}


def _ends(item: Any) -> list[Any] | None:
    ends = item[:2] if isinstance(item, list) and len(item) <= 3 else []
    if isinstance(item, dict):
        record = _record(item)
        ends = next(([record[a], record.get(b)] for a, b in _END_KEYS if a in record), [])
    # A d3 simulation puts the nodes themselves in its links.
    ends = [_first(_record(e), _ID_KEYS + _NAME_KEYS) if isinstance(e, dict) else e for e in ends]
    return ends if len(ends) == 2 and None not in ends else None


def _ids(nodes: list[dict[str, Any]], links: list[Any]) -> list[str | None]:
    """The nodes' ids; without any, their positions or names, as the links have them."""
    ids = [_first(node, _ID_KEYS) for node in nodes]
    has_ids = any(label is not None for label in ids)
    ends = {text_of(end) for link in links for end in link}
    if has_ids and not ends.isdisjoint(ids):
        return ids
    # Numbers may be positions in the list as well as the values of a field such as `name`.
    named = [key for key in nodes[0] if names_nodes(key)]
    if not has_ids and _are_positions(links, len(nodes)):
        named = [key for key in named if key.lower().endswith("id")]
    others = ([_first(node, (key,)) for node in nodes] for key in named)
    keys = [key for key in others if links and ends <= set(key) and len(set(key)) == len(key)]
    if len(keys) == 1:  # such as `bus_id`, or a name beside an id
        return keys[0]
    if has_ids:
        return ids
    if _are_positions(links, len(nodes)):
        return [str(position) for position in range(len(nodes))]
    return [_first(node, _NAME_KEYS[::-1]) for node in nodes]


def _are_positions(links: list[Any], count: int) -> bool:
    return all(type(end) is int and 0 <= end < count for link in links for end in link)


def _first(record: dict[str, Any], keys: tuple[str, ...]) -> str | None:
    return next((text_of(record[key]) for key in keys if record.get(key) is not None), None)
