"""The cut problem as an integer program on HiGHS.

    maximise    the sum of weight(v) x(v)
    subject to  y(u, v) >= x(v) - x(u) for each arc, and the sum of cost * y <= the budget

The y are binary, and opposite arcs of equal cost share one. Once they are whole, so is a best x.
"""

from math import inf
from typing import Any

import highspy
import numpy as np
from scipy.sparse import coo_array

from ...engine.arrays import Flags
from ...framework import Run
from ..exact.relaxation import quiet_highs
from .model import Cuts
from .pricing import Side

_KNOWN_WEIGHT = 1e3  # the weights are scaled so, as HiGHS's tolerances are absolute
_WIDEST_RANGE = 1e8  # of a node's weight to the known one; HiGHS is not to be trusted beyond
_TOLERANCE = 1e-9  # on whole numbers and on the budget


def solved(cuts: Cuts, known: Side, run: Run) -> tuple[Flags, float]:
    """The best X that HiGHS has when it or `run` ends, and its upper bound on the weight.

    A simplex iteration counts as an evaluation.
    """
    heaviest = float(np.abs(cuts.weight).max())
    scale = _KNOWN_WEIGHT / (known.weight if known.weight > 0 else heaviest)
    if heaviest * scale > _WIDEST_RANGE * _KNOWN_WEIGHT:
        return known.nodes, inf
    highs = quiet_highs(
        mip_rel_gap=0.0,
        mip_feasibility_tolerance=_TOLERANCE,
        time_limit=float(run.share(1).time_limit or inf),
        random_seed=int(run.rng.integers(2**31 - 1)),
    )
    _pass_program(highs, cuts, scale, known.nodes)
    began = run.evaluations

    def listen(event: Any) -> None:
        run.spend(max(began + event.data_out.mip_total_lp_iterations - run.evaluations, 0))
        if run.done:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(listen)
    highs.run()
    statuses = highspy.HighsModelStatus
    if highs.getModelStatus() not in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt):
        return known.nodes, inf
    solution, bound = highs.getSolution(), -highs.getInfo().mip_dual_bound / scale
    if not solution.value_valid:
        return known.nodes, bound
    return np.array(solution.col_value[: len(known.nodes)]) > 0.5, bound


def _pass_program(highs: Any, cuts: Cuts, scale: float, start: Flags) -> None:
    """The columns are the x, then an x for the root, then the y. The last row is the budget."""
    graph, root, fed = cuts.graph, len(cuts.weight), np.flatnonzero(cuts.feed)
    tail = np.append(np.repeat(np.arange(root), np.diff(graph.offsets)), np.full(len(fed), root))
    head, cost = np.append(graph.head, fed), np.append(graph.capacity, cuts.feed[fed])
    owner = np.arange(len(tail))
    is_shared = np.flatnonzero(graph.capacity == graph.capacity[graph.twin])
    owner[is_shared] = np.minimum(is_shared, graph.twin[is_shared])
    tail, head, cost, owner = (each[cost > 0] for each in (tail, head, cost, owner))
    rows, cuttable = np.arange(len(tail)), np.flatnonzero(cost <= cuts.budget)
    _, firsts, y = np.unique(owner[cuttable], return_index=True, return_inverse=True)
    ys = root + 1 + np.arange(len(firsts))
    blocks = [
        (rows, head, np.ones(len(rows))),
        (rows, tail, -np.ones(len(rows))),
        (cuttable, ys[y], -np.ones(len(y))),
        (np.full(len(ys), len(rows)), ys, cost[cuttable[firsts]] / cuts.budget),
    ]
    row, column, entry = map(np.concatenate, zip(*blocks, strict=True))
    count = root + 1 + len(ys)
    matrix = coo_array((entry, (row, column)), shape=(len(rows) + 1, count)).tocsr()
    highs.addVars(count, np.zeros(count), (np.arange(count) != root).astype(np.float64))
    highs.changeColsCost(root, np.arange(root), -scale * cuts.weight)
    highs.changeColsIntegrality(len(ys), ys, np.ones(len(ys), np.uint8))
    limits = np.full(len(rows) + 1, -inf), np.append(np.zeros(len(rows)), 1.0)
    highs.addRows(len(rows) + 1, *limits, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    values = np.append(start, np.zeros(count - root))
    values[ys[y[values[head[cuttable]] > values[tail[cuttable]]]]] = 1
    highs.setSolution(count, np.arange(count), values)
