"""Cuts that say that the nodes connected to a root are connected to each other.

If m nodes of a set S are in the root's component, they make m(m - 1)/2 pairs, which for any whole
slope t is at least t m - t(t + 1)/2. So, with y = 1 where the root has a component,

    sum of u(j, k) over the pairs of S  >=  t * sum of u(root, j) over S  -  y t(t + 1)/2.

For a single node y is 1 - v(root). A clique touches one component at most, so y is taken as 1,
u(root, j) is that of any one member, and for a member itself it is 1 - v(j).
"""

from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from .rows import TOLERANCE
from .support_graph import WORTHWHILE, Found, Scratch, SupportGraph, add_term, end_row

_SLOPES = 3  # t runs from 1 to this
_STARTS = 3  # local searches for each t, from the nodes most connected to the root
_MOST_MOVES = 24  # of one local search, and so the size of S


@kernel_no_alloc
def star_cut(support: SupportGraph, work: Scratch, found: Found, roots: int) -> None:
    """Add the most violated row that a few local searches for S find."""
    count = _gather(support, work, found, roots)
    present = 1 - support.deleted[work.root[0]] if roots == 1 else 1.0
    best, best_slope, best_first = WORTHWHILE, as_int64(0), as_int64(0)
    for slope in range(1, _SLOPES + 1):
        for first in range(min(count, _STARTS)):
            value, size = _search(support, work, found, count, slope, first)
            violation = (value - present * slope * (slope + 1) / 2) / size
            if violation > best:
                best, best_slope, best_first = violation, slope, first
    if best_slope:
        _search(support, work, found, count, best_slope, best_first)
        _write(support, work, found, roots, count, best_slope)
    for place in range(count):
        work.level[work.order[place]] = 0
        work.inside[work.order[place]] = False


@inline
def _gather(support: SupportGraph, work: Scratch, found: Found, roots: int) -> int:
    """List the candidates in `order`, with u(root, j) in `level` and its member in `parent`."""
    count = 0
    for place in range(roots):
        member = work.root[place]
        for link in range(support.link_offsets[member], support.link_offsets[member + 1]):
            count = _note(work, count, support.partners[link], member, support.linked[link])
        if roots > 1:
            count = _note(work, count, member, member, 1 - support.deleted[member])
    for place in range(min(count, _STARTS)):
        for later in range(place + 1, count):
            if work.level[work.order[later]] > work.level[work.order[place]]:
                work.order[place], work.order[later] = work.order[later], work.order[place]
    found.used[2] += count * (roots + _STARTS)
    return count


@inline
def _note(work: Scratch, count: int, node: int, member: int, level: float) -> int:
    if not work.level[node]:
        work.order[count] = node
        count += level > 0
    if level > work.level[node]:
        work.level[node], work.parent[node] = level, member
    return count


@kernel_no_alloc
def _search(
    support: SupportGraph, work: Scratch, found: Found, count: int, slope: int, first: int
) -> tuple[float, int]:
    """Move the best node into or out of S, which is `inside`, while that pays.

    Gives t * sum of u(root, j) - sum of u(j, k), and the size of S.
    """
    for place in range(count):
        node = work.order[place]
        work.inside[node], work.gain[node] = False, slope * work.level[node]
    value, size, moved = 0.0, 0, work.order[first]
    for _ in range(_MOST_MOVES):
        sign = -1 if work.inside[moved] else 1
        work.inside[moved] = sign > 0
        value += sign * work.gain[moved]
        size += sign
        for link in range(support.link_offsets[moved], support.link_offsets[moved + 1]):
            work.gain[support.partners[link]] -= sign * support.linked[link]
        found.used[2] += count + support.link_offsets[moved + 1] - support.link_offsets[moved]
        most, moved = TOLERANCE, -1
        for place in range(count):
            node = work.order[place]
            gain = -work.gain[node] if work.inside[node] else work.gain[node]
            if gain > most:
                most, moved = gain, node
        if moved < 0:
            break
    return value, size


@inline
def _write(
    support: SupportGraph, work: Scratch, found: Found, roots: int, count: int, slope: int
) -> None:
    lower = -slope * (slope + 1) / 2
    if roots == 1:
        add_term(support, found, work.root[0], work.root[0], lower)
    for place in range(count):
        node = work.order[place]
        if work.inside[node]:
            is_member = work.parent[node] == node
            lower += slope * is_member
            add_term(support, found, work.parent[node], node, float(slope if is_member else -slope))
            for earlier in range(place):
                if work.inside[work.order[earlier]]:
                    add_term(support, found, work.order[earlier], node, 1.0)
    end_row(found, lower)
