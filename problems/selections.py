"""Some items, from the forms in which users name them: labels, kinds, or a flag for each."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from ..engine.arrays import Counts, Flags
from ..framework import CritnodeError
from ..graphs import Graph
from ..graphs.items import Edges, LinkItems, Nodes

# All items of a kind, as in {"kind": "pump"}. No label is a mapping, so none can be taken for this.
Kinds: TypeAlias = Mapping[Literal["kind"], str | Sequence[str]]
Selection: TypeAlias = Sequence[Hashable | Kinds] | Kinds


def selected(items: Nodes, given: Any, owner: Any = None) -> Counts:
    """Their numbers. `owner` is the graph as the user gave it, whose edges have their own order."""
    if given is None:
        return np.empty(0, np.int64)
    if isinstance(given, str) or not hasattr(given, "__iter__"):
        return items.labelled([given])
    if _is_kinds(given) and (items.kinds or not _is_label(items, "kind")):
        given = [given]
    if isinstance(given, list | tuple) and any(map(_is_kinds, given)):
        words = [each["kind"] for each in given if _is_kinds(each)]
        words = [word for some in words for word in ([some] if isinstance(some, str) else some)]
        labelled = items.labelled(each for each in given if not _is_kinds(each))
        return np.concatenate([labelled, items.of_kinds(words)])
    if getattr(given, "ndim", 1) == 2 and hasattr(given, "columns"):
        return _in_frame(items, given, owner)
    is_keyed = hasattr(given, "keys") and not type(given).__module__.startswith("networkx.")
    values = [value for _, value in given.items()] if is_keyed else list(given)
    are_flags = bool(values) and all(isinstance(value, bool | np.bool_) for value in values)
    are_bits = len(values) > 2 and all(map(_is_bit, values))
    if is_keyed and (are_flags or (are_bits and not _counts_rows(given))):
        return _by_label(items, given, np.array(values, np.bool_))
    if are_flags and not any(type(label) is bool for label in items.network.labels[:2]):
        return _by_position(items, np.array(values, np.bool_), owner)
    if are_bits and len(values) == items.count and not isinstance(items, Edges):
        raise CritnodeError("zeros and ones could be labels; give booleans, or the labels")
    return items.labelled(given if is_keyed and isinstance(given, Mapping) else values)


def listed_nodes(graph: Graph, given: Sequence[Any]) -> Counts:
    """From labels, in their order, and from kinds, whose nodes come last."""
    if not any(map(_is_kinds, given)):
        return graph.nodes_labelled(given)
    return np.array(list(dict.fromkeys(selected(Nodes(graph), list(given)).tolist())), np.int64)


def own_order(items: Nodes, owner: Any) -> list[Hashable] | None:
    """The edges as the user's graph lists them, or None if the items are in the order of ours."""
    if items.noun == "node" or owner is None or isinstance(owner, Graph):
        return None
    are_links = isinstance(items, LinkItems)
    if hasattr(owner, "number_of_edges") and owner.number_of_edges() == items.count:
        return list(owner.edges if are_links else owner.edges())  # a multigraph's, with their keys
    links = items.network.links
    if are_links and (links.ids or links.kinds) and not hasattr(owner, "number_of_edges"):
        return None  # such links are kept in the order of their file
    raise CritnodeError(
        f"the {items.noun}s have no set order; give an attribute, or a mapping by pairs"
    )


def _is_kinds(given: Any) -> bool:
    is_keyed = isinstance(given, Mapping) and list(given) == ["kind"]
    return is_keyed and isinstance(given["kind"], str | list | tuple | set)


def _is_label(items: Nodes, label: str) -> bool:
    return items.noun == "node" and label in items.network.labels


def _by_position(items: Nodes, flags: Flags, owner: Any) -> Counts:
    if len(flags) != items.count:
        raise CritnodeError(f"{len(flags)} flags were given for {items.count} {items.noun}s")
    order = own_order(items, owner)
    return np.flatnonzero(flags) if order is None else items.labelled(order)[flags]


def _by_label(items: Nodes, given: Any, flags: Flags) -> Counts:
    if not _counts_rows(given):
        return items.labelled(given.keys())[flags]
    try:
        found: Counts = items.labelled(given.keys())[flags]
    except CritnodeError:
        return _by_position(items, flags, None)
    if len(flags) == items.count and not np.array_equal(np.sort(found), np.flatnonzero(flags)):
        raise CritnodeError(
            "the index of the flags may hold labels or positions; pass flags.to_dict() for labels, "
            "or flags.to_numpy() for the graph's order"
        )
    return found


def _in_frame(items: Nodes, frame: Any, owner: Any) -> Counts:
    """A data frame iterates over the names of its columns, which could pass for labels."""
    columns = [frame[name] for name in frame.columns]
    if len(columns) == 1:
        return selected(items, columns[0], owner)
    if len(columns) == items.ends or (isinstance(items, LinkItems) and len(columns) <= 3):
        return items.labelled(zip(*columns, strict=True))
    raise CritnodeError(f"give one column of the data frame, which has {len(columns)}")


def _counts_rows(given: Any) -> bool:
    """Whether it is a Series whose index is the one that pandas gives by default."""
    return not isinstance(given, Mapping) and list(given.keys()) == list(range(len(given)))


def _is_bit(value: Any) -> bool:
    return isinstance(value, int | float | np.number) and value in (0, 1)
