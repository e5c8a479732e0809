"""Nodes and edges, gathered while a file is read and then made a graph."""

import re
from array import array
from collections.abc import Hashable, Sequence
from itertools import repeat
from math import nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..graph import Columns, Graph
from ..listing import Listing, are_unique, keys_of
from .building import built
from .content import Content, quoted
from .labels import as_labels, in_numeric_order, is_count, number

_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_MOST_VALUES_FOR_A_NODE = 8  # at the limit on nodes; fewer nodes may have more attributes


class Assembly:
    """Edges between positions, with the names and numeric attributes of both.

    `one_way`, `ids` and `link_kinds` are either empty or get an entry for each edge.
    """

    def __init__(self, source: Content) -> None:
        self.source = source
        self.ends = array("i")  # two for each edge
        self.directed = False  # for all edges, where `one_way` is empty
        self.one_way = bytearray()
        self.ids: list[str | None] = []
        self.has_keys = False  # the ids may count parallel edges from 0, as networkx writes them
        self.link_kinds: list[str] = []
        self.is_inventory = False  # see Listing
        self.unlimited = ""  # the edge attribute in which a missing number means no limit
        self.names: dict[int, str] = {}
        self.edge_attributes: dict[str, array[float]] = {}  # each may stop short of the last edge
        self._attributes: dict[str, dict[int, float]] = {}
        self._places: dict[int, tuple[float, float]] = {}

    @property
    def edge_count(self) -> int:
        return len(self.ends) // 2

    def join(self, one: int, other: int) -> None:
        self.ends.append(one)
        self.ends.append(other)

    def describe(self, node: int, attribute: str, given: str | float | None) -> None:
        """Keep an attribute's value, if it is a number."""
        if (value := self._value(attribute, given)) is not None:
            self._attributes.setdefault(attribute, {})[node] = value

    def place(self, node: int, x: object, y: object, *, on_screen: bool = False) -> None:
        """On a screen y runs downward, and on our maps upward."""
        across, up = number(str(x).strip()), number(str(y).strip())
        if across is not None and up is not None:
            self._places[node] = across, -up if on_screen else up

    def describe_edge(self, attribute: str, given: str | float | None) -> None:
        """Likewise for the edge that was joined last."""
        if (value := self._value(attribute, given)) is not None:
            if attribute not in self.edge_attributes:
                self._check_edge_attributes(len(self.edge_attributes) + 1)
            column = self.edge_attributes.setdefault(attribute, array("d"))
            column.extend(repeat(nan, self.edge_count - len(column)))
            column[-1] = value

    def fold_mirrored(self) -> bool:
        """Where every edge is listed from both of its ends, keep it once. Says if that was so.

        If the two directions differ in a number, or under `--directed`, they are one-way links.
        """
        pairs = np.array(self.ends, np.int32).reshape(-1, 2)
        rows = Listing.of(pairs[:, 0], pairs[:, 1], True, self._edge_columns())
        if not rows.is_mirrored():
            return False
        is_even = all(_is_symmetric(rows, column) for column in rows.columns.values())
        if self.source.options.directed or not is_even:
            self.directed = True
            return True
        once = rows.one <= rows.other
        self.edge_attributes = {n: array("d", c[once].tobytes()) for n, c in rows.columns.items()}
        self.ends = array("i", pairs[once].astype(np.intc).tobytes())
        return True

    def unfold_half(self) -> None:
        """Under `--directed`, an entry in half of a symmetric matrix stands for two links."""
        if self.source.options.directed:
            columns = self._edge_columns().items()
            self.edge_attributes = {n: array("d", np.tile(c, 2).tobytes()) for n, c in columns}
            back = np.array(self.ends, np.intc).reshape(-1, 2)[:, ::-1]
            self.ends.frombytes(back.tobytes())

    def labelled(
        self,
        labels: Sequence[Hashable],
        ends: ArrayLike | None = None,
        columns: Columns | None = None,
        **parts: Any,
    ) -> Graph:
        """The graph with these labels, and with `ends` and `columns` in place of those gathered."""
        count, limit = len(labels), self.source.options.max_nodes
        self.source.check_nodes(count)
        if count * len(self._attributes) > _MOST_VALUES_FOR_A_NODE * limit:
            raise self.source.error("has too many node attributes; raise --max-nodes")
        attributes: dict[str, NDArray[np.float64]] = {}
        for key, values in self._attributes.items():
            attributes[key] = np.full(count, np.nan)
            attributes[key][list(values)] = list(values.values())
        names = None
        if any(name and name != str(labels[node]) for node, name in self.names.items()):
            names = [self.names.get(node) or str(label) for node, label in enumerate(labels)]
        flat = np.asarray(self.ends if ends is None else ends)
        coordinates = None
        if self._places:
            coordinates = np.full((count, 2), nan)
            coordinates[list(self._places)] = list(self._places.values())
        rows = Listing.of(
            flat[::2],
            flat[1::2],
            np.array(self.one_way, np.bool_) if self.one_way else self.directed,
            self._edge_columns() if columns is None else columns,
            self._link_ids(labels, flat),
            self.link_kinds or None,
        )._replace(is_inventory=self.is_inventory)
        parts |= {"names": names, "attributes": attributes, "coordinates": coordinates}
        return built(self.source, rows, labels, self.unlimited, **parts)

    def _link_ids(self, labels: Sequence[Hashable], ends: NDArray[Any]) -> Sequence[Any] | None:
        if not any(self.ids):
            return None
        texts = [text or "" for text in self.ids]
        if self.has_keys and not are_unique(texts) and "0" in texts and all(map(is_count, texts)):
            pairs = zip(ends.reshape(-1, 2).tolist(), texts, strict=True)
            return [(labels[one], labels[other], int(key)) for (one, other), key in pairs]
        return as_labels(texts)

    def _value(self, attribute: str, given: str | float | None) -> float | None:
        if not isinstance(given, str):
            return given
        if "," in given and _MAY_BE_THOUSANDS.fullmatch(given.strip()):
            self.source.note(
                f"values of {attribute!r} were left out, as a comma in them may mark decimals or "
                "thousands"
            )
            return None
        return number(given.strip())

    def _edge_columns(self) -> Columns:
        self._check_edge_attributes(len(self.edge_attributes))
        return {
            name: np.append(column, np.full(self.edge_count - len(column), nan))
            for name, column in self.edge_attributes.items()
        }

    def _check_edge_attributes(self, count: int) -> None:
        if count * self.edge_count > _MOST_VALUES_FOR_A_NODE * self.source.options.max_nodes:
            raise self.source.error("has too many edge attributes; raise --max-nodes")


class Numbered(Assembly):
    """For formats that declare a number of nodes and count them from `first`."""

    def __init__(self, source: Content, count: int, line: int, first: int = 1) -> None:
        super().__init__(source)
        source.check_nodes(count, line)
        self.count, self.first = count, first

    def node(self, text: str, line: int) -> int:
        node = self.source.integer(text, "a node", line) - self.first
        if not 0 <= node < self.count:
            last = self.first + self.count - 1
            raise self.source.error(f"node {text} is outside {self.first} to {last}", line)
        return node

    def graph(self) -> Graph:
        return self.labelled(range(self.first, self.first + self.count))


class Named(Assembly):
    """For formats in which any text can be a node's id."""

    def __init__(self, source: Content) -> None:
        super().__init__(source)
        self.positions: dict[str, int] = {}

    def mention(self, label: str) -> int:
        return self.positions.setdefault(label, len(self.positions))

    def declare(self, label: str | None, line: int | None) -> int:
        if label is None:
            raise self.source.error("a node has no id", line)
        if label in self.positions:
            raise self.source.error(f"node {quoted(label)} is declared twice", line)
        self.source.check_nodes(len(self.positions) + 1, line)
        return self.mention(label)

    def join_declared(self, one: str | None, other: str | None, line: int | None) -> None:
        for end in (one, other):
            if end is None:
                raise self.source.error("an edge lacks its source or its target", line)
            if end not in self.positions:
                raise self.source.error(f"an edge ends at the undeclared node {quoted(end)}", line)
            self.ends.append(self.positions[end])

    def graph(self, **parts: Any) -> Graph:
        """The graph with its nodes in the file's order. `parts` are more of its fields."""
        return self.labelled(as_labels(list(self.positions)), **parts)

    def sorted_graph(self) -> Graph:
        """The same with numbered nodes in order, for files that only mention their nodes."""
        return self.labelled(*in_numeric_order(list(self.positions), self.ends))


def _is_symmetric(rows: Listing, column: NDArray[np.float64]) -> bool:
    there, back = keys_of(rows.one, rows.other), keys_of(rows.other, rows.one)
    ordered = (column[np.lexsort((column, keys))] for keys in (there, back))
    return bool(np.allclose(next(ordered), next(ordered), 1e-12, 0, equal_nan=True))


def two_mode_labels(
    source: Content, rows: Sequence[object], columns: Sequence[object]
) -> list[str]:
    """Labels that keep a row's node apart from a column's node with the same id."""
    source.check_nodes(len(rows) + len(columns))
    source.note("the network has two kinds of node, which are labelled row-ID and column-ID")
    return [f"row-{row}" for row in rows] + [f"column-{column}" for column in columns]
