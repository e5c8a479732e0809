"""The XML that Cytoscape exports."""

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..format import Format
from ..markup import Element, parse, root_tag
from ..source import Source


@register("format")
class Xgmml(Format):
    """XGMML, from Cytoscape."""

    extensions = ("xgmml",)

    def is_announced(self, source: Source) -> bool:
        return root_tag(source) == "graph"

    def read(self, source: Source) -> Graph:
        network, graph = parse(source), Named(source)
        for element in network.anywhere("node"):
            if "xlink:href" not in element.attributes:  # a group's reference to a member
                node = graph.declare(element.attributes.get("id"), element.line)
                graph.names[node] = element.get("label")
                for name, text in _numbers(element):
                    graph.describe(node, name, text)
                for drawn in element.each("graphics"):
                    graph.place(node, drawn.get("x"), drawn.get("y"), on_screen=True)
        for edge in network.anywhere("edge"):
            if "xlink:href" not in (ends := edge.attributes):
                graph.join_declared(ends.get("source"), ends.get("target"), edge.line)
                for name, text in [("weight", edge.get("weight")), *_numbers(edge)]:
                    graph.describe_edge(name, text)
                graph.one_way.append(edge.get("cy:directed", network.get("directed")) == "1")
                graph.ids.append(edge.get("id"))
        return graph.graph()


def _numbers(element: Element) -> list[tuple[str, str]]:
    numeric = (value for value in element.each("att") if value.get("type") in ("real", "integer"))
    return [(value.get("name"), value.get("value")) for value in numeric]
