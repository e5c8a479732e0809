"""A graph with further links."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .graph import Columns, Graph
from .link_names import LinkNames
from .links import Links
from .listing import LOW_BITS, keys_of

NEW = "new"  # the kind of an added link, and a part of its id


def edge_keys(ends: NDArray[np.integer]) -> NDArray[np.int64]:
    """A number for each row of two ends. A graph's edges are in the order of these."""
    return keys_of(ends.min(axis=1), ends.max(axis=1))


def with_links(graph: Graph, ends: NDArray[np.integer], one_way: bool, numbers: Columns) -> Graph:
    """The links of `graph`, and after them one for each row of `ends`.

    `numbers` has a column for each attribute. An edge that is there already keeps its own numbers.
    """
    links, old = graph.links, edge_keys(graph.edges())
    keys, first = np.unique(edge_keys(ends), return_index=True)
    is_new = np.append(old, -1)[np.searchsorted(old, keys)] != keys
    keys, first = keys[is_new], first[is_new]
    places = np.searchsorted(old, keys)
    arcs = np.sort(np.append(keys, keys_of(keys & LOW_BITS, keys >> 32)))
    tails = np.repeat(np.arange(graph.node_count), graph.degrees)
    all_ends = np.concatenate([links.ends, ends]).astype(np.int32)
    under = Links(
        all_ends,
        np.append(links.one_way, np.full(len(ends), one_way)),
        np.searchsorted(np.insert(old, places, keys), edge_keys(all_ends)).astype(np.int32),
        {name: np.append(column, numbers[name]) for name, column in links.attributes.items()},
        None if links.ids is None else [*links.ids, *_new_ids(graph, ends)],
        None if links.kinds is None else [*links.kinds, *[NEW] * len(ends)],
    )
    at = np.searchsorted(keys_of(tails, graph.neighbours), arcs)
    offsets = graph.offsets + np.searchsorted(arcs >> 32, np.arange(graph.node_count + 1))
    neighbours = np.insert(graph.neighbours, at, arcs & LOW_BITS)
    return replace(
        graph,
        offsets=offsets,
        neighbours=neighbours,
        _sound=(offsets, neighbours),
        edge_attributes={
            name: np.insert(column.astype(np.float64), places, numbers[name][first])
            for name, column in graph.edge_attributes.items()
        },
        _links=under,
    )


def _new_ids(graph: Graph, ends: NDArray[np.integer]) -> list[Hashable]:
    """In the form of the others: `new:u--v`, or as a multigraph's `(u, v, "new")`."""
    ids: list[Hashable] = []
    taken, are_ids = set(graph.links.ids or ()), LinkNames(graph).are_ids
    for one, other in ends.tolist():
        u, v, word = graph.labels[one], graph.labels[other], NEW
        while (name := f"{word}:{u}--{v}" if are_ids else (u, v, word)) in taken:
            word += "+"
        ids.append(name)
        taken.add(name)
    return ids
