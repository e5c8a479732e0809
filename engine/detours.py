"""What deleting each item would gain, from one tree of shortest paths for each root.

Deleting an item can lengthen only the paths that run through it in the tree. So the worth of its
subtree, its *flow*, bounds the gain. On roads that bound is loose, since most detours are short.
The *estimate* is the flow times the share that the shortest detour around the item would cost.

A detour to node c enters c's subtree by an arc from x to y, and goes back up the tree. Its length
is d(x) + length + d(y) - d(c), so the arcs are taken by rising d(x) + length + d(y), and each
serves the ancestors of y that have none yet. Going back ignores direction, as it is an estimate.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import as_int64, inline, inner, kernel_no_alloc
from .arrays import Counts, Flags, Nodes, Reals
from .paths import (
    Roads,
    Roots,
    Row,
    Scratch,
    fill_row,
    heap_pop,
    heap_push,
    leads_on,
    row_of,
    take_steps,
    worth,
)
from .spans import of_spans

_PASSES = 3  # what a root counts as, in searches from it
_DETOUR_SHARE = 0.5  # most paths beyond an item need only a part of the way around it


@of_spans
class Tree(NamedTuple):
    """One root's tree. But for `rank`, all are by a node's rank: its place in `Scratch.order`."""

    rank: Nodes
    parent: Nodes
    item: Nodes  # of the arc from the parent
    size: Nodes  # of the subtree
    preorder: Nodes
    link: Nodes  # first the next free number in `preorder`, and then the union-find's parent
    entry: Nodes  # the tail of the best arc in from outside the parent's subtree
    direct: Reals  # the least d(x) + length + d(y) of another arc into the node itself
    below: Reals  # the same of an arc into its descendants
    flow: Reals
    density: Reals  # the subtree's sum of worth over distance


def new_tree(n: int) -> Tree:
    arrays = [np.empty(n, np.int32) for _ in range(7)] + [np.empty(n) for _ in range(4)]
    return Tree(*arrays)  # type: ignore[arg-type]


@inline
def _holds(tree: Tree, above: int, rank: int) -> bool:
    return bool(0 <= tree.preorder[rank] - tree.preorder[above] < tree.size[above])


@inner
def _grow(roads: Roads, deleted: Flags, work: Scratch, row: Row, tree: Tree, reached: int) -> None:
    """Find each node's parent, and number the nodes so that a subtree is a range."""
    for rank in range(reached):
        tree.rank[work.order[rank]], tree.size[rank] = rank, 1
    for rank in range(reached - 1, 0, -1):
        node = work.order[rank]
        for arc in range(roads.offsets[row.into + node], roads.offsets[row.into + node + 1]):
            tail = as_int64(roads.head[arc])
            is_tight = work.distance[tail] + roads.length[arc] == work.distance[node]
            is_open = is_tight and not deleted[roads.item[arc]] and leads_on(roads, row, tail)
            if is_open and tree.rank[tail] < rank:
                tree.parent[rank], tree.item[rank] = tree.rank[tail], roads.item[arc]
                break
        tree.size[tree.parent[rank]] += tree.size[rank]
    tree.preorder[0], tree.link[0] = 0, 1
    for rank in range(1, reached):
        tree.preorder[rank] = tree.link[tree.parent[rank]]
        tree.link[tree.parent[rank]] += tree.size[rank]
        tree.link[rank] = tree.preorder[rank] + 1


@inner
def _find_detours(
    roads: Roads, deleted: Flags, work: Scratch, row: Row, tree: Tree, reached: int
) -> None:
    """Fill `direct` and `below`."""
    waiting = 0
    for rank in range(reached):
        node, direct, best = work.order[rank], inf, inf
        for arc in range(roads.offsets[row.into + node], roads.offsets[row.into + node + 1]):
            tail, item = as_int64(roads.head[arc]), roads.item[arc]
            key = work.distance[tail] + roads.length[arc] + work.distance[node]
            is_other = rank > 0 and key < best and item != tree.item[rank]
            if is_other and not deleted[item] and leads_on(roads, row, tail):
                outside = as_int64(tree.rank[tail])
                if not _holds(tree, rank, outside):
                    direct = min(direct, key)
                if not _holds(tree, as_int64(tree.parent[rank]), outside):
                    best, tree.entry[rank] = key, outside
        tree.direct[rank], tree.below[rank], tree.link[rank] = direct, inf, rank
        if best < inf:
            heap_push(work, waiting, rank, best)
            waiting += 1
    for size in range(waiting, 0, -1):
        key = work.heap_key[0]
        rank = heap_pop(work, size)
        above, outside = as_int64(tree.parent[rank]), as_int64(tree.entry[rank])
        while True:
            while tree.link[above] != above:
                tree.link[above] = tree.link[tree.link[above]]
                above = as_int64(tree.link[above])
            if _holds(tree, above, outside):
                break
            tree.below[above], tree.link[above] = key, tree.parent[above]


@inline
def _share_lost(detour: float, distance: float, slack: float, fades: bool) -> float:
    """Of pairs about `distance` apart, of which the nearest is `slack` within the limit."""
    if detour <= 0 or detour >= slack:
        return 0.0 if detour <= 0 else 1.0
    detour *= _DETOUR_SHARE
    return min(2 * detour / slack + (detour / (distance + detour) if fades else 0.0), 1.0)


@kernel_no_alloc
def add_gains(
    roads: Roads,
    roots: Roots,
    deleted: Flags,
    work: Scratch,
    tree: Tree,
    chosen: Counts,
    flows: Reals,
    estimates: Reals,
    most_steps: int,
) -> tuple[int, int]:
    """Add to each item's flow and estimate. It stops, and answers, as `survey` does."""
    steps = 0
    for done in range(len(chosen)):
        root = chosen[done]
        row = row_of(roads, roots, root, as_int64(0))
        reached, scale = fill_row(roads, deleted, work, row), roots.scale[root]
        _grow(roads, deleted, work, row, tree, reached)
        _find_detours(roads, deleted, work, row, tree, reached)
        for rank in range(reached):
            tree.flow[rank] = tree.density[rank] = 0.0
        fades = roots.near[roots.first[root]] < inf
        for rank in range(reached - 1, 0, -1):
            node, parent = as_int64(work.order[rank]), tree.parent[rank]
            distance, nearer = work.distance[node], work.distance[work.order[parent]]
            own = scale * worth(roots, root, node, distance)
            flow = tree.flow[rank] + own
            density = tree.density[rank] + (own / distance if distance else 0.0)
            tree.flow[parent] += flow
            tree.density[parent] += density
            key, middle = min(tree.direct[rank], tree.below[rank]), (nearer + distance) / 2
            if roads.deletes_nodes:  # the item is the parent, which the detour must pass by too
                key, middle = max(key, tree.below[parent]), nearer
                flows[node] += 2 * own if roots.is_tapered else own
                estimates[node] += 2 * own if roots.is_tapered else own
            typical = flow / density if density else 0.0
            share = _share_lost(key - 2 * distance, typical, roads.limit - distance, fades)
            through = 2 * middle * density if roots.is_tapered else flow
            flows[tree.item[rank]] += through
            estimates[tree.item[rank]] += share * through
        for rank in range(reached):
            work.distance[work.order[rank]] = inf
        steps += _PASSES * take_steps(work) + 1
        if steps >= most_steps:
            return done + 1, steps
    return len(chosen), steps
