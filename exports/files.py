"""CSV for spreadsheets, and GraphML for Gephi."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from ..strategies import Front
from ..writing.files import write_whole
from ..writing.tables import Table, shown
from .removal import Removal


def write_nodes(removal: Removal, file: Path) -> None:
    """The deleted nodes first, by rank."""
    graph, columns = removal.problem.graph, _attributes(removal)
    labels = [label if isinstance(label, int) else str(label) for label in graph.labels]
    columns = {"node": labels, **({"name": list(graph.names)} if graph.names else {}), **columns}
    order = [*removal.ranked.tolist(), *np.flatnonzero(removal.component >= 0).tolist()]
    rows = [[cells[node] for cells in columns.values()] for node in order]
    write_whole(file, Table(file.stem, list(columns), rows).as_csv())


def write_graphml(removal: Removal, file: Path) -> None:
    """The whole graph. `label` is what Gephi shows."""
    import networkx as nx

    graph, columns = removal.problem.graph, _attributes(removal)
    ids = [shown(str(label)) for label in graph.labels]  # XML cannot hold control characters
    if len(set(ids)) < len(ids):  # such as 1 and "1"
        ids = [f"n{node}" for node in range(len(ids))]
    network = nx.Graph()
    for node, node_id in enumerate(ids):
        known = {name: cells[node] for name, cells in columns.items() if cells[node] is not None}
        network.add_node(node_id, label=shown(removal.name_of(node)), **known)
    network.add_edges_from((ids[u], ids[v]) for u, v in graph.edges().tolist())
    nx.write_graphml(network, file, named_key_ids=True)


def write_front(front: Front, file: Path) -> None:
    """`removed` is a JSON list, since a label may hold any separator."""
    knee, rows = front.knee, []
    for point in front.points:
        removed = json.dumps(point.removed, default=str, ensure_ascii=False)
        rows.append([point.budget, point.objective, point is knee, removed])
    write_whole(file, Table(file.stem, ["budget", "objective", "knee", "removed"], rows).as_csv())


def _attributes(removal: Removal) -> dict[str, list[Any]]:
    problem, ranked = removal.problem, removal.ranked.tolist()
    ranks = {node: rank for rank, node in enumerate(ranked, 1)}
    effects = dict(zip(ranked, removal.result.effects, strict=True))
    columns = {
        "removed": removal.result.solution.tolist(),
        "rank": list(map(ranks.get, range(problem.size))),
        "effect": list(map(effects.get, range(problem.size))),
        "component": removal.component.tolist(),
    }
    if "costs" in problem.variants:
        columns["cost"] = problem.cost.tolist()
    if "protect" in problem.variants:
        columns["protected"] = problem.protected.tolist()
    return columns
