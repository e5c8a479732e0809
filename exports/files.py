"""CSV for spreadsheets, and GraphML for Gephi."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from ..engine.arrays import Counts
from ..graphs.items import Edges, Nodes
from ..strategies import Front, RemovalOrder
from ..writing.files import write_whole
from ..writing.tables import Table, shown
from .removal import Removal

_Columns = dict[str, list[Any]]


def write_table(removal: Removal, file: Path) -> None:
    """A row for each node, or for each edge where those are deleted; the deleted first, by rank."""
    columns = _naming(removal.problem.items, np.arange(removal.problem.items.count))
    columns |= _of_edges(removal) if removal.is_of_edges else _of_nodes(removal)
    order = [
        *removal.ranked.tolist(),
        *np.flatnonzero(~np.array(columns["removed"], bool)).tolist(),
    ]
    rows = [[cells[item] for cells in columns.values()] for item in order]
    write_whole(file, Table(file.stem, list(columns), rows).as_csv())


def write_graphml(removal: Removal, file: Path) -> None:
    """The whole graph. `label` is what Gephi shows."""
    import networkx as nx

    graph, of_nodes = removal.network, _of_nodes(removal)
    of_edges = _of_edges(removal) if removal.is_of_edges else {}
    ids = [shown(str(label)) for label in graph.labels]  # XML cannot hold control characters
    if len(set(ids)) < len(ids):  # such as 1 and "1"
        ids = [f"n{node}" for node in range(len(ids))]
    network = nx.Graph()
    for node, name in enumerate(graph.names or graph.labels):
        network.add_node(ids[node], label=shown(str(name)), **_row(of_nodes, node))
    for edge, (one, other) in enumerate(graph.edges().tolist()):
        network.add_edge(ids[one], ids[other], **_row(of_edges, edge))
    nx.write_graphml(network, file, named_key_ids=not of_edges)  # a key's id must be unique


def write_front(front: Front, file: Path) -> None:
    """`removed` is a JSON list, since a label may hold any separator."""
    knee, rows = front.knee, []
    for point in front.points:
        removed = json.dumps(point.removed, default=str, ensure_ascii=False)
        rows.append([point.budget, point.objective, point is knee, removed])
    write_whole(file, Table(file.stem, ["budget", "objective", "knee", "removed"], rows).as_csv())


def write_order(found: RemovalOrder, file: Path) -> None:
    """A row for each removal."""
    problem, steps = found.problem, len(found.curve)
    items = problem.sets.items
    columns: _Columns = {"step": list(range(1, steps + 1))}
    columns |= _naming(items, problem.arranged(found.solution)[:steps] - items.first)
    columns |= {"spent": found.spent} if "costs" in problem.variants else {}
    rows = list(zip(*columns.values(), found.curve, strict=True))
    write_whole(file, Table(file.stem, [*columns, "left"], rows).as_csv())


def _naming(items: Nodes, chosen: Counts) -> _Columns:
    """The columns that say which nodes or edges these are."""
    graph = items.network
    if isinstance(items, Edges):
        ends = dict(zip(("source", "target"), graph.edges()[chosen].T.tolist(), strict=True))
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
    columns = {"component": removal.component.tolist()}
    if not removal.is_of_edges:
        columns = _of_items(removal, removal.component)
    return columns | (
        {"value": removal.value.tolist()} if "values" in removal.problem.variants else {}
    )


def _of_edges(removal: Removal) -> _Columns:
    component = removal.component[removal.network.edges()[:, 0]]
    component[removal.ranked] = -1
    return _of_items(removal, component)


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
    if "costs" in problem.variants:
        columns["cost"] = problem.cost[first:].tolist()
    if problem.protected[first:].any():
        columns["protected"] = problem.protected[first:].tolist()
    return columns


def _row(columns: _Columns, item: int) -> dict[str, Any]:
    return {name: cells[item] for name, cells in columns.items() if cells[item] is not None}
