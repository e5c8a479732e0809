"""Independent cascades: samples of an outbreak in which each arc passes it on by chance.

The outcome of a sample is the sum of the values of the nodes that it reaches. Only the arcs out of
those nodes are tossed, so a small outbreak in a large network is cheap.
"""

from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import as_int64, inline, inner, kernel_no_alloc
from .arrays import Counts, Flags, Nodes, Reals
from .coins import ALL_COINS, Words, digits_of, key_of, lowest_bit, toss
from .rng import Stream, uniform

_UNSEEN, _SHIELDED = -1, -2  # in `place`; a shielded node was exposed, but is deleted
_STEPS_FOR_A_NODE = 8  # against 1 for an arc that passes it on, as the node's coins are tossed
_MOST_PASSES = 12  # for dominators; a graph that needs more gets gains that are too high
_RISES_EFFORT, _RISES_STEPS = 4, 4000  # see `_add_rises`; a small outbreak is searched in full


class _Arcs(NamedTuple):
    """In CSR form. Where edges or links are deleted, each arc has a node of value 0 in it."""

    offsets: Counts
    head: Nodes
    digits: Words
    value: Reals
    item: Nodes  # by node, the item that it stands for, or -1
    sources: Nodes
    odds: Reals  # if not empty, one source is drawn, and these are the cumulative chances


class _Outbreak(NamedTuple):
    """The cases are numbered from 1 as a breadth-first search meets them; 0 infects the sources."""

    place: Nodes  # by node, its number
    cases: Nodes  # by number, the node
    parent: Nodes  # by number, the case that infected it; later its immediate dominator
    below: Reals  # by number, the value of all that it dominates
    shielded: Nodes
    tails: Nodes  # with `heads`, by their numbers, the arcs that pass it on
    heads: Nodes
    counts: Counts  # of the four below
    stream: Stream


_CASES, _SHIELDS, _ARCS, _STEPS = range(4)


class Cascade:
    """Samples by their numbers. Both methods also return the steps that they took.

    `item` is what deletes each arc, or None where nodes are deleted. All `sources` begin each
    outbreak; or, with their `odds`, one that is drawn by those.
    """

    def __init__(
        self,
        ends: Nodes,
        chances: Reals,
        item: Nodes | None,
        value: Reals,
        sources: Counts,
        odds: Reals | None = None,
    ) -> None:
        (tail, head), nodes = ends.T, len(value)
        if item is None:
            item = np.arange(nodes, dtype=np.int32)
        else:
            middle = nodes + np.arange(len(item))
            tail, head = np.append(tail, middle), np.append(middle, head)
            chances, value = np.append(chances, np.ones(len(item))), np.pad(value, (0, len(item)))
            item = np.append(np.full(nodes, -1), item)
        order = np.argsort(tail, kind="stable")
        self._arcs = _Arcs(
            np.append(0, np.bincount(tail, minlength=len(value)).cumsum()),
            head[order].astype(np.int32),
            digits_of(chances[order]),
            np.array(value, np.float64),
            item.astype(np.int32),
            sources.astype(np.int32),
            np.empty(0) if odds is None else odds.cumsum() / (odds.sum() or 1),
        )

    def outcomes(self, deleted: Flags, first: int, count: int) -> tuple[Reals, int]:
        """Of `count` samples from the number `first` on."""
        return self._sampled(deleted.astype(np.float64), first, count, np.empty(0))

    def marginals(self, shares: Reals, first: int, count: int) -> tuple[Reals, int]:
        """For each item, the mean outcome with it kept less that with it deleted.

        In each sample, every other item is deleted with the chance that `shares` gives it.

        Where the source is drawn, a node's part as the source is left out, as it is seen too
        seldom. Its part as a case counts twice instead, so that the mean over both directions of
        the arcs is right.
        """
        sums = np.zeros(len(shares))
        steps = self._sampled(shares, first, count, sums)[1]
        return sums / count, 2 * steps

    def _sampled(self, shares: Reals, first: int, count: int, sums: Reals) -> tuple[Reals, int]:
        nodes, outcomes = len(self._arcs.value), np.zeros(count)
        cases, parent, shielded = np.empty((3, nodes + 1), np.int32)
        tails, heads = np.empty((2, len(self._arcs.head) + len(self._arcs.sources)), np.int32)
        place, counts = np.full(nodes, _UNSEEN, np.int32), np.zeros(4, np.int64)
        below, stream = np.empty(nodes + 1), np.empty(1, np.uint64)
        outbreak = _Outbreak(place, cases, parent, below, shielded, tails, heads, counts, stream)
        _simulate(self._arcs, outbreak, shares, first, outcomes, sums)
        return outcomes, int(counts[_STEPS])


@kernel_no_alloc
def _simulate(
    arcs: _Arcs, outbreak: _Outbreak, shares: Reals, first: int, outcomes: Reals, sums: Reals
) -> None:
    """Each sample's outcome; and unless `sums` is empty, add its marginals there."""
    counts = outbreak.counts
    for at in range(len(outcomes)):
        key, began = key_of(first + at, outbreak.stream), counts[_STEPS]
        counts[_CASES], counts[_SHIELDS], counts[_ARCS] = 1, 0, 0
        counts[_STEPS] += _STEPS_FOR_A_NODE
        low, high = 0, len(arcs.sources)
        if len(arcs.odds):
            low = _drawn(arcs.odds, uniform(outbreak.stream))
            high = low + 1
        for source in range(low, high):
            _expose(arcs, outbreak, shares, key, 0, as_int64(arcs.sources[source]))
        outcomes[at] = _spread(arcs, outbreak, shares, key, as_int64(1))
        if len(sums) and counts[_CASES] > 1:
            _add_gains(arcs, outbreak, sums)
            _add_rises(arcs, outbreak, shares, key, counts[_STEPS] - began, sums)
        _forget(outbreak, as_int64(1), as_int64(0))


@inline
def _drawn(odds: Reals, number: float) -> int:
    low, high = 0, len(odds) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if odds[middle] < number else (low, middle)
    return low


@inline
def _expose(
    arcs: _Arcs, outbreak: _Outbreak, shares: Reals, key: np.uint64, by: int, node: int
) -> None:
    """The case with the number `by` passes the infection to `node`."""
    counts, place = outbreak.counts, outbreak.place
    if place[node] == _UNSEEN:
        share = shares[arcs.item[node]] if arcs.item[node] >= 0 else 0.0
        outbreak.stream[0] = key - np.uint64(node + 1)  # the arcs' coins lie above the key
        if share > 0 and uniform(outbreak.stream) < share:
            place[node], outbreak.shielded[counts[_SHIELDS]] = _SHIELDED, node
            counts[_SHIELDS] += 1
        else:
            number = counts[_CASES]
            place[node], outbreak.cases[number], outbreak.parent[number] = number, node, by
            counts[_CASES] += 1
    if place[node] != _SHIELDED:
        outbreak.tails[counts[_ARCS]], outbreak.heads[counts[_ARCS]] = by, place[node]
        counts[_ARCS] += 1


@inner
def _spread(arcs: _Arcs, outbreak: _Outbreak, shares: Reals, key: np.uint64, number: int) -> float:
    """Let the cases from this `number` on infect others. Returns the value of them all."""
    total, steps = 0.0, 0
    while number < outbreak.counts[_CASES]:
        node = outbreak.cases[number]
        arc, end = arcs.offsets[node], arcs.offsets[node + 1]
        while arc < end:
            word, width = arc >> 6, min(end - arc, 64 - (arc & 63))
            coins = ALL_COINS >> np.uint64(64 - width) << np.uint64(arc & 63)
            passed = toss(arcs.digits, word, coins, key, outbreak.stream)
            while passed:
                head = as_int64(arcs.head[64 * word + lowest_bit(passed)])
                _expose(arcs, outbreak, shares, key, number, head)
                passed &= passed - np.uint64(1)
                steps += 1
            arc, steps = arc + width, steps + _STEPS_FOR_A_NODE
        total, number = total + arcs.value[node], number + 1
    outbreak.counts[_STEPS] += steps
    return total


@inner
def _forget(outbreak: _Outbreak, cases: int, shields: int) -> None:
    """Go back to so many cases and shielded nodes."""
    for number in range(cases, outbreak.counts[_CASES]):
        outbreak.place[outbreak.cases[number]] = _UNSEEN
    for at in range(shields, outbreak.counts[_SHIELDS]):
        outbreak.place[outbreak.shielded[at]] = _UNSEEN
    outbreak.counts[_CASES], outbreak.counts[_SHIELDS] = cases, shields


@inline
def _add_gains(arcs: _Arcs, outbreak: _Outbreak, sums: Reals) -> None:
    """Deleting a case spares those that it dominates.

    The tree of infections becomes that of dominators: for each arc, the parent of its head
    moves up to the nearest ancestor of its tail, until none moves. On the many small and shallow
    graphs here, that needs less setting up than `dominator_tree`.
    """
    parent, below, cases = outbreak.parent, outbreak.below, outbreak.counts[_CASES]
    for _ in range(_MOST_PASSES):
        has_moved = False
        for arc in range(outbreak.counts[_ARCS]):
            tail, head = outbreak.tails[arc], outbreak.heads[arc]
            above = parent[head]
            while above and above != tail:
                above, tail = (parent[above], tail) if above > tail else (above, parent[tail])
            has_moved |= above != parent[head]
            parent[head] = above
        if not has_moved:
            break
    for number in range(cases):
        below[number] = 0.0
    is_drawn = len(arcs.odds) > 0
    for number in range(cases - 1, 1 if is_drawn else 0, -1):
        node = outbreak.cases[number]
        below[number] += arcs.value[node]
        below[parent[number]] += below[number]
        if arcs.item[node] >= 0:
            sums[arcs.item[node]] += below[number] + is_drawn * arcs.value[node]


@inline
def _add_rises(
    arcs: _Arcs, outbreak: _Outbreak, shares: Reals, key: np.uint64, steps: int, sums: Reals
) -> None:
    """Restoring a shielded node would add the cases that it goes on to infect.

    Each needs a search of its own. Whenever those have taken a few times the `steps` of the
    outbreak, only half as many of the rest are searched, and count double (Russian roulette).
    """
    counts, allowance = outbreak.counts, _RISES_EFFORT * steps + _RISES_STEPS
    cases, shields, due, weight = counts[_CASES], counts[_SHIELDS], counts[_STEPS] + allowance, 1.0
    outbreak.stream[0] = key * key
    turn = as_int64(uniform(outbreak.stream) * shields)
    for at in range(shields):
        outbreak.stream[0] = key * key + np.uint64(at + 1)
        if uniform(outbreak.stream) * weight > 1:
            continue
        node = outbreak.shielded[(turn + at) % shields]
        outbreak.cases[cases], counts[_CASES], counts[_ARCS] = node, cases + 1, 0
        rise = _spread(arcs, outbreak, shares, key, cases)
        sums[arcs.item[node]] += weight * (rise + (len(arcs.odds) > 0) * arcs.value[node])
        _forget(outbreak, cases, shields)
        outbreak.place[node] = _SHIELDED
        if counts[_STEPS] > due:
            due, weight = counts[_STEPS] + allowance, 2 * weight
