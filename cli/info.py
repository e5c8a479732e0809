"""`critnode info`: what was read."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Annotated

import typer

from .output import print_json, print_table
from .reading import reads_graph

if TYPE_CHECKING:
    from ..graphs import Graph

_SHOWN = 5


@reads_graph
def info(
    graph: "Graph",
    graph_format: str,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Say what was read from a graph, and what was merged or dropped."""
    import numpy as np

    from ..problems.summary import summary

    counts = summary(graph, np.zeros(graph.node_count, np.bool_))
    facts = {key: counts[key] for key in ("nodes", "edges", "components", "largest", "pairs")}
    attributes = {
        "attributes": list(graph.attributes),
        "edge_attributes": list(graph.edge_attributes),
    }
    shown = graph.names or graph.labels
    first = [[shown[end] for end in edge] for edge in islice(_edges(graph), _SHOWN)]
    hubs = np.argsort(-graph.degrees, kind="stable")[:_SHOWN].tolist()
    degrees = [{"node": shown[hub], "degree": int(graph.degrees[hub])} for hub in hubs]
    if as_json:
        looks = {"first_edges": first, "hubs": degrees}
        print_json(facts | {"format": graph_format, **attributes, **looks, "notes": graph.notes})
        return
    rows = [("format", graph_format), *facts.items()]
    rows += [
        (key.replace("_", " "), ", ".join(names)) for key, names in attributes.items() if names
    ]
    for title, texts in (
        ("first edges", [f"{one} -- {other}" for one, other in first]),
        ("hubs", [f"{hub['node']} ({hub['degree']})" for hub in degrees]),
    ):
        rows += [("" if place else title, text) for place, text in enumerate(texts)]
    print_table(("", ""), rows)


def _edges(graph: "Graph") -> Iterator[tuple[int, int]]:
    for node in range(graph.node_count):
        yield from ((node, other) for other in graph.neighbours_of(node).tolist() if other > node)
