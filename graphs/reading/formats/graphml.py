"""GraphML, with the labels that yEd draws."""

from collections.abc import Callable
from dataclasses import replace

from ....framework import register
from ...conversion import with_degrees
from ...graph import Graph
from ..assembly import Named
from ..format import Format
from ..markup import Element, first_graph, parse, root_tag
from ..source import Source


@register("format", "graphml")
class GraphMl(Format):
    """GraphML; nested graphs are flattened."""

    extensions = ("graphml",)

    def is_announced(self, source: Source) -> bool:
        return root_tag(source) == "graphml"

    def read(self, source: Source) -> Graph:
        root = parse(source)
        network, graph = first_graph(source, root), Named(source)
        if hyperedge := next(network.anywhere("hyperedge"), None):
            raise source.error("a hyperedge has no place in a graph of pairs", hyperedge.line)
        of_node, of_edge = (_values_of(root, kind) for kind in ("node", "edge"))
        for element in network.anywhere("node", outside="data"):
            node = graph.declare(element.attributes.get("id"), element.line)
            values = of_node(element)
            names = {title.lower(): text.strip() for title, text in values.items()}
            graph.names[node] = names.get("label") or names.get("name") or _drawn_label(element)
            for title, text in values.items():
                if title.lower() not in ("label", "name"):
                    graph.describe(node, title, text)
            for drawn in (d for data in element.each("data") for d in data.anywhere("Geometry")):
                graph.place(node, drawn.get("x"), drawn.get("y"), on_screen=True)
        default = "true" if network.get("edgedefault") == "directed" else "false"
        for edge in network.anywhere("edge", outside="data"):
            ends = edge.attributes
            graph.join_declared(ends.get("source"), ends.get("target"), edge.line)
            for title, text in of_edge(edge).items():
                graph.describe_edge(title, text)
            graph.one_way.append(edge.get("directed", default) in ("true", "1"))
            graph.ids.append(edge.get("id"))
        graph.has_keys = True
        read, crs = graph.graph(), _values_of(root, "graph")(network).get("crs")
        return replace(read, attributes=with_degrees(read.attributes, crs))


def _values_of(root: Element, kind: str) -> Callable[[Element], dict[str, str]]:
    """What gives the texts of a node's, an edge's or the graph's data, by title."""
    keys = [key for key in root.each("key") if key.get("for", "all") in (kind, "all")]
    titles = {key.get("id"): key.get("attr.name") or key.get("id") for key in keys}
    defaults = {titles[key.get("id")]: d.text for key in keys for d in key.each("default")}

    def values(element: Element) -> dict[str, str]:
        given = {titles.get(d.get("key"), d.get("key")): d.text for d in element.each("data")}
        return defaults | given

    return values


def _drawn_label(node: Element) -> str:
    labels = (label for data in node.each("data") for label in data.anywhere("NodeLabel"))
    return next(filter(None, (" ".join(label.text.split()) for label in labels)), "")
