"""The arrays of the annealer for strongly connected pairs, from a network and a solution."""

from math import inf
from weakref import WeakKeyDictionary

import numpy as np

from ...engine.arrays import Flags
from ...problems.network import Network
from ...problems.objectives.strong_pairs import StrongPairs
from .levels import IN, NOW, OUT, Levels, Ties

_made: WeakKeyDictionary[StrongPairs, tuple[Ties, float]] = WeakKeyDictionary()


def ties_of(objective: StrongPairs) -> tuple[Ties, float]:
    """The ties of its network, and the typical cost in which they count. They are made once."""
    if objective not in _made:
        network = objective.network
        costs = network.cost[~network.protected & (network.cost > 0)]
        typical = float(np.median(costs)) if len(costs) else 1.0
        _made[objective] = _ties(network, typical), typical
    return _made[objective]


def _ties(network: Network, typical_cost: float) -> Ties:
    links, nodes = network.graph.links, network.graph.node_count
    if network.delete == "links":
        ends, ways = links.ends, np.where(links.one_way, OUT, OUT | IN).astype(np.uint8)
    else:
        ends, ways = network.graph.edges(), np.zeros(network.graph.edge_count, np.uint8)
        is_upward = links.ends[:, 0] < links.ends[:, 1]
        ways[links.edge[is_upward | ~links.one_way]] |= OUT
        ways[links.edge[~is_upward | ~links.one_way]] |= IN
    ends = ends.astype(np.int32)
    order = np.argsort(ends.T.ravel(), kind="stable")
    other, deletes_nodes = ends.T[::-1].ravel()[order], network.delete == "nodes"
    seen_from_the_other_end = ways >> 1 | (ways & OUT) << 1
    return Ties(
        offsets=np.append(0, np.bincount(ends.ravel(), minlength=nodes).cumsum()),
        other=other,
        ways=np.concatenate([ways, seen_from_the_other_end])[order],
        item=other if deletes_nodes else (order % max(len(ends), 1)).astype(np.int32),
        ends=np.arange(nodes, dtype=np.int32) if deletes_nodes else ends[:, 0].copy(),
        cost=np.where(network.protected, inf, network.cost / typical_cost),
        value=network.value,
        deletes_nodes=deletes_nodes,
    )


def new_levels(objective: StrongPairs, ties: Ties, deleted: Flags) -> Levels:
    nodes, items, listed = len(ties.value), len(deleted), np.flatnonzero(deleted)
    deletions, place = np.zeros(items, np.int32), np.full(items, -1, np.int32)
    deletions[: len(listed)], place[listed] = listed, np.arange(len(listed))
    now = np.zeros(1, NOW)
    now["deletions"], now["spent"], now["best_pairs"] = len(listed), ties.cost[listed].sum(), inf
    (block, members, spare), (level, size) = np.zeros((3, nodes), np.int32), np.zeros((2, nodes))
    saved = deleted.copy(), np.zeros(items, np.int32), np.zeros(items, np.bool_)
    levels = Levels(block, level, size, members, spare, deletions, place, *saved, now)
    relabel(objective, ties, levels, 0)
    return levels


def relabel(objective: StrongPairs, ties: Ties, levels: Levels, first: int) -> None:
    """Make the blocks the true strong components, as moves leave a block whole that has split.

    The node `first` decides the order of the components that no path joins.
    """
    levels.block[:] = block = objective.components(levels.place >= 0, first)
    kept, nodes, now = block >= 0, len(block), levels.now
    levels.level[:] = -np.arange(nodes)
    levels.size[:] = np.bincount(block[kept], ties.value[kept], nodes)
    levels.members[:] = np.bincount(block[kept], minlength=nodes)
    levels.spare[:] = np.arange(nodes)[::-1]
    now["spare"] = nodes - 1 - block.max(initial=-1)
    now["pairs"] = (levels.size @ levels.size - ties.value[kept] @ ties.value[kept]) / 2
