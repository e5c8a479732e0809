"""Gephi's exchange format."""

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..format import Format
from ..markup import first_graph, parse, root_tag
from ..source import Source


@register("format")
class Gexf(Format):
    """GEXF of any version; a dynamic network is taken over all its time."""

    extensions = ("gexf",)

    def is_announced(self, source: Source) -> bool:
        return root_tag(source) == "gexf"

    def read(self, source: Source) -> Graph:
        network, graph = first_graph(source, parse(source)), Named(source)
        groups = (group for group in network.each("attributes") if group.get("class") != "edge")
        keys = [key for group in groups for key in group.each("attribute")]
        titles = {key.get("id"): key.get("title") or key.get("id") for key in keys}
        defaults = {key.get("id"): default.text for key in keys for default in key.each("default")}
        for element in network.anywhere("node"):
            node = graph.declare(element.attributes.get("id"), element.line)
            graph.names[node] = element.get("label")
            values = element.anywhere("attvalue", outside="nodes")
            given = {value.get("for") or value.get("id"): value.get("value") for value in values}
            for key, text in (defaults | given).items():
                graph.describe(node, titles.get(key, key), text)
        for edge in network.anywhere("edge"):
            ends = edge.attributes
            graph.join_declared(ends.get("source"), ends.get("target"), edge.line)
            graph.directed |= edge.get("type", network.get("defaultedgetype")) == "directed"
        return graph.graph()
