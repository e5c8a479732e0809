"""Nodes and edges, gathered while a file is read and then made a graph."""

from array import array
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..graph import Graph
from .content import Content, quoted
from .labels import as_labels, in_numeric_order, number

_MOST_VALUES_FOR_A_NODE = 8  # at the limit on nodes; fewer nodes may have more attributes


class Assembly:
    """Edges between positions, with the names and numeric attributes of their nodes."""

    def __init__(self, source: Content) -> None:
        self.source = source
        self.ends = array("i")  # two for each edge
        self.directed = False
        self.names: dict[int, str] = {}
        self._attributes: dict[str, dict[int, float]] = {}

    @property
    def edge_count(self) -> int:
        return len(self.ends) // 2

    def join(self, one: int, other: int) -> None:
        self.ends.append(one)
        self.ends.append(other)

    def describe(self, node: int, attribute: str, text: str) -> None:
        """Keep an attribute's value, if it is a number."""
        if (value := number(text.strip())) is not None:
            self._attributes.setdefault(attribute, {})[node] = value

    def fold_mirrored(self) -> bool:
        """Where every edge is listed from both of its ends, keep it once. Says if that was so."""
        pairs = np.array(self.ends, np.int64).reshape(-1, 2)
        one, other = pairs[:, 0], pairs[:, 1]
        mirrored = np.array_equal(np.sort(one << 32 | other), np.sort(other << 32 | one))
        if mirrored:
            self.ends = array("i", pairs[one <= other].astype(np.intc).tobytes())
        return mirrored

    def labelled(self, labels: Sequence[Hashable], ends: ArrayLike | None = None) -> Graph:
        """The graph with these labels, and with `ends` in place of the gathered ones."""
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
        return Graph.from_arrays(
            flat[::2],
            flat[1::2],
            labels,
            names=names,
            attributes=attributes,
            directed=self.directed,
        )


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

    def graph(self) -> Graph:
        """The graph with its nodes in the file's order."""
        return self.labelled(as_labels(list(self.positions)))

    def sorted_graph(self) -> Graph:
        """The same with numbered nodes in order, for files that only mention their nodes."""
        return self.labelled(*in_numeric_order(list(self.positions), self.ends))


def two_mode_labels(
    source: Content, rows: Sequence[object], columns: Sequence[object]
) -> list[str]:
    """Labels that keep a row's node apart from a column's node with the same id."""
    source.check_nodes(len(rows) + len(columns))
    source.note("the network has two kinds of node, which are labelled row-ID and column-ID")
    return [f"row-{row}" for row in rows] + [f"column-{column}" for column in columns]
