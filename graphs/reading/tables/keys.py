"""Which column of a table about nodes holds their labels."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...graph import Graph
from .cells import tidy
from .columns import Column
from .names import (
    names_coordinate,
    names_measure,
    names_nodes,
    names_row_number,
    names_trait,
    squashed,
)

_NEARLY = 0.6  # of the best column's matches, as a table may lack a few nodes
_SHORTEST_WORD = 3


@dataclass(frozen=True)
class Key:
    """A column, tried as the key.

    `labels` gives the node for each label or name, and `ends` the headings of the edges' ends.
    """

    column: Column
    labels: Mapping[str, int]
    ends: Sequence[str] = ()

    @cached_property
    def matches(self) -> int:
        return sum(cell in self.labels for cell in self.column.counts)

    @cached_property
    def repeats(self) -> bool:
        return any(n > 1 and cell in self.labels for cell, n in self.column.counts.items())

    @property
    def is_counter(self) -> bool:
        """Whether it only numbers the rows, and so holds any labels from 1 to n by chance."""
        name = self.column.name
        is_named_so = name is not None and names_row_number(name) and squashed(name) != "id"
        return is_named_so and self.column.is_numeric and self.naming < 2

    @cached_property
    def naming(self) -> int:
        """2 if it is headed as the ends are, 1 as nodes are, and -1 as something else."""
        if (name := self.column.name) is None:
            return 0
        word = re.sub("(?<=...)(id|no|nr|number|code|name)$", "", squashed(name))
        is_a_word = len(word) >= _SHORTEST_WORD and self.ends
        if is_a_word and all(word in squashed(end) for end in self.ends):
            return 2
        if squashed(name) == "id":  # which tables give to their rows as readily as to their nodes
            return 0 if self.column.counts_rows else 1
        if any(names(name) for names in (names_row_number, names_measure, names_trait)):
            return -1
        return -1 if names_coordinate(name) else int(names_nodes(name))


def best_keys(keys: Sequence[Key]) -> list[Key]:
    """The one that matches the most labels and is no mere counter; several if that is in doubt."""
    most = max(key.matches for key in keys)
    near = [key for key in keys if key.matches >= _NEARLY * most]
    near.sort(key=lambda key: (-key.matches, -key.naming, key.repeats))
    best = near[0]
    # A column that repeats a label is a rival only if it is headed as nodes are.
    rivals = [key for key in near[1:] if key.naming >= key.repeats and _differ(key, best)]
    if not most or not rivals:
        return [best]
    named = max(rivals, key=lambda key: key.naming)
    if named.naming == 2 > best.naming and best.column.counts_rows:
        return [named]
    if best.is_counter and best.column.name:  # pandas' unnamed index is often the key itself
        return [named, best]
    return [best, *(k for k in rivals if (k.matches, k.naming) == (best.matches, best.naming))]


def _differ(key: Key, rival: Key) -> bool:
    """Whether they give some row to different nodes. A node's id and its name do not."""
    rows = zip(key.column.cells, rival.column.cells, strict=True)
    return any(
        key.labels[a] != key.labels[b] for a, b in rows if a in key.labels and b in key.labels
    )


def nodes_by_text(graph: Graph) -> dict[str, int]:
    """By their labels, and by their names if no two are the same."""
    known = {name: node for node, name in enumerate(graph.names or ())}
    known = known if len(known) == graph.node_count else {}
    return known | {tidy(str(label)): node for node, label in enumerate(graph.labels)}


def key_text(cell: str, known: Mapping[str, int]) -> str:
    """A cell as a label, where pandas may have written 12 as 12.0."""
    text = tidy(cell)
    return text if text in known or text.removesuffix(".0") not in known else text[:-2]
