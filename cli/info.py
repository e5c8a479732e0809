"""`critnode info`: what was read."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .output import print_json, print_table
from .reading import reads_graph

if TYPE_CHECKING:
    from ..graphs import Graph
    from ..graphs.links import Purpose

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
    under = _under_the_edges(graph)
    if as_json:
        looks = {"first_edges": first, "hubs": degrees, **under}
        print_json(facts | {"format": graph_format, **attributes, **looks, "notes": graph.notes})
        return
    rows = [("format", graph_format), *facts.items()]
    for key, value in under.items():
        if isinstance(value, dict):
            value = ", ".join(f"{name}: {_text(each)}" for name, each in value.items())
        elif isinstance(value, list):
            value = ", ".join(map(str, value)) + ", ..." * (0 < len(value) < under["links"])
        if value or key == "one_way":
            rows.append((key.replace("one_", "one-").replace("_", " "), value))
    rows += [
        (key.replace("_", " "), ", ".join(names)) for key, names in attributes.items() if names
    ]
    for title, texts in (
        ("first edges", [f"{one} -- {other}" for one, other in first]),
        ("hubs", [f"{hub['node']} ({hub['degree']})" for hub in degrees]),
    ):
        rows += [("" if place else title, text) for place, text in enumerate(texts)]
    print_table(("", ""), rows)


def _under_the_edges(graph: "Graph") -> dict[str, Any]:
    """The links with their direction, the kinds, and what the file says that they are for."""
    links = None if graph._links is None else graph.links  # plain edges need not be listed again
    kinds = {"node_kinds": graph.kinds, "link_kinds": links and links.kinds}
    return {
        "links": graph.edge_count if links is None else len(links),
        "one_way": 0 if links is None else int(links.one_way.sum()),
        "link_ids": list(islice((links and links.ids) or (), _SHOWN)),
        **{key: dict(Counter(filter(None, words or ()))) for key, words in kinds.items()},
        "purpose": graph.purpose and _totals(graph.purpose),
    }


def _totals(purpose: "Purpose") -> dict[str, Any]:
    totals: dict[str, Any] = {"objective": purpose.objective}
    if purpose.sources is not None and purpose.demand is not None:
        totals |= {"sources": len(purpose.sources), "demand": float(purpose.demand.sum())}
        totals |= {"unit": purpose.unit} if purpose.unit else {}
    if purpose.trips is not None:
        totals["trips"] = float(purpose.trips.counts.sum())
    return totals


def _text(value: object) -> str:
    return f"{round(value, 2):,}" if isinstance(value, int | float) else str(value)


def _edges(graph: "Graph") -> Iterator[tuple[int, int]]:
    for node in range(graph.node_count):
        yield from ((node, other) for other in graph.neighbours_of(node).tolist() if other > node)
