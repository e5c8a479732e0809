"""The models by name, and those whose rows can all be listed."""

from collections.abc import Callable, Iterator
from math import comb
from typing import Literal, TypeAlias

import numpy as np

from ...engine.arrays import Counts
from ...framework import CritnodeError, Run
from ...problems import DeletionProblem
from .cutting import CuttingPlanes
from .reduction import Core, components, reduced, unreduced
from .rows import TOLERANCE, Point, Rows

Model: TypeAlias = Literal["cuts", "compact", "paper"]

MOST_ROWS = 10_000_000  # 0.7 GB to hold, and some 5 GB to write
_BYTES_IN_A_ROW = 64
_ROWS_FROM_A_BLOCK = 30  # in one round
_ROWS_IN_A_ROUND = 20_000


def core_of(problem: DeletionProblem, model: Model) -> Core:
    return unreduced(problem) if model == "paper" else reduced(problem)


def separator(core: Core, model: Model, run: Run) -> Callable[[Point], Rows]:
    """What gives the rows of a model that a point violates."""
    rows = CuttingPlanes(core, run) if model == "cuts" else _Listed(all_rows(core, model), run)
    return rows.violated


def all_rows(core: Core, model: Model) -> Iterator[Rows]:
    """A block for each node, without the budget or the cap on all pairs."""
    groups = [np.arange(core.size)] if model == "paper" else components(core.graph)
    joining = _triangles if model == "paper" else _steps
    for group in groups:
        for node in group.tolist():
            yield Rows.stacked([_edges(core, node), *joining(core, node, group)])
    if core.size_cap is not None:
        grouped = {node: group for group in groups for node in group.tolist()}
        for node in range(core.size):
            yield _size(core, node, grouped.get(node, np.array([node])), tight=model != "paper")


def refuse_if_too_large(core: Core, model: Model, instead: str) -> None:
    if model == "paper":
        pairs, rows = comb(core.size, 2), 3 * comb(core.size, 3) + core.graph.edge_count
    else:
        degrees = [np.sort(core.graph.degrees[group]) for group in components(core.graph)]
        pairs = sum(comb(len(group), 2) for group in degrees)
        rows = sum(int((group * np.arange(len(group))[::-1]).sum()) for group in degrees)
    if rows > MOST_ROWS:
        raise CritnodeError(
            f"the model {model!r} is too large for memory: {pairs + core.size:,} variables and "
            f"up to {rows:,} rows ({rows * _BYTES_IN_A_ROW / 1e9:,.1f} GB or more), where the "
            f"limit is {MOST_ROWS:,} rows; use {instead}"
        )


class _Listed:
    """Holds a whole model, and hands the LP only the rows that it violates."""

    def __init__(self, blocks: Iterator[Rows], run: Run) -> None:
        self._unread, self._run = blocks, run
        self._blocks: list[Rows] = []

    def violated(self, point: Point) -> Rows:
        found, count = [], 0
        for block in self._each_block():
            self._run.spend(1)
            if self._run.done or count > _ROWS_IN_A_ROUND:
                break
            violations = block.violations(point)
            broken = np.flatnonzero(violations > TOLERANCE)
            if len(broken):
                worst = np.argsort(-violations[broken], kind="stable")[:_ROWS_FROM_A_BLOCK]
                found.append(block.chosen(broken[worst]))
                count += len(worst)
        return Rows.stacked(found)

    def _each_block(self) -> Iterator[Rows]:
        yield from self._blocks
        for block in self._unread:
            self._blocks.append(block)
            yield block


def _edges(core: Core, node: int) -> Rows:
    """u(i, j) + v(i) + v(j) >= 1."""
    others = core.graph.neighbours_of(node).astype(np.int64)
    others = others[others > node]
    own = np.full(len(others), core.key(node, node))
    return Rows.alike([core.key(node, others), own, core.key(others, others)], [1, 1, 1], 1)


def _triangles(core: Core, node: int, group: Counts) -> Iterator[Rows]:
    """u(i, j) + u(i, k) - u(j, k) <= 1: the paper's rows 4 to 6, each under its middle node."""
    others = group[group != node]
    one, other = (others[places] for places in np.triu_indices(len(others), 1))
    columns = [core.key(node, one), core.key(node, other), core.key(one, other)]
    yield Rows.alike(columns, [-1, -1, 1], -1)


def _steps(core: Core, node: int, group: Counts) -> Iterator[Rows]:
    """u(i, j) >= u(w, j) - v(i), for each neighbour w of the end i that has the lower degree."""
    degrees, beside = core.graph.degrees, core.graph.neighbours_of(node).astype(np.int64)
    higher = (degrees[group] > degrees[node]) | ((degrees[group] == degrees[node]) & (group > node))
    far = np.setdiff1d(group[higher], beside)
    ends, steps = np.repeat(far, len(beside)), np.tile(beside, len(far))
    own = np.full(len(ends), core.key(node, node))
    yield Rows.alike([core.key(node, ends), core.key(steps, ends), own], [1, -1, 1], 0)


def _size(core: Core, node: int, group: Counts, *, tight: bool) -> Rows:
    """The others that a node reaches fit the cap. If `tight`, a deleted node reaches none."""
    cap = core.size_cap or 0
    weight = core.weight[group]
    room = cap - core.weight[node]
    if core.has_values and room < 0:
        return Rows.single(core.key(node, np.array([node])), np.ones(1), 1)
    if core.has_values:  # any weight above the cap forbids as much
        weight = np.minimum(weight, 2 * cap or 1)
    row = Rows.single(core.key(node, group), np.where(group == node, -room * tight, -weight), -room)
    return row.scaled() if core.has_values else row
