"""From the rows that a source lists to links, and to the numbers of the edges above them.

A key is a pair of nodes as one integer, `one << 32 | other`. An edge's key has the lower node
first, so edges are in the order of their keys.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..framework import CritnodeError
from .links import Links

Columns: TypeAlias = Mapping[str, NDArray[np.float64]]
Flags: TypeAlias = NDArray[np.bool_]
Keys: TypeAlias = NDArray[np.int64]

LOW_BITS = 0xFFFFFFFF
_OF_ROADS = "length"  # links with this number are roads, whose two directions count once


class Listing(NamedTuple):
    """Pairs of nodes as they were listed, with loops, and perhaps a link from both of its ends."""

    one: NDArray[np.int32]
    other: NDArray[np.int32]
    one_way: Flags
    columns: Columns
    ids: Sequence[Hashable] | None = None
    kinds: Sequence[str] | None = None
    is_inventory: bool = False  # each two-way row is a thing of its own, as a pipe or a circuit is

    @classmethod
    def of(
        cls,
        one: ArrayLike,
        other: ArrayLike,
        directed: ArrayLike = False,
        columns: Columns | None = None,
        ids: Sequence[Hashable] | None = None,
        kinds: Sequence[str] | None = None,
    ) -> "Listing":
        first, second = np.asarray(one, np.int32), np.asarray(other, np.int32)
        one_way = np.asarray(directed, np.bool_)
        parts = [second, ids, kinds, one_way if one_way.ndim else None, *(columns or {}).values()]
        if any(part is not None and len(part) != len(first) for part in parts):
            raise CritnodeError(f"expected one value for each of the {len(first)} edges")
        return cls(first, second, np.broadcast_to(one_way, len(first)), columns or {}, ids, kinds)

    @classmethod
    def of_links(cls, links: Links) -> "Listing":
        one, other = links.ends.T
        listing = cls.of(one, other, links.one_way, links.attributes, links.ids, links.kinds)
        return listing._replace(is_inventory=True)

    def only(self, rows: Flags) -> "Listing":
        if rows.all():
            return self
        columns = {name: column[rows] for name, column in self.columns.items()}
        ids, kinds = (flagged(words, rows) for words in (self.ids, self.kinds))
        ends = self.one[rows], self.other[rows]
        return Listing(*ends, self.one_way[rows], columns, ids, kinds, self.is_inventory)

    def edge_keys(self) -> Keys:
        return keys_of(np.minimum(self.one, self.other), np.maximum(self.one, self.other))

    def is_mirrored(self) -> bool:
        """Whether each pair is listed as often from the one end as from the other."""
        if (self.one < self.other).sum() != (self.one > self.other).sum():
            return False
        there, back = keys_of(self.one, self.other), keys_of(self.other, self.one)
        there.sort()
        back.sort()
        return bool(np.array_equal(there, back))


class PackedLinks(NamedTuple):
    """Links with nothing but their ends, which take two bits for an edge until they are used.

    `is_arc` has a bit for each entry of `Graph.neighbours`, or is None if all links are two-way.
    The link with the key `repeated[i]` is there `copies[i]` more times.
    """

    is_arc: NDArray[np.uint8] | None
    repeated: Keys
    copies: NDArray[np.int32]

    def unpacked(self, arcs: Keys) -> Links:
        """`arcs` has the key of each entry of `Graph.neighbours`."""
        edges = arcs[arcs >> 32 < arcs & LOW_BITS]
        keys = edges
        if self.is_arc is not None:
            keys = arcs[np.unpackbits(self.is_arc, count=len(arcs)).view(np.bool_)]
        times = np.ones(len(keys), np.int64)
        times[np.searchsorted(keys, self.repeated)] += self.copies
        keys = np.repeat(keys, times)
        ends = np.column_stack([keys >> 32, keys & LOW_BITS]).astype(np.int32)
        edge = np.searchsorted(edges, _undirected(keys)).astype(np.int32)
        return Links(ends, np.full(len(keys), self.is_arc is not None), edge)


class Linked(NamedTuple):
    """`links` is None where they are just the edges. `columns` are the numbers of the edges."""

    links: Links | PackedLinks | None
    columns: Columns
    link_count: int
    is_uneven: bool = False  # the two rows of some link differed in a number


def keys_of(one: NDArray[Any], other: NDArray[Any]) -> Keys:
    keys = one.astype(np.int64)
    keys <<= 32
    keys |= other
    return keys


def flagged(items: Sequence[Any] | None, flags: Flags) -> list[Any] | None:
    return None if items is None else list(compress(items, flags.tolist()))


def are_unique(ids: Sequence[Hashable] | None) -> bool:
    """Whether every link has an id, and one of its own."""
    return ids is not None and len(set(ids) - {None, ""}) == len(ids)


def starts_of_runs(values: NDArray[Any]) -> Flags:
    """A flag for each value that differs from the one before it. NaN is like NaN."""
    starts = np.ones(len(values), np.bool_)
    starts[1:] = values[1:] != values[:-1]
    if values.dtype.kind == "f":
        starts[1:] &= ~(np.isnan(values[1:]) & np.isnan(values[:-1]))
    return starts


def linked(rows: Listing, arcs: Keys) -> Linked:
    """The links of rows without loops. `arcs` has the keys of their edges both ways, in order.

    Two-way rows without ids of their own are one link where they name it from its two ends: if
    they agree in everything else, or if every edge is listed so.
    """
    edge_count, is_directed = len(arcs) // 2, bool(rows.one_way.any())
    is_unnamed = rows.ids is None and rows.kinds is None
    if is_unnamed and not is_directed and len(rows.one) == edge_count:
        order = np.argsort(rows.edge_keys()) if rows.columns else None
        return Linked(None, {n: column[order] for n, column in rows.columns.items()}, edge_count)
    if is_unnamed and not rows.columns and is_directed == rows.one_way.all():
        return _packed(rows, arcs, is_directed)
    edge, two_way = _ranks(rows.edge_keys()), ~rows.one_way
    may_repeat = not rows.is_inventory and len(rows.one) > edge_count and bool(two_way.any())
    is_mirrored = may_repeat and rows.only(two_way).is_mirrored()
    columns = cutting_costs(rows, edge, edge_count, is_mirrored)
    is_uneven = False
    if may_repeat and not are_unique(rows.ids):
        rows, kept, is_uneven = _folded(rows, edge, two_way, must_agree=not is_mirrored)
        edge = edge[kept]
    ids = rows.ids if are_unique(rows.ids) else None
    is_plain = ids is None and rows.kinds is None and not (is_directed or is_uneven)
    if is_plain and len(edge) == edge_count:
        return Linked(None, columns, edge_count)
    own = {name: np.array(column, np.float64) for name, column in rows.columns.items()}
    ends = np.column_stack([rows.one, rows.other])
    links = Links(ends, rows.one_way.copy(), edge, own, ids, rows.kinds)
    return Linked(links, columns, len(edge), is_uneven)


def cutting_costs(
    rows: Listing, edge: NDArray[Any], count: int, is_mirrored: bool = False
) -> dict[str, NDArray[np.float64]]:
    """The numbers of `count` edges: their rows add up, but a link listed both ways counts once.

    That is so for two opposite rows with the same number. In a network of roads it is so for the
    two directions even if they differ, and the larger counts.
    """
    costs = {name: np.zeros(count) for name in rows.columns}
    upward = rows.one < rows.other
    for among, is_one_way in ((rows.one_way, True), (~rows.one_way, False)):
        sides = (among & upward, among & ~upward) if among.any() else ()
        for name, column in rows.columns.items() if sides else ():
            up, down = (_sums(edge[side], column[side], count) for side in sides)
            if rows.is_inventory and not is_one_way:
                costs[name] += up + down
            elif _OF_ROADS in costs and (is_one_way or is_mirrored):
                costs[name] += _larger(up, down)
            else:
                is_once = _are_close(up, down)
                is_once &= np.equal(*(np.bincount(edge[side], minlength=count) for side in sides))
                again = _opposite_pairs(rows, edge, among & ~is_once[edge], [column])[1]
                counts = among & (upward | ~is_once[edge])
                counts[again] = False
                costs[name] += _sums(edge[counts], column[counts], count)
    return costs


def without_direction(rows: Listing) -> Listing:
    """Every link leads both ways, and two opposite one-way links become one."""
    for must_agree in (True, False) if rows.one_way.any() else ():
        rows = _folded(rows, _ranks(rows.edge_keys()), rows.one_way, must_agree)[0]
    return rows._replace(one_way=np.zeros(len(rows.one), np.bool_))


def as_events(rows: Listing) -> Listing:
    """Every row counts, except a two-way one that repeats another from its other end."""
    if not are_unique(rows.ids):
        rows = _folded(rows, _ranks(rows.edge_keys()), ~rows.one_way, must_agree=True)[0]
    return rows._replace(is_inventory=True)


def _packed(rows: Listing, arcs: Keys, is_directed: bool) -> Linked:
    keys = keys_of(rows.one, rows.other)
    keys.sort()
    repeated, copies = np.unique(keys[~starts_of_runs(keys)], return_counts=True)
    if is_directed:
        is_arc = np.zeros(len(arcs), np.bool_)
        is_arc[np.searchsorted(arcs, keys)] = True
        packed = PackedLinks(np.packbits(is_arc), repeated, copies.astype(np.int32))
        return Linked(packed, {}, len(keys))
    # An edge has as many links as it has rows from the end that lists it more often.
    repeated, edge = np.unique(_undirected(repeated), return_inverse=True)
    most = np.zeros(len(repeated), np.int64)
    np.maximum.at(most, edge, copies)
    links = PackedLinks(None, repeated, most.astype(np.int32)) if len(repeated) else None
    return Linked(links, {}, len(arcs) // 2 + int(most.sum()))


def _folded(
    rows: Listing, edge: NDArray[Any], among: Flags, must_agree: bool
) -> tuple[Listing, Flags, bool]:
    """One row of each opposite pair, with the larger numbers.

    With that come a flag for the rows that stay, and whether any pair differed in a number.
    """
    values: list[NDArray[Any]] = list(rows.columns.values())
    for words in (rows.kinds, None if are_unique(rows.ids) else rows.ids):
        if words is not None:
            codes: dict[Hashable, int] = {}
            values.append(np.array([codes.setdefault(word, len(codes)) for word in words]))
    alike, order_by = (values, []) if must_agree else ([], values)
    stays, goes = _opposite_pairs(rows, edge, among, alike, order_by)
    columns = {name: np.array(column, np.float64) for name, column in rows.columns.items()}
    is_uneven = not all(_are_close(c[stays], c[goes]).all() for c in columns.values())
    for column in columns.values():
        column[stays] = _larger(column[stays], column[goes])
    kept, one_way = np.ones(len(edge), np.bool_), rows.one_way.copy()
    kept[goes] = one_way[stays] = False
    return rows._replace(columns=columns, one_way=one_way).only(kept), kept, is_uneven


def _opposite_pairs(
    rows: Listing,
    edge: NDArray[Any],
    among: Flags,
    alike: Sequence[NDArray[Any]],
    order_by: Sequence[NDArray[Any]] = (),
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Pairs of rows that name one edge from its two ends and agree in `alike`, as two arrays.

    The first has the row from the end that lists the edge more often, so that what is left once
    the second rows are dropped has no such pair.
    """
    upward = rows.one < rows.other
    sides = np.zeros((2, len(edge)), np.bool_)
    sides[0, edge[among & upward]] = sides[1, edge[among & ~upward]] = True
    has_both = sides[0] & sides[1]
    chosen = among & has_both[edge]
    if np.count_nonzero(chosen) == 2 * np.count_nonzero(has_both):  # one row each way
        up, partner = np.flatnonzero(chosen & upward).astype(np.int32), np.empty_like(edge)
        partner[edge[chosen & ~upward]] = np.flatnonzero(chosen & ~upward)
        down = partner[edge[up]]
        for values in alike:
            one, other = values[up], values[down]
            agree = (one == other) | (np.isnan(one) & np.isnan(other))
            up, down = up[agree], down[agree]
        return up, down
    by = [values[chosen] for values in (*order_by[::-1], upward, *alike, edge)]
    order = np.flatnonzero(chosen).astype(np.int32)[np.lexsort(by)]
    del by
    is_start = starts_of_runs(edge[order])
    for values in alike:
        is_start |= starts_of_runs(values[order])
    starts = np.flatnonzero(is_start).astype(np.int32)
    ups = np.add.reduceat(upward[order], starts, dtype=np.int32)
    downs = np.diff(starts, append=np.int32(len(order))) - ups  # these come first in a run
    pairs = np.minimum(ups, downs)
    places = np.repeat(starts - np.cumsum(pairs, dtype=np.int32) + pairs, pairs)
    places += np.arange(len(places), dtype=np.int32)
    down, up = order[places], order[places + np.repeat(downs, pairs)]
    up_stays = np.repeat(ups >= downs, pairs)
    return np.where(up_stays, up, down), np.where(up_stays, down, up)


def _sums(edge: NDArray[Any], values: NDArray[Any], count: int) -> NDArray[np.float64]:
    return np.bincount(edge, values, count).astype(np.float64, copy=False)


def _larger(one: NDArray[np.float64], other: NDArray[np.float64]) -> NDArray[np.float64]:
    """By size, whatever the sign. NaN if either is."""
    return np.where((np.abs(one) >= np.abs(other)) | np.isnan(one), one, other)


def _are_close(one: NDArray[np.float64], other: NDArray[np.float64]) -> Flags:
    """Correlations and the like may be symmetric only up to rounding."""
    return np.isclose(one, other, 1e-12, 0, equal_nan=True)


def _ranks(keys: Keys) -> NDArray[np.int32]:
    """The place of each key among the distinct ones."""
    order, ranks = np.argsort(keys), np.empty(len(keys), np.int32)
    ranks[order] = np.cumsum(starts_of_runs(keys[order]), dtype=np.int32) - 1
    return ranks


def _undirected(keys: Keys) -> Keys:
    lower: Keys = np.minimum(keys, keys << 32 | keys >> 32)
    return lower
