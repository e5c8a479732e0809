"""CX and CX2, in which Cytoscape and NDEx exchange networks."""

import re
from collections import defaultdict
from typing import Any

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..format import Format
from ..json_text import parse, text_of
from ..source import Source

_OPENING = re.compile(
    rb'\s*\[\s*\{\s*"(?:(?:CXVersion|hasFragments)"\s*:|(?:numberVerification|metaData|nodes|edges'
    rb'|networkAttributes|attributeDeclarations|@context|ndexStatus)"\s*:\s*\[)'
)
_Aspects = dict[str, list[dict[str, Any]]]


@register("format")
class Cx(Format):
    """Cytoscape's CX and CX2: a list of aspects, each perhaps in several fragments."""

    extensions = ("cx", "cx2")

    def is_announced(self, source: Source) -> bool:
        return _OPENING.match(source.utf8) is not None

    def read(self, source: Source) -> Graph:
        aspects, graph = _first_network(source, _aspects(source)), Named(source)
        for status in aspects["status"]:
            if status.get("success") is False:
                raise source.error(f"its export failed: {text_of(status.get('error')):.100}")
        if not aspects["nodes"] and aspects["edges"]:
            raise source.error("has edges, but no aspect `nodes`")
        for element, values in _with_values(aspects, "node"):
            node = graph.declare(_id(element, "@id", "id"), None)
            graph.names[node] = _id(values, "name") or _id(element, "n") or ""
            graph.place(node, element.get("x"), element.get("y"), on_screen=True)
            for key, value in _numbers(values):
                graph.describe(node, key, value)
        for place in aspects["cartesianLayout"]:
            if (label := _id(place, "node")) in graph.positions:
                graph.place(
                    graph.positions[str(label)], place.get("x"), place.get("y"), on_screen=True
                )
        for element, values in _with_values(aspects, "edge"):
            graph.join_declared(_id(element, "s"), _id(element, "t"), None)
            for key, value in _numbers(values):
                graph.describe_edge(key, value)
            graph.ids.append(_id(element, "@id", "id"))
        return graph.graph()


def _aspects(source: Source) -> _Aspects:
    document, aspects = parse(source), defaultdict[str, list[dict[str, Any]]](list)
    if not isinstance(document, list) or not all(isinstance(part, dict) for part in document):
        raise source.error("expected a list of aspects")
    for name, elements in (pair for fragment in document for pair in fragment.items()):
        is_list = isinstance(elements, list) and all(isinstance(e, dict) for e in elements)
        if is_list:
            aspects[name] += elements
        elif name in ("nodes", "edges"):
            raise source.error(f"the aspect `{name}` should be a list of objects")
    return aspects


def _first_network(source: Source, aspects: _Aspects) -> _Aspects:
    """A collection lists the elements of all its networks together, and says which are whose."""
    if not (networks := aspects["cySubNetworks"] + aspects["subNetworks"]):
        return aspects
    source.note_first_of(len({_id(network, "@id") for network in networks}))
    first = _id(networks[0], "@id")
    for kind in ("node", "edge"):
        listed = [n.get(f"{kind}s", []) for n in networks if _id(n, "@id") == first]
        if all(isinstance(ids, list) for ids in listed):  # else it is "all"
            own = {text_of(label) for ids in listed for label in ids}
            aspects[f"{kind}s"] = [e for e in aspects[f"{kind}s"] if _id(e, "@id") in own]
        values = (a for a in aspects[f"{kind}Attributes"] if _id(a, "s") in (None, first))
        aspects[f"{kind}Attributes"] = sorted(values, key=lambda a: "s" in a)  # its own come last
    relations = aspects["cyNetworkRelations"] + aspects["networkRelations"]
    others = {_id(r, "c") for r in relations if r.get("r") == "view" and _id(r, "p") != first}
    aspects["cartesianLayout"] = [
        p for p in aspects["cartesianLayout"] if _id(p, "view") not in others
    ]
    return aspects


def _with_values(aspects: _Aspects, kind: str) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    """CX2 keeps them in the element, under aliases and with defaults; CX in an aspect apart."""
    aliases, defaults = {}, {}
    for declarations in aspects["attributeDeclarations"]:
        for name, declared in _mapping(declarations.get(f"{kind}s")).items():
            aliases[_id(_mapping(declared), "a") or name] = name
            if "v" in _mapping(declared):
                defaults[name] = declared["v"]
    apart: dict[str | None, dict[str, Any]] = defaultdict(dict)
    for attribute in aspects[f"{kind}Attributes"]:
        owners = attribute.get("po")
        for owner in owners if isinstance(owners, list) else [owners]:
            apart[text_of(owner)][text_of(attribute.get("n"))] = attribute.get("v")
    return [
        (e, defaults | own | apart.get(_id(e, "@id"), {}))
        for e in aspects[f"{kind}s"]
        for own in [{aliases.get(key, key): v for key, v in _mapping(e.get("v")).items()}]
    ]


def _numbers(values: dict[str, Any]) -> list[tuple[str, str]]:
    plain = ((key, value) for key, value in values.items() if isinstance(value, int | float | str))
    return [(key, str(value)) for key, value in plain if key not in ("name", "represents")]


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _id(element: dict[str, Any], *keys: str) -> str | None:
    return next((text_of(element[key]) for key in keys if element.get(key) is not None), None)
