"""The options that choose among a source's links and give them a direction."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...framework import unknown
from ..conversion import Build
from ..graph import Graph, notes_on
from ..listing import Listing, without_direction
from .content import Content, counted
from .tables.times import Clocks
from .weights import heavy_rows

_COUNTS = re.compile(r"[0-9]+ (one-way link|parallel edge)")  # as `notes_on` starts them


def built(
    source: Content,
    rows: Listing,
    labels: Sequence[Hashable],
    unlimited: str = "",
    clocks: Clocks | None = None,
    **parts: Any,
) -> Graph:
    """The graph of the rows that `--min-weight` keeps, with the direction that the user gave."""
    directed = None if "directed" in source._applied else source.options.directed
    if directed:
        if 0 < (two_way := int((~rows.one_way).sum())) < len(rows.one):
            source.note(
                f"--directed made {counted(two_way, 'two-way link')} one-way; without it, each "
                "link keeps the direction that it is listed with"
            )
        rows = rows._replace(one_way=np.ones(len(rows.one), np.bool_))
    if source.options.min_weight is not None:
        rows = rows.only(rows.one != rows.other)
        if len(rows.one):
            rows = rows.only(heavy_rows(source, rows, unlimited, clocks))
    if directed is False:
        rows = without_direction(rows)
    if clocks:
        rows = clocks.links(rows)
    source._applied |= {"directed", "min_weight"}
    return Graph._of(rows, labels, **parts)


def builder(source: Content) -> Build:
    return Build(partial(built, source), bool(source.options.directed))


def with_options(source: Content, graph: Graph) -> Graph:
    """Apply what the reader did not, as a user's format does not."""
    options, given = source.options, graph
    if options.min_weight and "min_weight" not in source._applied and graph.edge_count:
        graph = graph.without(links=~heavy_rows(source, Listing.of_links(graph.links)))
    if options.directed is not None and "directed" not in source._applied:
        graph = _redirected(source, graph)
    if options.leave_out:
        graph = _without_kinds(source, graph, options.leave_out)
    if graph is given:
        return graph
    rows = Listing.of_links(graph.links)
    notes = tuple(note for note in given.notes if not _COUNTS.match(note))
    return replace(graph, notes=notes + notes_on(rows, graph.edge_count, len(rows.one), 0))


def _redirected(source: Content, graph: Graph) -> Graph:
    links = graph.links
    if source.options.directed and not links.one_way.all():
        raise source.error(
            "--directed comes too late for a Graph, which need not keep the order of a two-way "
            "link's ends; give it when the links are read"
        )
    if source.options.directed or not links.one_way.any():
        return graph
    rows = without_direction(Listing.of_links(links))._replace(is_inventory=True)
    return replace(graph, _links=Graph._of(rows, graph.labels)._links)


def _without_kinds(source: Content, graph: Graph, unwanted: Sequence[str]) -> Graph:
    of_nodes, of_links = graph.kinds or (), graph.links.kinds or ()
    known = {*of_nodes, *of_links, *source._kinds} - {""}
    for kind in unwanted:
        if not known:
            raise source.error("--leave-out needs kinds of node or of link, and there are none")
        if kind not in known:
            raise source.error(unknown("kind", kind, sorted(known)))
    nodes, links = (np.array([k in unwanted for k in ks], np.bool_) for ks in (of_nodes, of_links))
    if not nodes.any() and not links.any():
        return graph
    left = graph.without(nodes if len(nodes) else None, links=links if len(links) else None)
    if not left.node_count:
        raise source.error("--leave-out leaves no nodes")
    gone = counted(int(nodes.sum()), "node"), counted(len(graph.links) - len(left.links), "link")
    source.note("--leave-out took away {} and {}".format(*gone))
    return left
