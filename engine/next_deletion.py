"""The objective after each single further deletion, from one search for articulation points."""

from math import inf
from typing import NamedTuple

from ..framework.compiling.kernels import as_int64, inner, kernel_no_alloc
from .arrays import Counts, Flags, Nodes, Reals
from .cuts import Cuts, cut_gains
from .spans import of_spans
from .terms import Terms, own_term, term


@of_spans
class Scan(NamedTuple):
    """A graph in CSR form, its objective, and scratch."""

    offsets: Counts
    neighbours: Nodes
    terms: Terms
    by_largest: bool  # whether the objective is the largest size, and not the sum of the terms
    after: Reals  # by kept node: the objective if it were deleted too
    label: Nodes  # -1 where deleted, 0 until visited, and then 1 + the component's first node
    cuts: Cuts


@inner
def _fill(scan: Scan, deleted: Flags) -> float:
    """Fill `after`, in O(n + m). Returns the objective."""
    cuts, terms, label, after = scan.cuts, scan.terms, scan.label, scan.after
    for node in range(len(deleted)):
        label[node] = -1 if deleted[node] else 0
    total, largest, second, leader = 0.0, 0.0, 0.0, 0
    for root in range(len(deleted)):
        if label[root] == 0:
            count = cut_gains(scan.offsets, scan.neighbours, terms, label, as_int64(root), cuts)
            size = cuts.earlier[count]
            total += term(terms, size)
            second = max(second, min(size, largest))
            if size > largest:
                largest, leader = size, root + 1
            for at in range(count):
                node = cuts.node[at]
                label[node] = root + 1
                after[node] = cuts.largest_left[at] if scan.by_largest else -cuts.gain[at]
                total -= own_term(terms, terms.value[node])
    for node in range(len(deleted)):
        if scan.by_largest:
            after[node] = max(after[node], second) if label[node] == leader else largest
        else:
            after[node] += total
    return largest if scan.by_largest else total


@kernel_no_alloc
def scan_pairs(
    scan: Scan, deleted: Flags, nodes: Counts, cost: Reals, funds: float, least: Reals
) -> None:
    """For each of the first `len(least)` nodes, the least objective with it and a later one gone.

    The two must fit into the `funds`, and the second must lower the objective. With no `least`, it
    fills `scan.after` for `deleted` itself.
    """
    if not len(least):
        _fill(scan, deleted)
    for at in range(len(least)):
        deleted[nodes[at]] = True
        before = _fill(scan, deleted)
        deleted[nodes[at]] = False
        lowest, left = before, funds - cost[nodes[at]]
        for later in range(at + 1, len(nodes)):
            if cost[nodes[later]] <= left:
                lowest = min(lowest, scan.after[nodes[later]])
        least[at] = lowest if lowest < before else inf
