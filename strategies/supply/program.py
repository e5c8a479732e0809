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

from ...engine.arrays import Counts, Flags, Reals
from ...framework import Run
from ..exact.relaxation import quiet_highs
from .model import Cuts
from .pricing import Side

_KNOWN_WEIGHT = 1e3  # the weights are scaled so, as HiGHS's tolerances are absolute
_WIDEST_RANGE = 1e8  # of a node's weight to the known one; HiGHS is not to be trusted beyond
_TOLERANCE = 1e-9  # on whole numbers and on the budget
# HiGHS tells nothing of its work but the nodes of its tree, and calls back about once for each
# round of cuts. So many evaluations are charged for each.
_NODE_CHARGE, _CALL_CHARGE = 50, 200
# It has a good start, so its time goes to the bound. With plain branching, the proof for a
# water network of 1,000 nodes took a third of the time that it took with the defaults.
_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": _TOLERANCE,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_pool_soft_limit": 10,
    "mip_pool_age_limit": 1,
}
_ENDLESS = 2**31 - 1


def solved(cuts: Cuts, known: Side, run: Run) -> tuple[Flags, float]:
    """The best X that HiGHS has when it or `run` ends, and its upper bound on the weight."""
    heaviest = float(np.abs(cuts.weight).max())
    scale = _KNOWN_WEIGHT / (known.weight if known.weight > 0 else heaviest)
    if heaviest * scale > _WIDEST_RANGE * _KNOWN_WEIGHT:
        return known.nodes, inf
    highs = quiet_highs(
        **_OPTIONS,
        mip_max_nodes=run.allowance(_ENDLESS) // _NODE_CHARGE + 1,
        time_limit=float(run.share(1).time_limit or inf),
        random_seed=int(run.rng.integers(_ENDLESS)),
    )
    _pass_program(highs, cuts, scale, known.nodes)
    _run_within(highs, run)
    status = highspy.HighsModelStatus
    ends = status.kOptimal, status.kTimeLimit, status.kInterrupt, status.kSolutionLimit
    if highs.getModelStatus() not in ends:
        return known.nodes, inf
    solution, bound = highs.getSolution(), -highs.getInfo().mip_dual_bound / scale
    if not solution.value_valid:
        return known.nodes, bound
    return np.array(solution.col_value[: len(known.nodes)]) > 0.5, bound


def _run_within(highs: Any, run: Run) -> None:
    raised: list[BaseException] = []
    charged = 0  # nodes

    def charge(nodes: int) -> None:
        nonlocal charged
        run.spend(_CALL_CHARGE + _NODE_CHARGE * max(nodes - charged, 0))
        charged = max(nodes, charged)

    def listen(event: Any) -> None:
        try:
            charge(event.data_out.mip_node_count)
        except BaseException as error:  # from `on_progress`, say; HiGHS would swallow it
            raised.append(error)
        if raised or run.done:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(listen)
    highs.run()
    if raised:
        raise raised[0]
    charge(highs.getInfo().mip_node_count)


def _pass_program(highs: Any, cuts: Cuts, scale: float, start: Flags) -> None:
    """The columns are the x, then an x for the root, then the y. The last row is the budget."""
    head: Counts
    tail: Counts
    values: Reals
    graph, root, fed = cuts.graph, len(cuts.weight), np.flatnonzero(cuts.feed)
    tail = np.append(np.repeat(np.arange(root), np.diff(graph.offsets)), np.full(len(fed), root))
    head, cost = np.append(graph.head, fed), np.append(graph.capacity, cuts.feed[fed])
    owner = np.arange(len(tail))
    is_shared = np.flatnonzero(graph.capacity == graph.capacity[graph.twin])
    owner[is_shared] = np.minimum(is_shared, graph.twin[is_shared])
    exists = cost > 0
    tail, head, cost, owner = tail[exists], head[exists], cost[exists], owner[exists]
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
    is_cut: Flags = values[head] > values[tail]
    values[ys[y[is_cut[cuttable]]]] = 1
    highs.setSolution(count, np.arange(count), values)
