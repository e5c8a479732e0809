"""Cuts read from the tree of shortest paths around a root, where a node's length is its v."""

from ...framework.compiling.kernels import as_int64, kernel_no_alloc
from .rows import TOLERANCE
from .support_graph import (
    WORTHWHILE,
    Found,
    Scratch,
    SupportGraph,
    add_term,
    end_row,
    fell,
    grow,
    plant,
)

_COVER_GROWTH = 1.15  # a cover is tried each time that the tree's excess has grown by this factor
_LARGEST_COVER = 4  # times the cap


@kernel_no_alloc
def path_cuts(support: SupportGraph, work: Scratch, found: Found, most: int) -> None:
    """u(i, j) + the sum of v over a path from i to j >= 1, for the nearest j that break it."""
    root = work.root[0]
    if not support.weight[root]:  # its pairs count for nothing
        return
    links = range(support.link_offsets[root], support.link_offsets[root + 1])
    for link in links:
        work.level[support.partners[link]] = support.linked[link]
    size, waiting = as_int64(0), plant(support, work, as_int64(1))
    while waiting and most:
        waiting = grow(support, work, found, size, waiting)
        node = work.order[size]
        size += 1
        # Each pair is the business of its lower end, or both ends would add a row for it.
        counts = node > root and support.weight[node] > 0
        if counts and work.distance[node] + work.level[node] < 1 - TOLERANCE:
            add_term(support, found, root, node, 1.0)
            while node >= 0:
                add_term(support, found, node, node, 1.0)
                node = work.parent[node]
            end_row(found, 1.0)
            most -= 1
    fell(work, size, waiting)
    for link in links:
        work.level[support.partners[link]] = 0


@kernel_no_alloc
def cover_cut(support: SupportGraph, work: Scratch, found: Found, roots: int, cap: float) -> None:
    """A tree that is e above the cap must lose e, and a node takes its subtree with it.

    So the sum of min(subtree(i), e) v(i) is at least e. Adds the most violated such row.
    """
    size, waiting = as_int64(0), plant(support, work, roots)
    excess, tried = -cap, 0.0
    best_size, best_excess, least = as_int64(0), 0.0, 1 - WORTHWHILE
    while waiting and (excess <= 0 or excess < (_LARGEST_COVER - 1) * cap):
        waiting = grow(support, work, found, size, waiting)
        excess += support.weight[work.order[size]]
        size += 1
        if excess > tried * _COVER_GROWTH or (excess > 0 and not waiting):
            tried = excess
            covered = _covered(support, work, size, excess)
            found.used[2] += 2 * size
            if covered < least:
                best_size, best_excess, least = size, excess, covered
    if best_size:
        _covered(support, work, best_size, best_excess)
        for place in range(best_size):
            node = work.order[place]
            if work.below[node]:
                add_term(support, found, node, node, min(work.below[node], best_excess))
        end_row(found, best_excess)
    fell(work, size, waiting)


@kernel_no_alloc
def _covered(support: SupportGraph, work: Scratch, size: int, excess: float) -> float:
    """The share of the excess that the point removes from the tree's first nodes.

    Leaves the weights of the subtrees in `work.below`.
    """
    for place in range(size):
        work.below[work.order[place]] = support.weight[work.order[place]]
    removed = 0.0
    for place in range(size - 1, -1, -1):
        node = work.order[place]
        removed += min(work.below[node], excess) * support.deleted[node]
        if work.parent[node] >= 0:
            work.below[work.parent[node]] += work.below[node]
    return removed / excess
