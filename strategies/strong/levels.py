"""The state and the moves of the annealer for strongly connected pairs.

Each kept node belongs to a block, and each block has a level, such that no arc that is left leads
to a lower level. A cycle then stays within a block, so the blocks' pairs are an upper bound on the
objective. A move puts one node into another block, and deletes whatever would then lead downward.
With x the spending above the budget, in typical costs, the energy is

    pairs within blocks + price (x + stiffness x^2 / 2),

and the price rises while x is above 0, and falls while it is below.
"""

from math import exp, log
from typing import Any, NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Nodes, Reals
from ...engine.rng import Stream, below, uniform
from ...framework.compiling.kernels import as_int64, inline, inner, kernel_no_alloc

OUT, IN = 1, 2  # bits: a tie has an arc out of its node, or into it
DELETED = -1
_STEPS_FOR_A_TRY = 6  # beside one for each tie that it looks at
_TRIES_BETWEEN_PRICES = 64
_SHEDDING = 0.5  # the share of a cooling in which a surplus of deletions is given up
_AT, _NEAR = 0.2, 0.6  # the shares of the tries at a deleted item, and at or beside one
_DELETING, _JOINING = 0.1, 0.7  # the shares that delete a kept node, and that delete or join
_FINEST_OFFSET = -12  # the logarithm of the least distance from a new level to its neighbour's

NOW = np.dtype(
    [(name, "f8") for name in ("pairs", "spent", "target", "price", "best_pairs", "best_spent")]
    + [(name, "i8") for name in ("deletions", "spare", "unsaved", "steps")]
)


class Ties(NamedTuple):
    """For each node, in CSR form, its edges or its links: the `other` end, and `ways` as bits.

    `item` is what must be deleted if a tie leads downward: itself, or the other end.
    """

    offsets: Counts
    other: Nodes
    ways: Any
    item: Nodes
    ends: Nodes  # of each item, a node that it touches
    cost: Reals  # of each item, in typical costs; infinite if it is protected
    value: Reals  # of each node
    deletes_nodes: bool


class Levels(NamedTuple):
    block: Nodes  # of each node, or DELETED
    level: Reals  # of each block
    size: Reals  # the sum of its nodes' values
    members: Nodes  # the number of its nodes
    spare: Nodes  # a stack of the empty blocks
    deletions: Nodes  # the deleted items, in any order
    place: Nodes  # of each item in that list, or -1
    best: Flags  # the deleted items of the best state within the budget
    unsaved: Nodes  # a stack of the items that may have changed since then
    is_unsaved: Flags
    now: Any  # a record of the type NOW


class Heat(NamedTuple):
    start: float  # temperatures, in prices
    end: float
    budget: float  # in typical costs
    surplus: float  # of the spending at the start
    stiffness: float
    steering: float  # how fast the price follows the spending
    cap: float  # on the size of a block


@kernel_no_alloc
def anneal_levels(
    ties: Ties, levels: Levels, heat: Heat, stream: Stream, progress: float, pace: float, steps: int
) -> int:
    """Try moves for about so many `steps`, each of which adds `pace` to the `progress`."""
    now = levels.now[0]
    now.steps = 0
    while now.steps < steps:
        reached = min(progress + pace * now.steps, 1.0)
        temperature = heat.start * (heat.end / heat.start) ** reached
        now.target = heat.budget + heat.surplus * max(1 - reached / _SHEDDING, 0.0)
        excess = heat.stiffness * (now.spent - now.target)
        now.price *= exp(heat.steering * min(max(excess, -1.0), 1.0))
        for _ in range(_TRIES_BETWEEN_PRICES):
            now.steps += _STEPS_FOR_A_TRY
            threshold = -temperature * now.price * log(uniform(stream))
            _try_move(ties, levels, heat, stream, threshold)
            is_leaner = now.pairs == now.best_pairs and now.spent < now.best_spent
            if now.spent <= heat.budget and (now.pairs < now.best_pairs or is_leaner):
                _save(levels)
    return as_int64(now.steps)


@inner
def _try_move(ties: Ties, levels: Levels, heat: Heat, stream: Stream, threshold: float) -> None:
    """Put a node into a neighbour's block, or alone just above or below it; or delete it."""
    node = _random_node(ties, levels, stream)
    degree, now = ties.offsets[node + 1] - ties.offsets[node], levels.now[0]
    pivot = as_int64(ties.other[ties.offsets[node] + below(stream, degree)]) if degree else node
    own, target = levels.block[node], as_int64(levels.block[pivot])
    value, choice = ties.value[node], uniform(stream)
    leaving = 0.0 if own == DELETED else value * (levels.size[own] - value)
    if choice < _DELETING and ties.deletes_nodes and own != DELETED:
        if _charge(now, heat, ties.cost[node]) - leaving < threshold:
            _delete_node(ties, levels, node)
        return
    if target == DELETED:  # then any level is as good a guess as another
        level = -uniform(stream) * len(levels.block)
    elif target == own or choice > _JOINING:
        offset = exp(_FINEST_OFFSET * uniform(stream)) * (2 * below(stream, 2) - 1)
        target, level = as_int64(DELETED), levels.level[target] + offset
    elif levels.size[target] + value <= heat.cap:
        level = levels.level[target]
    else:
        return
    joining = 0.0 if target == DELETED else value * levels.size[target]
    if _is_accepted(ties, levels, heat, node, level, threshold + leaving - joining):
        _move(ties, levels, node, target, level)


@inline
def _random_node(ties: Ties, levels: Levels, stream: Stream) -> int:
    """Any node, or one at or beside a deleted item, where most moves succeed."""
    count, choice = levels.now[0].deletions, uniform(stream)
    if not count or choice > _NEAR:
        return below(stream, len(levels.block))
    node = as_int64(ties.ends[levels.deletions[below(stream, count)]])
    degree = ties.offsets[node + 1] - ties.offsets[node]
    if degree and choice > _AT:
        return as_int64(ties.other[ties.offsets[node] + below(stream, degree)])
    return node


@inline
def _leads_down(ways: int, level: float, other: float) -> bool:
    return bool(ways & (OUT if other < level else IN if other > level else 0))


@inline
def _charge(now: Any, heat: Heat, cost: float) -> float:
    """What spending `cost` more adds to the energy."""
    slope = 1 + heat.stiffness * (now.spent - now.target + cost / 2)
    return float(now.price * cost * max(slope, 0.0))


@inner
def _is_accepted(
    ties: Ties, levels: Levels, heat: Heat, node: int, level: float, threshold: float
) -> bool:
    """Whether the deletions that `node` needs at `level` add less than `threshold`. O(degree)."""
    now, gain = levels.now[0], 0.0
    cost = -ties.cost[node] if levels.block[node] == DELETED else 0.0
    for at in range(ties.offsets[node], ties.offsets[node + 1]):
        now.steps += 1
        other, item = ties.other[at], ties.item[at]
        block = levels.block[other]
        if block == DELETED:
            continue
        conflicts = _leads_down(ties.ways[at], level, levels.level[block])
        if not ties.deletes_nodes:
            if conflicts != (levels.place[item] >= 0):
                cost += ties.cost[item] if conflicts else -ties.cost[item]
        elif conflicts:
            cost += ties.cost[item]
            gain += ties.value[other] * (levels.size[block] - ties.value[other])
            # A further deletion seldom gains its price, so there is no need to look at the rest.
            if cost > 0 and _charge(now, heat, cost) - gain > threshold:
                return False
    return bool(_charge(now, heat, cost) - gain < threshold)


@inner
def _move(ties: Ties, levels: Levels, node: int, target: int, level: float) -> None:
    """Put `node` into the block `target`, or with DELETED into a new one at `level`."""
    now = levels.now[0]
    if levels.block[node] == DELETED:
        _flip(ties, levels, node)
    else:
        _leave(ties, levels, node)
    if target == DELETED:
        now.spare -= 1
        target = levels.spare[now.spare]
        levels.level[target], levels.size[target] = level, 0.0
    now.pairs += ties.value[node] * levels.size[target]
    levels.block[node] = target
    levels.size[target] += ties.value[node]
    levels.members[target] += 1
    for at in range(ties.offsets[node], ties.offsets[node + 1]):
        now.steps += 1
        item, block = as_int64(ties.item[at]), levels.block[ties.other[at]]
        if block != DELETED:
            conflicts = _leads_down(ties.ways[at], level, levels.level[block])
            if conflicts and ties.deletes_nodes:
                _delete_node(ties, levels, item)
            elif conflicts != (levels.place[item] >= 0):
                _flip(ties, levels, item)


@inline
def _delete_node(ties: Ties, levels: Levels, node: int) -> None:
    _leave(ties, levels, node)
    levels.block[node] = DELETED
    _flip(ties, levels, node)


@inner
def _leave(ties: Ties, levels: Levels, node: int) -> None:
    block, now = levels.block[node], levels.now[0]
    levels.size[block] -= ties.value[node]
    levels.members[block] -= 1
    now.pairs -= ties.value[node] * levels.size[block]
    if not levels.members[block]:
        levels.spare[now.spare] = block
        now.spare += 1


@inner
def _flip(ties: Ties, levels: Levels, item: int) -> None:
    """Delete a kept item or restore a deleted one, in the list and in the spending."""
    now, place = levels.now[0], levels.place[item]
    if place < 0:
        levels.deletions[now.deletions], levels.place[item] = item, now.deletions
        now.deletions += 1
        now.spent += ties.cost[item]
    else:
        now.deletions -= 1
        last = levels.deletions[now.deletions]
        levels.deletions[place], levels.place[last] = last, place
        levels.place[item] = -1
        now.spent -= ties.cost[item]
    if not levels.is_unsaved[item]:
        levels.unsaved[now.unsaved], levels.is_unsaved[item] = item, True
        now.unsaved += 1


@inline
def _save(levels: Levels) -> None:
    """Make the present state the best, in the time of the changes since the last."""
    now = levels.now[0]
    for at in range(now.unsaved):
        item = levels.unsaved[at]
        levels.best[item], levels.is_unsaved[item] = levels.place[item] >= 0, False
    now.unsaved, now.best_pairs, now.best_spent = 0, now.pairs, now.spent
