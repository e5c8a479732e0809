"""The XML that Cytoscape exports."""

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..format import Format
from ..markup import parse, root_tag
from ..source import Source


@register("format")
class Xgmml(Format):
    """XGMML, from Cytoscape."""

    extensions = ("xgmml",)

    def is_announced(self, source: Source) -> bool:
        return root_tag(source) == "graph"

    def read(self, source: Source) -> Graph:
        network, graph = parse(source), Named(source)
        graph.directed = network.get("directed") == "1"
        for element in network.anywhere("node"):
            if "xlink:href" not in element.attributes:  # a group's reference to a member
                node = graph.declare(element.attributes.get("id"), element.line)
                graph.names[node] = element.get("label")
                for value in element.each("att"):
                    if value.get("type") in ("real", "integer"):
                        graph.describe(node, value.get("name"), value.get("value"))
        for edge in network.anywhere("edge"):
            if "xlink:href" not in (ends := edge.attributes):
                graph.join_declared(ends.get("source"), ends.get("target"), edge.line)
        return graph.graph()
