"""Gephi's exchange format."""

from collections.abc import Callable

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..format import Format
from ..markup import Element, first_graph, parse, root_tag
from ..source import Source


@register("format")
class Gexf(Format):
    """GEXF of any version; a dynamic network is taken over all its time."""

    extensions = ("gexf",)

    def is_announced(self, source: Source) -> bool:
        return root_tag(source) == "gexf"

    def read(self, source: Source) -> Graph:
        network, graph = first_graph(source, parse(source)), Named(source)
        of_node, of_edge = (_values_of(network, kind) for kind in ("node", "edge"))
        for element in network.anywhere("node"):
            node = graph.declare(element.attributes.get("id"), element.line)
            graph.names[node] = element.get("label")
            for title, text in of_node(element):
                graph.describe(node, title, text)
            for position in element.each("position"):
                graph.place(node, position.get("x"), position.get("y"))
        # The specification's default weight is 1, and Gephi leaves that out.
        unweighted = "1" * any(edge.get("weight") != "" for edge in network.anywhere("edge"))
        for edge in network.anywhere("edge"):
            ends = edge.attributes
            graph.join_declared(ends.get("source"), ends.get("target"), edge.line)
            for title, text in [("weight", edge.get("weight", unweighted)), *of_edge(edge)]:
                graph.describe_edge(title, text)
            graph.one_way.append(edge.get("type", network.get("defaultedgetype")) == "directed")
            graph.ids.append(edge.get("id"))
        return graph.graph()


def _values_of(network: Element, kind: str) -> Callable[[Element], list[tuple[str, str]]]:
    """What gives the titles and texts of a node's or an edge's attributes."""
    groups = (
        g for g in network.each("attributes") if (g.get("class") == "edge") == (kind == "edge")
    )
    keys = [key for group in groups for key in group.each("attribute")]
    titles = {key.get("id"): key.get("title") or key.get("id") for key in keys}
    defaults = {key.get("id"): default.text for key in keys for default in key.each("default")}

    def values(element: Element) -> list[tuple[str, str]]:
        found = element.anywhere("attvalue", outside="nodes")
        given = {value.get("for") or value.get("id"): value.get("value") for value in found}
        return [(titles.get(key, key), text) for key, text in (defaults | given).items()]

    return values
