"""Shortest paths from a set of roots, and how they change when one item is deleted or restored.

The quantity is a sum over pairs of a root and another node t, at a distance d within a limit:

    scale(root) * weight(root, t) * min(1, near(root, t) / d)

A root's distances are a *row*. Flipping an item repairs only the distances that change, as in
Ramalingam and Reps's dynamic shortest paths. Work is counted in steps, each the scan of one arc.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import as_int64, inline, inner, kernel_no_alloc
from .arrays import Counts, Flags, Nodes, Reals
from .spans import of_spans

# What `survey` does with a row: work it out and drop it, or keep it; or take the one that was
# kept, and undo each flip, or let it stand.
FRESH, KEEP, TRY, COMMIT = range(4)
_NODE_STEPS, _HEAP_STEPS = 3, 8  # what a node counts as, and its way through the heap
_LOGGED, _SEEDS, _STEPS = range(3)  # the entries of `Scratch.tally`


@of_spans
class Roads(NamedTuple):
    """The arcs in CSR form. Those out of node v are row v, and those into it row `back` + v."""

    offsets: Counts
    head: Nodes
    item: Nodes  # whose deletion closes the arc
    length: Reals
    back: int  # 0 if no link is one-way, and else the number of nodes
    ends: Nodes  # two for each item; a node is both of its own
    zone: Flags  # by node: paths start and end there, but do not pass
    limit: float
    deletes_nodes: bool
    is_uniform: bool  # all arcs have the same length


@of_spans
class Roots(NamedTuple):
    """Where the searches start. The pair of root r and node t is entry `first[r] + column[t]`."""

    node: Counts
    side: Counts  # 0 to follow the arcs from an origin, or 1 to go against them from a destination
    scale: Reals
    first: Counts
    column: Nodes
    weight: Reals
    near: Reals
    # Whether a pair's change counts by 2 d(root, item) / d(root, t). The pair's two ends still add
    # up to the whole, but a sample no longer overrates the items beside its roots (the linear
    # scaling of Geisberger, Sanders and Schultes).
    is_tapered: bool


@of_spans
class Scratch(NamedTuple):
    """One thread's working space. Between calls `distance` is infinite, but for kept rows."""

    distance: Reals  # one row after another
    order: Nodes  # the nodes of the row that was last worked out, nearest first
    log: Nodes  # the nodes whose distance was changed
    old: Reals  # by place in `log`
    is_logged: Flags
    heap_key: Reals
    heap_node: Nodes
    queue_key: Reals
    queue_node: Nodes
    tally: Counts


class Row(NamedTuple):
    """One root, with the place of its distances in `Scratch.distance`."""

    root: int
    at: int
    out: int  # added to a node, it gives the CSR row of the arcs that lead on
    into: int


def new_scratch(roads: Roads, rows: int = 1) -> Scratch:
    n, entries = len(roads.zone), len(roads.zone) + len(roads.head) + 2
    return Scratch(
        np.full(n * rows, inf),
        *(np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n), np.zeros(n, np.bool_)),
        *(np.empty(entries), np.empty(entries, np.int32)),
        *(np.empty(n), np.empty(n, np.int32)),
        np.zeros(3, np.int64),
    )


@inline
def heap_push(work: Scratch, size: int, node: int, key: float) -> None:
    """Add to a heap of that `size`, which the caller keeps. A node may be in it several times."""
    at = size
    while at > 0 and work.heap_key[(at - 1) >> 1] > key:
        above = (at - 1) >> 1
        work.heap_key[at], work.heap_node[at] = work.heap_key[above], work.heap_node[above]
        at = above
    work.heap_key[at], work.heap_node[at] = key, node


@inline
def heap_pop(work: Scratch, size: int) -> int:
    top, last, at = as_int64(work.heap_node[0]), size - 1, 0
    key = work.heap_key[last]
    while 2 * at + 1 < last:
        under = 2 * at + 1
        under += work.heap_key[under + 1] < work.heap_key[under]  # at worst that is `last` itself
        if work.heap_key[under] >= key:
            break
        work.heap_key[at], work.heap_node[at] = work.heap_key[under], work.heap_node[under]
        at = under
    work.heap_key[at], work.heap_node[at] = key, work.heap_node[last]
    return top


@inline
def _log(work: Scratch, row: Row, node: int) -> None:
    """Note the distance that a node had before its first change."""
    if not work.is_logged[node]:
        place, work.is_logged[node] = work.tally[_LOGGED], True
        work.log[place], work.old[place] = node, work.distance[row.at + node]
        work.tally[_LOGGED] = place + 1


@inline
def _seed(work: Scratch, row: Row, node: int, distance: float) -> None:
    work.distance[row.at + node] = distance
    heap_push(work, work.tally[_SEEDS], node, distance)
    work.tally[_SEEDS] += 1


@inline
def leads_on(roads: Roads, row: Row, node: int) -> bool:
    return not roads.zone[node] or node == row.root


@inline
def _settle(roads: Roads, deleted: Flags, work: Scratch, row: Row, is_repair: bool) -> int:
    """Dijkstra's search from the seeds. Gives the number of nodes that it has settled.

    A repair logs its changes, and any other search writes `order`. In hops the keys come in
    rising order, so a queue takes them in place of the heap.
    """
    size, work.tally[_SEEDS] = work.tally[_SEEDS], 0
    front = back = settled = steps = 0
    while size or front < back:
        if front < back and not (size and work.heap_key[0] < work.queue_key[front]):
            key, node = work.queue_key[front], as_int64(work.queue_node[front])
            front += 1
        else:
            key = work.heap_key[0]
            node = heap_pop(work, size)
            size, steps = size - 1, steps + _HEAP_STEPS
            if key > work.distance[row.at + node]:
                continue
        if not is_repair:
            work.order[settled] = node
        settled += 1
        if not leads_on(roads, row, node):
            continue
        first, last = roads.offsets[row.out + node], roads.offsets[row.out + node + 1]
        steps += _NODE_STEPS + last - first
        for arc in range(first, last):
            head, way = as_int64(roads.head[arc]), key + roads.length[arc]
            is_shorter = way < work.distance[row.at + head] and way <= roads.limit
            if is_shorter and not deleted[roads.item[arc]]:
                if is_repair:
                    _log(work, row, head)
                work.distance[row.at + head] = way
                if roads.is_uniform:
                    work.queue_key[back], work.queue_node[back] = way, head
                    back += 1
                else:
                    heap_push(work, size, head, way)
                    size += 1
    work.tally[_STEPS] += steps
    return settled


@inline
def _enter(roads: Roads, deleted: Flags, work: Scratch, row: Row, node: int) -> None:
    """Lower a node to the best that its arcs in offer."""
    if roads.deletes_nodes and deleted[node]:
        return
    best = 0.0 if node == row.root else inf
    first, last = roads.offsets[row.into + node], roads.offsets[row.into + node + 1]
    work.tally[_STEPS] += _NODE_STEPS + last - first
    for arc in range(first, last):
        tail = as_int64(roads.head[arc])
        way = work.distance[row.at + tail] + roads.length[arc]
        if way < best and not deleted[roads.item[arc]] and leads_on(roads, row, tail):
            best = way
    if best < work.distance[row.at + node] and best <= roads.limit:
        _log(work, row, node)
        _seed(work, row, node, best)


@inline
def _doubt(roads: Roads, deleted: Flags, work: Scratch, row: Row, node: int) -> None:
    """Drop a node's distance unless a nearer node still gives it.

    An arc of length 0 does not count, as two nodes could then vouch for each other.
    """
    distance = work.distance[row.at + node]
    if distance == inf:
        return
    if not (roads.deletes_nodes and deleted[node]):
        if node == row.root:
            return
        for arc in range(roads.offsets[row.into + node], roads.offsets[row.into + node + 1]):
            tail = as_int64(roads.head[arc])
            nearer = work.distance[row.at + tail]
            work.tally[_STEPS] += 1
            is_tight = nearer + roads.length[arc] == distance and nearer < distance
            if is_tight and not deleted[roads.item[arc]] and leads_on(roads, row, tail):
                return
    _log(work, row, node)
    work.distance[row.at + node] = inf


@inline
def _repair(roads: Roads, deleted: Flags, work: Scratch, row: Row, item: int) -> None:
    """Bring a row up to date after `item` was flipped, at the cost of the nodes that change."""
    one, other = as_int64(roads.ends[2 * item]), as_int64(roads.ends[2 * item + 1])
    if deleted[item]:
        _doubt(roads, deleted, work, row, one)
        _doubt(roads, deleted, work, row, other)
        place = 0
        while place < work.tally[_LOGGED]:
            node, old = as_int64(work.log[place]), work.old[place]
            first, last = roads.offsets[row.out + node], roads.offsets[row.out + node + 1]
            work.tally[_STEPS] += _NODE_STEPS + last - first
            for arc in range(first, last):
                head = as_int64(roads.head[arc])
                if work.distance[row.at + head] == old + roads.length[arc]:
                    _doubt(roads, deleted, work, row, head)
            place += 1
        for place in range(work.tally[_LOGGED]):
            _enter(roads, deleted, work, row, as_int64(work.log[place]))
    else:
        _enter(roads, deleted, work, row, one)
        _enter(roads, deleted, work, row, other)
    if work.tally[_LOGGED]:
        _settle(roads, deleted, work, row, True)


@inline
def _close_log(work: Scratch, row: Row, undo: bool) -> None:
    for place in range(work.tally[_LOGGED]):
        work.is_logged[work.log[place]] = False
        if undo:
            work.distance[row.at + work.log[place]] = work.old[place]
    work.tally[_LOGGED] = 0


@inline
def worth(roots: Roots, root: int, node: int, distance: float) -> float:
    """What the pair of the root with that number and `node` counts, before its scale."""
    if distance == inf or node == roots.node[root]:
        return 0.0
    pair = roots.first[root] + roots.column[node]
    near = roots.near[pair]
    return float(roots.weight[pair] * (1.0 if distance <= near else near / distance))


@inline
def position(roads: Roads, work: Scratch, row: Row, item: int) -> float:
    """The distance to the middle of an item."""
    one, other = roads.ends[2 * item], roads.ends[2 * item + 1]
    return float(work.distance[row.at + one] + work.distance[row.at + other]) / 2


@inline
def _may_matter(roads: Roads, deleted: Flags, work: Scratch, row: Row, item: int) -> bool:
    """Most items are out of a root's reach under a limit. A deleted node has no distance."""
    one, other = roads.ends[2 * item], roads.ends[2 * item + 1]
    is_reached = work.distance[row.at + one] < inf or work.distance[row.at + other] < inf
    return bool(is_reached or (roads.deletes_nodes and deleted[item]))


@inline
def _flip(
    roads: Roads, roots: Roots, deleted: Flags, work: Scratch, row: Row, root: int, item: int
) -> float:
    """Repair a row for the flip of an item, and give the change. The log stays open."""
    middle = position(roads, work, row, item)
    deleted[item] = not deleted[item]
    _repair(roads, deleted, work, row, item)
    deleted[item] = not deleted[item]
    middle, change = min(middle, position(roads, work, row, item)), 0.0
    for place in range(work.tally[_LOGGED]):
        node, old = as_int64(work.log[place]), work.old[place]
        new = work.distance[row.at + node]
        if new != old:
            share = 2 * middle / min(old, new) if roots.is_tapered and min(old, new) else 1.0
            change += share * (worth(roots, root, node, new) - worth(roots, root, node, old))
    work.tally[_STEPS] += 2 + 2 * work.tally[_LOGGED]
    return change


@inline
def row_of(roads: Roads, roots: Roots, root: int, at: int) -> Row:
    out = roots.side[root] * roads.back
    return Row(roots.node[root], at, out, roads.back - out)


@inner
def _search(roads: Roads, deleted: Flags, work: Scratch, row: Row) -> int:
    return _settle(roads, deleted, work, row, False)


@inline
def fill_row(roads: Roads, deleted: Flags, work: Scratch, row: Row) -> int:
    """Work out a blank row. Gives the number of nodes reached, with which `order` begins."""
    if not (roads.deletes_nodes and deleted[row.root]):
        _seed(work, row, row.root, 0.0)
    return _search(roads, deleted, work, row)


@inline
def take_steps(work: Scratch) -> int:
    steps, work.tally[_STEPS] = as_int64(work.tally[_STEPS]), 0
    return steps


@kernel_no_alloc
def survey(
    roads: Roads,
    roots: Roots,
    deleted: Flags,
    work: Scratch,
    chosen: Counts,
    mode: int,
    items: Counts,
    deltas: Reals,
    totals: Reals,
    most_steps: int,
) -> tuple[int, int]:
    """Add to `deltas` what flipping each of `items` alone would change, over the `chosen` roots.

    A row that is worked out puts its root's sum into `totals`. `deleted` ends as it began. It stops
    after the root that passes `most_steps`, and gives the number of roots done and the steps.
    """
    for done in range(len(chosen)):
        root, reached = chosen[done], 0
        row = row_of(roads, roots, root, 0 if mode == FRESH else root * len(roads.zone))
        if mode <= KEEP:
            reached, total = fill_row(roads, deleted, work, row), 0.0
            for place in range(reached):
                node = as_int64(work.order[place])
                total += worth(roots, root, node, work.distance[row.at + node])
            totals[root] = roots.scale[root] * total
        for place in range(len(items)):
            item = items[place]
            if _may_matter(roads, deleted, work, row, item):
                change = _flip(roads, roots, deleted, work, row, root, item)
                deltas[place] += roots.scale[root] * change
                _close_log(work, row, mode != COMMIT)
        for place in range(reached if mode == FRESH else 0):
            work.distance[work.order[place]] = inf
        work.tally[_STEPS] += 1 + len(items)
        if work.tally[_STEPS] >= most_steps:
            return done + 1, take_steps(work)
    return len(chosen), take_steps(work)


@kernel_no_alloc
def reach(
    roads: Roads, deleted: Flags, work: Scratch, starts: Counts, side: int, distances: Reals
) -> tuple[int, int]:
    """Search from all `starts` at once. Gives the number of nodes reached, and the steps.

    They head `work.order`, and `distances` gets theirs in that order. Only the first start may be
    a zone.
    """
    row = Row(starts[0], as_int64(0), side * roads.back, (1 - side) * roads.back)
    for place in range(len(starts)):
        start = starts[place]
        if work.distance[start] == inf and not (roads.deletes_nodes and deleted[start]):
            _seed(work, row, start, 0.0)
    reached = _search(roads, deleted, work, row)
    for place in range(reached):
        distances[place], work.distance[work.order[place]] = work.distance[work.order[place]], inf
    return reached, take_steps(work)
