"""A pool of moves. Each puts some nodes into X and takes others out, whatever X is by then."""

from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.spans import of_spans
from ...framework.compiling.kernels import as_int64, inline, kernel_no_alloc
from .model import Cuts

# The room in a pool, beside that which grows with the graph.
_ENTRIES, _MOVES = 2**16, 2**13
_KEPT_SHARE = 0.3  # of the room, when the pool is cleared


@of_spans
class Pool(NamedTuple):
    """Move i is `entry[start[i]:start[i + 1]]`: v for a node that enters X, and ~v to leave."""

    entry: Nodes
    start: Counts
    used_at: Counts  # by move: the last round in which it was among the best, or 0
    length: Counts  # one number: how many moves it holds
    flipped: Flags  # scratch, by node; all false between calls
    queue: Nodes  # scratch


def new_pool(nodes: int) -> Pool:
    moves = _MOVES + nodes // 8
    return Pool(
        np.empty(_ENTRIES + 4 * nodes, np.int32),
        np.zeros(moves + 1, np.int64),
        np.zeros(moves, np.int64),
        np.zeros(1, np.int64),
        np.zeros(nodes, np.bool_),
        np.empty(nodes, np.int32),
    )


def add_moves(pool: Pool, entries: Nodes, sizes: Counts) -> None:
    """Append as many of these as there is room for. `entries` has those of each in turn."""
    count = int(pool.length[0])
    ends = pool.start[count] + np.cumsum(sizes[: len(pool.used_at) - count])
    ends = ends[ends <= len(pool.entry)]
    pool.length[0] = total = count + len(ends)
    pool.start[count + 1 : total + 1], pool.used_at[count:total] = ends, 0
    first, end = pool.start[count], pool.start[total]
    pool.entry[first:end] = entries[: end - first]


def entries_of(pool: Pool, moves: Counts) -> tuple[Nodes, Counts]:
    """As `add_moves` takes them."""
    sizes = pool.start[moves + 1] - pool.start[moves]
    shifts = np.repeat(pool.start[moves] - np.cumsum(sizes) + sizes, sizes)
    return pool.entry[shifts + np.arange(len(shifts))], sizes


def make_room(pool: Pool) -> None:
    """Keep only the moves that were among the best most recently."""
    used_at = pool.used_at[: pool.length[0]]
    kept = np.argsort(-used_at, kind="stable")[: int(_KEPT_SHARE * len(pool.used_at))]
    volume = np.cumsum(pool.start[kept + 1] - pool.start[kept])
    kept = np.sort(kept[(used_at[kept] > 0) & (volume <= _KEPT_SHARE * len(pool.entry))])
    moves, rounds = entries_of(pool, kept), used_at[kept]
    pool.length[0] = 0
    add_moves(pool, *moves)
    pool.used_at[: len(kept)] = rounds


@inline
def flip_of(entry: int, side: Flags) -> int:
    """The node that an entry flips, or -1 if that is where the entry wants it."""
    node = as_int64(entry if entry >= 0 else ~entry)
    return node if side[node] != (entry >= 0) else -1


@kernel_no_alloc
def delta(
    cuts: Cuts, side: Flags, flipped: Flags, nodes: Nodes, first: int, end: int
) -> tuple[float, float]:
    """The change in cost and in weight if `nodes[first:end]`, which are marked, changed sides."""
    graph, cost, weight = cuts.graph, 0.0, 0.0
    for at in range(first, end):
        node = nodes[at]
        sign = -1.0 if side[node] else 1.0
        cost, weight = cost + sign * cuts.feed[node], weight + sign * cuts.weight[node]
        for arc in range(graph.offsets[node], graph.offsets[node + 1]):
            other = graph.head[arc]
            if not flipped[other]:
                crossing = -graph.capacity[arc] if side[other] else graph.capacity[graph.twin[arc]]
                cost += sign * crossing
            elif side[other] != side[node]:
                cost -= sign * graph.capacity[arc]
    return cost, weight


@kernel_no_alloc
def collect(cuts: Cuts, pool: Pool, side: Flags, target: Flags, seeds: Nodes, count: int) -> float:
    """Add a move for each connected set that `target` flips and that holds one of the first seeds.

    Those that are over the budget, or bring nothing, are left out. Returns the highest cost.
    """
    graph, queue, flipped = cuts.graph, pool.queue, pool.flipped
    end, highest = as_int64(0), 0.0
    for place in range(count):
        seed = seeds[place]
        if flipped[seed] or target[seed] == side[seed]:
            continue
        first = at = end
        flipped[seed], queue[end] = True, seed
        end += 1
        while at < end:
            for arc in range(graph.offsets[queue[at]], graph.offsets[queue[at] + 1]):
                other = graph.head[arc]
                if target[other] != side[other] and not flipped[other]:
                    flipped[other], queue[end] = True, other
                    end += 1
            at += 1
        cost, weight = delta(cuts, side, flipped, queue, first, end)
        highest, move = max(highest, cost), pool.length[0]
        shift = pool.start[move] - first
        has_room = move < len(pool.used_at) and shift + end <= len(pool.entry)
        if has_room and cost <= cuts.budget and (weight > 0 or cost < 0):
            for at in range(first, end):
                pool.entry[shift + at] = queue[at] if target[queue[at]] else ~queue[at]
            pool.start[move + 1], pool.used_at[move], pool.length[0] = shift + end, 0, move + 1
    for at in range(end):
        flipped[queue[at]] = False
    return highest


def collect_all(cuts: Cuts, pool: Pool, side: Flags, target: Flags) -> None:
    seeds = np.flatnonzero(side != target).astype(np.int32)
    collect(cuts, pool, side, target, seeds, len(seeds))


@kernel_no_alloc
def appraise(cuts: Cuts, pool: Pool, side: Flags, cost: Reals, weight: Reals) -> None:
    """Fill in each move's `delta` from `side`."""
    for move in range(pool.length[0]):
        end = as_int64(0)
        for at in range(pool.start[move], pool.start[move + 1]):
            node = flip_of(pool.entry[at], side)
            if node >= 0:
                pool.flipped[node], pool.queue[end] = True, node
                end += 1
        cost[move], weight[move] = delta(cuts, side, pool.flipped, pool.queue, as_int64(0), end)
        for at in range(end):
            pool.flipped[pool.queue[at]] = False
