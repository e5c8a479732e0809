"""CSV for spreadsheets, and GraphML for Gephi."""

import io
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ..engine.arrays import Counts
from ..framework.output.plain_data import as_plain
from ..graphs import Graph
from ..graphs.items import LinkItems, Nodes
from ..strategies import Front, RemovalOrder
from ..strategies.alternatives import NOTHING
from ..writing.files import write_whole
from ..writing.tables import Table, shown
from .alternatives import cases_of, occurrences
from .places import coordinates_of, required
from .removal import Removal

_Columns = dict[str, list[Any]]
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def write_table(removal: Removal, file: Path) -> None:
    """A row for each item: the deleted ones by rank, then the nodes that lose, then the others.

    Among edges or links, those nodes get rows and columns of their own.
    """
    items, losses = removal.problem.items, removal.losses
    columns = _naming_of(items, np.arange(items.count))
    columns |= _of_edges(removal) if removal.is_of_edges else _of_nodes(removal)
    losers = losses.ranked.tolist() if losses else []
    if losses and removal.is_of_edges:
        of_nodes = _of_nodes(removal)
        added = _naming(items.network, losses.ranked) | {"removed": [False] * len(losers)}
        added |= {name: [cells[node] for node in losers] for name, cells in of_nodes.items()}
        columns = {
            name: columns.get(name, [None] * items.count) + added.get(name, [None] * len(losers))
            for name in columns | added
        }
        losers = list(range(items.count, items.count + len(losers)))
    order = dict.fromkeys(chain(removal.ranked.tolist(), losers, range(items.count)))
    rows = [[cells[item] for cells in columns.values()] for item in order]
    write_whole(file, Table(file.stem, list(columns), rows).as_csv())


def write_cases(removal: Removal, file: Path) -> None:
    """A row for each item of each of the worst cases, with the number of `cases` that hold it."""
    result, items = removal.result, removal.problem.items
    counts, cases = occurrences(result), list(enumerate(cases_of(result), 1))
    listed = [(at, case["objective"], label) for at, case in cases for label in case["removed"]]
    labels = [label for _, _, label in listed]
    columns: _Columns = {
        "case": [row[0] for row in listed],
        "objective": [row[1] for row in listed],
    }
    columns |= _naming_of(items, items.labelled(labels))
    columns["cases"] = [counts[label] for label in labels]
    columns["top_complete"] = [result.top_complete] * len(labels)
    rows = list(zip(*columns.values(), strict=True))
    write_whole(file, Table(file.stem, list(columns), rows).as_csv())


def write_graphml(removal: Removal, file: Path) -> None:
    """The whole graph. `label` is what Gephi shows."""
    import networkx as nx

    graph, of_nodes = removal.network, _of_nodes(removal)
    of_edges = _of_edges(removal) if removal.is_of_edges or removal.of_lines else {}
    ids = [_in_xml(label) for label in graph.labels]
    if len(set(ids)) < len(ids):  # such as 1 and "1"
        ids = [f"n{node}" for node in range(len(ids))]
    if found := coordinates_of(graph):
        axes = np.where(np.isnan(found.points), None, found.points).T.tolist()  # type: ignore[call-overload]
        of_nodes |= dict(zip(("lon", "lat") if found.are_degrees else "xy", axes, strict=True))
    network, content, items = nx.Graph(), io.BytesIO(), removal.problem.items
    if isinstance(items, LinkItems):
        is_directed = items.count and graph.links.one_way.all()
        network = nx.MultiDiGraph() if is_directed else nx.MultiGraph()
        of_edges["link"] = [_in_xml(items.names.text(link)) for link in range(items.count)]
        of_edges["key"] = of_edges["link"]  # which networkx writes as the edge's id
    for node, name in enumerate(graph.names or graph.labels):
        network.add_node(ids[node], label=_in_xml(name), **_row(of_nodes, node))
    for edge, (one, other) in enumerate(_lines_of(items).tolist()):
        network.add_edge(ids[one], ids[other], **_row(of_edges, edge))
    nx.write_graphml(network, content, named_key_ids=not of_edges)  # a key's id must be unique
    write_whole(file, content.getvalue())


def write_geojson(removal: Removal, file: Path) -> None:
    """A point for each node and a line for each edge or link, with the columns of the CSV."""
    graph, found = removal.network, required(removal.network, file)
    points = [None if x != x else [x, y] for x, y in found.points.tolist()]
    items = removal.problem.items
    ends = _lines_of(items)
    of_nodes = _naming(graph, np.arange(graph.node_count)) | _of_nodes(removal)
    is_link = isinstance(items, LinkItems)
    of_edges = _naming_of(items, np.arange(items.count)) if is_link else _naming(graph, ends)
    of_edges |= _of_edges(removal)
    lines = ([points[one], points[other]] for one, other in ends.tolist())
    shapes = (_line(a, b, found.are_degrees) if a and b else None for a, b in lines)
    features = chain(
        _features(shapes, of_edges),
        _features((p and {"type": "Point", "coordinates": p} for p in points), of_nodes),
    )
    write_whole(
        file, '{"type":"FeatureCollection","features":[\n' + ",\n".join(features) + "\n]}\n"
    )


def _line(start: Any, end: Any, are_degrees: bool) -> dict[str, Any]:
    """One whose shorter way crosses 180 degrees is cut there, as RFC 7946 asks."""
    (x, y), (to_x, to_y) = start, end
    if not (are_degrees and 180 < abs(to_x - x) < 360 and max(abs(x), abs(to_x)) <= 180):
        return {"type": "LineString", "coordinates": [start, end]}
    side = 180 if x > 0 else -180
    height = y + (to_y - y) * (side - x) / (to_x + 2 * side - x)
    parts = [[start, [side, height]], [[-side, height], end]]
    return {"type": "MultiLineString", "coordinates": parts}


def _features(geometries: Iterable[Any], columns: _Columns) -> Iterator[str]:
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    for item, geometry in enumerate(geometries):
        yield encode({"type": "Feature", "geometry": geometry, "properties": _row(columns, item)})


def _in_xml(label: Any) -> str:
    return _NOT_XML.sub(lambda found: shown(found[0]), str(label))


def write_front(front: Front, file: Path) -> None:
    """`removed` is a JSON list, since a label may hold any separator."""
    knee, rows = front.knee, []
    for point in front.points:
        removed = json.dumps(as_plain(point.removed), ensure_ascii=False)
        rows.append([point.budget, point.objective, point is knee, removed])
    write_whole(file, Table(file.stem, ["budget", "objective", "knee", "removed"], rows).as_csv())


def write_order(found: RemovalOrder, file: Path) -> None:
    """A row for each removal."""
    problem, steps = found.problem, len(found.curve)
    items = problem.sets.items
    columns: _Columns = {"step": list(range(1, steps + 1))}
    removed = problem.arranged(found.solution)[:steps] - items.first
    columns |= _naming_of(items, removed)
    columns |= {"spent": found.spent} if "costs" in problem.variants else {}
    rows = list(zip(*columns.values(), found.curve, strict=True))
    write_whole(file, Table(file.stem, [*columns, "left"], rows).as_csv())


def _lines_of(items: Nodes) -> Counts:
    """The two ends of each link where links are deleted, and else of each edge."""
    is_link = isinstance(items, LinkItems)
    return items.nodes_of(np.arange(items.count)) if is_link else items.network.edges()


def _naming_of(items: Nodes, chosen: Counts) -> _Columns:
    """The columns that say which items these are."""
    columns = _naming(items.network, items.nodes_of(chosen))
    if not isinstance(items, LinkItems):
        return columns
    names, links = items.names, chosen.tolist()
    labels = [_cell(names.label(link)) if names.are_ids else names.text(link) for link in links]
    return {"link": labels} | columns


def _naming(graph: Graph, chosen: Counts) -> _Columns:
    """The columns that say which nodes these are, or which pairs of nodes."""
    if chosen.ndim == 2:
        ends = dict(zip(("source", "target"), chosen.T.tolist(), strict=True))
    else:
        ends = {"node": chosen.tolist()}
    columns = {end: [_cell(graph.labels[node]) for node in nodes] for end, nodes in ends.items()}
    for end, nodes in ends.items() if graph.names else ():
        names = [(graph.names or ())[node] for node in nodes]
        columns["name" if end == "node" else f"{end}_name"] = names
    return columns


def _cell(label: Any) -> Any:
    return int(label) if isinstance(label, int | np.integer) else str(label)


def _of_nodes(removal: Removal) -> _Columns:
    columns: _Columns = {"component": removal.component.tolist()}
    if not removal.is_of_edges:
        columns = _of_items(removal, removal.component)
    if "values" in removal.problem.variants:
        columns["value"] = removal.value.tolist()
    if losses := removal.losses:
        columns["lost"] = losses.lost.tolist()
        if "cut_off" in removal.result.details:
            columns["cut_off"] = losses.cut_off.tolist()
        if losses.sources.any():
            columns["is_source"] = losses.sources.tolist()
    if kinds := removal.network.kinds:
        columns["kind"] = list(kinds)
    return columns | dict(removal.of_nodes)


def _of_edges(removal: Removal) -> _Columns:
    items = removal.problem.items
    component = removal.component[_lines_of(items)].min(axis=1)
    if not removal.is_of_edges:
        return {"component": component.tolist(), **removal.of_lines}
    component[removal.ranked] = -1
    kinds = items.kinds if isinstance(items, LinkItems) else None
    columns = _of_items(removal, component) | dict(removal.of_lines)
    return columns | ({"kind": list(kinds)} if kinds else {})


def _of_items(removal: Removal, component: Counts) -> _Columns:
    problem, ranked = removal.problem, removal.ranked.tolist()
    first, items = problem.items.first, range(problem.items.count)
    ranks = {item: rank for rank, item in enumerate(ranked, 1)}
    effects = dict(zip(ranked, removal.result.effects, strict=True))
    columns = {
        "removed": removal.result.solution[first:].tolist(),
        "rank": list(map(ranks.get, items)),
        "effect": list(map(effects.get, items)),
        "component": component.tolist(),
    }
    if counts := occurrences(removal.result):
        by_item = dict(
            zip(problem.items.labelled(list(counts)).tolist(), counts.values(), strict=True)
        )
        columns["cases"] = [by_item.get(item, 0) for item in items]
    for name, solutions in getattr(removal.result, "_solutions", {}).items():
        if len(solutions) == 1 and name != NOTHING:  # random deletions are no one set
            columns[f"removed_by_{name}"] = solutions[0][first:].tolist()
    if "costs" in problem.variants:
        columns["cost"] = problem.cost[first:].tolist()
    if problem.protected[first:].any():
        columns["protected"] = problem.protected[first:].tolist()
    return columns


def _row(columns: _Columns, item: int) -> dict[str, Any]:
    return {name: cells[item] for name, cells in columns.items() if cells[item] is not None}
