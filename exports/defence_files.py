"""A defence as a table of its curve, or as its network for Gephi or a GIS."""

import json
from pathlib import Path

import numpy as np

from ..framework.output.plain_data import as_plain
from ..strategies import Plan
from ..writing.files import write_whole
from ..writing.tables import Table
from . import files
from .removal import Removal


def write_plan(plan: Plan, file: Path) -> None:
    if file.suffix.lower() == ".csv":
        _write_curve(plan, file)
    else:
        is_graphml = file.suffix.lower() == ".graphml"
        (files.write_graphml if is_graphml else files.write_geojson)(_marked(plan), file)


def _write_curve(plan: Plan, file: Path) -> None:
    """The lists are in JSON, since a label may hold any separator."""
    columns = ["budget", "objective", "harm", "optimal", plan._problem._measures.field, "removed"]
    rows = [
        [
            json.dumps(as_plain(cell), ensure_ascii=False) if isinstance(cell, list) else cell
            for cell in (getattr(point, column) for column in columns)
        ]
        for point in plan.curve
    ]
    write_whole(file, Table(file.stem, columns, rows).as_csv())


def _marked(plan: Plan) -> Removal:
    """The attack that remains, with a column that flags the measures."""
    removal, problem = Removal.of(plan.worst), plan._problem
    if problem._measures.field == "hardened":
        column = {"hardened": plan.result.solution.tolist()}
        if removal.is_of_edges:
            return removal._replace(of_lines=column)
        return removal._replace(of_nodes=column)
    graph, old = removal.network, len(problem.graph.links)
    added = np.arange(len(graph.links)) >= old
    if removal.problem.items.noun != "link":
        added = np.bincount(graph.links.edge, added, graph.edge_count) > 0
    return removal._replace(of_lines={"added": added.tolist()})
