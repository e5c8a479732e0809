"""`critnode info`: what was read."""

from typing import TYPE_CHECKING, Annotated

import typer

from .output import print_json, print_table
from .reading import reads_graph

if TYPE_CHECKING:
    from ..graphs import Graph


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
    if as_json:
        print_json(facts | {"format": graph_format, **attributes, "notes": graph.notes})
        return
    rows = [("format", graph_format), *facts.items()]
    rows += [
        (key.replace("_", " "), ", ".join(names)) for key, names in attributes.items() if names
    ]
    print_table(("", ""), rows)
