"""Bond percolation: samples of an undirected graph in which each bond is there by chance.

The outcome of a sample is the sum of start(u) * value(v) over the ordered pairs of different nodes
that are connected. For a component whose starts add up to S and whose values to V, that is S V
less each node's own product.
"""

from typing import NamedTuple

import numpy as np

from ..framework.compiling.kernels import as_int64, inline, inner, kernel_no_alloc
from .arrays import Flags, Nodes, Reals
from .coins import ALL_COINS, Words, as_words, digits_of, key_of, lowest_bit, toss
from .rng import Stream, uniform

_START, _VALUE, _PRODUCT = 0, 1, 2  # columns


class _Bonds(NamedTuple):
    ends: Nodes  # bond b has the ends 2 b and 2 b + 1
    digits: Words
    weights: Reals  # by node, its start and its value
    deletes_nodes: bool  # or else bonds


class _Sample(NamedTuple):
    """One sample as lists of ends, with the arrays of a depth-first search. Most are by node."""

    is_gone: Flags
    last: Nodes  # an end at the node, or -1
    before: Nodes  # by end, the next in its node's list
    closed: Nodes  # the bonds that are there, but deleted
    order: Nodes  # the nodes as the search meets them
    number: Nodes  # the place in `order`, or -1
    low: Nodes  # the least number that one bond reaches from the node's subtree
    back: Nodes  # its end of the bond to its parent
    root: Nodes  # of its component
    mark: Nodes
    below: Reals  # the start and the value of its subtree
    parted: Reals  # the same, and the products, summed over the subtrees that only it holds on


class Percolation:
    """Samples by their numbers. Both methods also return the steps that they took."""

    def __init__(
        self, ends: Nodes, chances: Reals, start: Reals, value: Reals, *, deletes_nodes: bool
    ) -> None:
        weights, flat = np.stack([start, value], axis=1), ends.astype(np.int32).ravel()
        self._bonds = _Bonds(flat, digits_of(chances), weights, deletes_nodes)
        self._steps = len(value) + int(2 * chances.sum()) + len(chances) // 16 + 8

    def outcomes(self, deleted: Flags, first: int, count: int) -> tuple[Reals, int]:
        """Of `count` samples from the number `first` on."""
        bonds, outcomes = self._bonds, np.zeros(count)
        if bonds.deletes_nodes:
            deleted = deleted[bonds.ends[::2]] | deleted[bonds.ends[1::2]]
        scratch = np.empty(len(bonds.weights), np.int32), np.empty_like(bonds.weights)
        _unite(bonds, as_words(~deleted), first, outcomes, *scratch, np.empty(1, np.uint64))
        return outcomes, count * self._steps

    def marginals(self, shares: Reals, first: int, count: int) -> tuple[Reals, int]:
        """For each item, the mean outcome with it kept less that with it deleted.

        In each sample, every other item is deleted with the chance that `shares` gives it.
        """
        bonds, sums, nodes = self._bonds, np.zeros(len(shares)), len(self._bonds.weights)
        last, order, number, low, back, root, mark = np.empty((7, nodes), np.int32)
        before, closed = np.empty((2, len(bonds.ends)), np.int32)
        weights = np.empty((nodes, 2)), np.empty((nodes, 3))
        lists = np.zeros(nodes, np.bool_), last, before, closed
        sample = _Sample(*lists, order, number, low, back, root, mark, *weights)
        _add_marginals(bonds, sample, shares, first, count, sums, *np.empty((2, 1), np.uint64))
        return sums / count, 3 * count * self._steps


@kernel_no_alloc
def _unite(
    bonds: _Bonds,
    kept: Words,
    first: int,
    outcomes: Reals,
    parent: Nodes,
    sums: Reals,
    stream: Stream,
) -> None:
    """Each sample's outcome, by union-find over the bonds that are `kept` and there."""
    for at in range(len(outcomes)):
        for node in range(len(parent)):
            parent[node] = node
            sums[node, _START] = bonds.weights[node, _START]
            sums[node, _VALUE] = bonds.weights[node, _VALUE]
        key, total = key_of(first + at, stream), 0.0
        for word in range(len(kept)):
            there = toss(bonds.digits, word, kept[word], key, stream)
            while there:
                end = 2 * (64 * word + lowest_bit(there))
                there &= there - np.uint64(1)
                one, other = _find(parent, bonds.ends[end]), _find(parent, bonds.ends[end + 1])
                if one != other:
                    one, other = min(one, other), max(one, other)
                    total += _across(sums, one, other)
                    parent[other] = one
                    sums[one, _START] += sums[other, _START]
                    sums[one, _VALUE] += sums[other, _VALUE]
        outcomes[at] = total


@inline
def _find(parent: Nodes, node: np.int32) -> np.int32:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@inline
def _across(sums: Reals, one: np.int32, other: np.int32) -> float:
    """What the pairs between two components count."""
    pairs: float = sums[one, _START] * sums[other, _VALUE] + sums[one, _VALUE] * sums[other, _START]
    return pairs


@kernel_no_alloc
def _add_marginals(
    bonds: _Bonds,
    sample: _Sample,
    shares: Reals,
    first: int,
    count: int,
    sums: Reals,
    stream: Stream,
    deletions: Stream,
) -> None:
    """Each sample costs O(n) and O(1) for each bond that is there."""
    for at in range(count):
        key = key_of(first + at, stream)
        deletions[0] = ~key
        closed, met = _draw(bonds, sample, shares, key, stream, deletions), 0
        for node in range(len(sample.last)):
            if sample.number[node] < 0 and not sample.is_gone[node]:
                began, met = met, _search(bonds, sample, node, met)
                if met - began > 1:
                    _add_gains(bonds, sample, began, met, sums)
        for place in range(closed):
            bond = sample.closed[place]
            one, other = sample.root[bonds.ends[2 * bond]], sample.root[bonds.ends[2 * bond + 1]]
            if one != other:
                sums[bond] += _across(sample.below, one, other)
        for node in range(len(sample.last)):
            if sample.is_gone[node]:
                sums[node] += _rise(bonds, sample, node)


@inline
def _draw(
    bonds: _Bonds, sample: _Sample, shares: Reals, key: np.uint64, stream: Stream, deletions: Stream
) -> int:
    """List the bonds that are there. Returns the number of those that are `closed`.

    A deleted node lists its bonds to kept ones, but they do not list it.
    """
    is_gone, last, closed = sample.is_gone, sample.last, 0
    for node in range(len(last)):
        last[node] = sample.number[node] = sample.mark[node] = -1
        is_gone[node] = bonds.deletes_nodes and uniform(deletions) < shares[node]
    for word in range(len(bonds.digits)):
        there = toss(bonds.digits, word, ALL_COINS, key, stream)
        while there:
            bond = 64 * word + lowest_bit(there)
            there &= there - np.uint64(1)
            if not bonds.deletes_nodes and uniform(deletions) < shares[bond]:
                sample.closed[closed] = bond
                closed += 1
                continue
            one, other = bonds.ends[2 * bond], bonds.ends[2 * bond + 1]
            sample.before[2 * bond], sample.before[2 * bond + 1] = last[one], last[other]
            last[one] = last[one] if is_gone[other] else 2 * bond
            last[other] = last[other] if is_gone[one] else 2 * bond + 1
    return closed


@inline
def _search(bonds: _Bonds, sample: _Sample, root: int, met: int) -> int:
    """Tarjan's search for the articulation points of a component. Returns the nodes met so far."""
    low, below, parted, node = sample.low, sample.below, sample.parted, root
    _meet(bonds, sample, root, root, -1, met)
    met += 1
    while True:
        end = as_int64(sample.last[node])
        if end >= 0:
            sample.last[node], other = sample.before[end], as_int64(bonds.ends[end ^ 1])
            if sample.number[other] < 0:
                _meet(bonds, sample, other, root, end ^ 1, met)
                node, met = other, met + 1
            elif end != sample.back[node]:
                low[node] = min(low[node], sample.number[other])
            continue
        if node == root:
            return met
        child, node = node, as_int64(bonds.ends[sample.back[node] ^ 1])
        start, value = below[child, _START], below[child, _VALUE]
        low[node] = min(low[node], low[child])
        below[node, _START] += start
        below[node, _VALUE] += value
        if low[child] >= sample.number[node]:
            parted[node, _START] += start
            parted[node, _VALUE] += value
            parted[node, _PRODUCT] += start * value


@inline
def _meet(bonds: _Bonds, sample: _Sample, node: int, root: int, back: int, number: int) -> None:
    """In `parted`, the node itself counts as one of the pieces that its deletion parts."""
    start, value = bonds.weights[node, _START], bonds.weights[node, _VALUE]
    sample.order[number], sample.root[node], sample.back[node] = node, root, back
    sample.number[node] = sample.low[node] = number
    sample.below[node, _START] = sample.parted[node, _START] = start
    sample.below[node, _VALUE] = sample.parted[node, _VALUE] = value
    sample.parted[node, _PRODUCT] = start * value


@inline
def _add_gains(bonds: _Bonds, sample: _Sample, began: int, met: int, sums: Reals) -> None:
    """What deleting each node, or each bridge, of the last component would part."""
    below, parted, root = sample.below, sample.parted, sample.order[began]
    start, value = below[root, _START], below[root, _VALUE]
    for number in range(began, met):
        node = sample.order[number]
        if bonds.deletes_nodes:
            rest = (start - parted[node, _START]) * (value - parted[node, _VALUE])
            sums[node] += start * value - parted[node, _PRODUCT] - rest
        elif number > began and sample.low[node] == number:
            rest = (start - below[node, _START]) * (value - below[node, _VALUE])
            piece = below[node, _START] * below[node, _VALUE]
            sums[sample.back[node] >> 1] += start * value - piece - rest


@inner
def _rise(bonds: _Bonds, sample: _Sample, node: int) -> float:
    """What a deleted node would join, if it alone came back."""
    start, value = bonds.weights[node, _START], bonds.weights[node, _VALUE]
    end, rise = sample.last[node], 0.0
    while end >= 0:
        root = sample.root[bonds.ends[end ^ 1]]
        if sample.mark[root] != node:
            sample.mark[root] = node
            rise += start * sample.below[root, _VALUE] + value * sample.below[root, _START]
            start, value = start + sample.below[root, _START], value + sample.below[root, _VALUE]
        end = sample.before[end]
    return rise
