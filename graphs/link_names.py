"""What a link is called, and which links a name stands for.

A link's label is its id. Without ids it is `(u, v)`, the labels of its ends; or, in a network with
parallel links, `(u, v, key)` as in a networkx multigraph, where the keys count from 0 in the order
of listing. As text these are `u--v` and `u--v#key`. One dash would be common within labels, and a
spreadsheet would turn `1-2` into a date.
"""

import re
from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..framework import CritnodeError, unknown
from ..framework.escapes import with_escaped_keys
from .graph import Graph

_MOST_LISTED, _MOST_IDS_TO_SUGGEST_FROM = 6, 50_000
_MOST_SPLITS = 20  # of a text into two ends, so that a long run of dashes costs nothing


class Found(NamedTuple):
    """The links that a name stands for, and the one-way links that lead `against` it."""

    links: list[int]
    against: list[int]


class LinkNames:
    """The labels of `graph.links`, there and back. Its tables are made on first use."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._links, self._ids = graph, graph.links, graph.links.ids

    def label(self, link: int) -> Hashable:
        if self._ids is not None:
            label: Hashable = _as_plain(self._ids[link])
            return label
        ends = self._end_labels(link)
        return (*ends, self._key(link)) if self._has_parallels else ends

    def text(self, link: int) -> str:
        """The label as a user types it."""
        if self.are_ids:
            return str(self.label(link))
        key = f"#{self._key(link)}" if self._places[1][link] > 1 else ""
        return "{}--{}".format(*self._end_labels(link)) + key

    @cached_property
    def are_ids(self) -> bool:
        """Whether the labels are ids that do not tell the ends."""
        if not self._ids:
            return False
        first = self._ids[0]
        is_triple = isinstance(first, tuple) and len(first) == 3
        return not (is_triple and {*first[:2]} == {*self._end_labels(0)})  # type: ignore[index]

    def one(self, label: Any) -> int:
        """The link with this label or text. Its two ends name a link that has no parallel."""
        links = self.find(label).links
        if len(links) == 1:
            return links[0]
        if not links:
            raise CritnodeError(f"there is no link {label!r}, but one that leads the other way")
        listed = ", ".join(map(self.text, links[:_MOST_LISTED]))
        more = ", ..." * (len(links) > _MOST_LISTED)
        raise CritnodeError(f"{label!r} could be {len(links)} links; name each: {listed}{more}")

    def find(self, label: Any) -> Found:
        """Raises CritnodeError if it stands for no link in either direction."""
        label = _as_plain(label)
        if self.are_ids and (link := self._with_id(label)) is not None:
            return Found([link], [])
        if isinstance(label, tuple) and len(label) in (2, 3):
            found = self._between(*label)
            if not any(found):
                key = f" with the key {label[2]!r}" if label[2:] else ""
                raise CritnodeError(f"there is no link between {label[0]!r} and {label[1]!r}{key}")
            return found
        readings, errors = [], []
        for parts in _readings(label) if isinstance(label, str) else ():
            try:
                readings.append(self.find(parts))
            except CritnodeError as error:
                errors.append(error)
        if len(readings) > 1:
            raise CritnodeError(
                f"{label!r} can be read in several ways; give its ends apart, in a JSON list"
            )
        if not readings:
            raise errors[-1] if errors else self._unknown(label)
        return readings[0]

    def _with_id(self, label: Any) -> int | None:
        if isinstance(label, bool | np.bool_):  # True == 1
            return None
        with suppress(TypeError, KeyError):
            return self._by_id[label]
        return self._by_text.get(str(label))

    def _between(self, one: Any, other: Any, *key: Any) -> Found:
        u, v = self._graph.nodes_labelled([one, other]).tolist()
        codes, order = self._by_ends
        code = min(u, v) << 32 | max(u, v)
        links = order[codes.searchsorted(code) : codes.searchsorted(code + 1)].tolist()
        if key:
            links = [link for link in links if str(self._key(link)) == str(key[0])]
        found = Found([], [])
        for link in links:
            is_against = self._links.one_way[link] and self._links.ends[link, 0] != u
            (found.against if is_against else found.links).append(link)
        return found

    def _unknown(self, label: Any) -> CritnodeError:
        if not len(self._links):
            return CritnodeError(f"unknown link {label!r:.60}, as the network has none")
        if not self.are_ids:
            return CritnodeError(
                f"unknown link {label!r:.60}; these links are named by their ends, "
                f"as in {self.text(0)!r}"
            )
        if len(self._links) > _MOST_IDS_TO_SUGGEST_FROM:
            return CritnodeError(f"unknown link {label!r:.60}")
        return CritnodeError(unknown("link", label, self._by_text))

    def _end_labels(self, link: int) -> tuple[Hashable, ...]:
        return tuple(self._graph.labels[end] for end in self._links.ends[link].tolist())

    def _key(self, link: int) -> Any:
        if self._ids is None or self.are_ids:
            return int(self._places[0][link])
        triple: Any = self._ids[link]
        return _as_plain(triple[2])

    @cached_property
    def _by_id(self) -> dict[Hashable, int]:
        return {name: link for link, name in enumerate(self._ids or ())}

    @cached_property
    def _by_text(self) -> dict[str, int]:
        return with_escaped_keys({str(name): link for link, name in enumerate(self._ids or ())})

    @cached_property
    def _by_ends(self) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
        """A code for the two ends of each link, rising, and the links in that order."""
        ends = self._links.ends.astype(np.int64)
        codes = ends.min(axis=1) << 32 | ends.max(axis=1)
        order = np.argsort(codes, kind="stable")
        return codes[order], order

    @cached_property
    def _places(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Each link's place among its parallels, and their number, with itself.

        Opposite one-way links are not parallel, unless a two-way link runs beside them.
        """
        links = self._links
        has_two_way = np.bincount(links.edge, ~links.one_way) > 0
        is_downward = (links.ends[:, 0] > links.ends[:, 1]) & ~has_two_way[links.edge]
        group = 2 * links.edge.astype(np.int64) + is_downward
        order, counts = np.argsort(group, kind="stable"), np.bincount(group)
        place = np.empty(len(links), np.intp)
        place[order] = np.arange(len(links)) - (np.cumsum(counts) - counts)[group[order]]
        return place, counts[group]

    @cached_property
    def _has_parallels(self) -> bool:
        return bool(self._places[0].any())


def _readings(text: str) -> Iterator[tuple[str, ...]]:
    """Each way to take `u--v` or `u--v#key` apart, as labels may hold those marks too."""
    for dashes in list(re.finditer("(?=--)", text))[:_MOST_SPLITS]:
        one, rest = text[: dashes.start()], text[dashes.start() + 2 :]
        yield one, rest
        for mark in list(re.finditer("#", rest))[:_MOST_SPLITS]:
            yield one, rest[: mark.start()], rest[mark.end() :]


def _as_plain(label: Any) -> Any:
    """JSON and YAML turn a tuple into a list, and numpy's numbers print unlike Python's."""
    if isinstance(label, np.number | np.str_):
        return label.item()
    return tuple(map(_as_plain, label)) if isinstance(label, list | tuple | np.ndarray) else label
