"""The pairs of nodes that can still reach each other both ways."""

from typing import Any

import numpy as np

from ...engine.arrays import Flags, Nodes, Reals
from ...engine.condensation import joined
from ...engine.connectivity import pairs_by_group
from ...engine.reach import dominator_tree
from ...engine.strong_components import strong_components
from ...engine.terms import pair_terms
from ...framework import register
from .directed_shortcuts import StrongShortcuts
from .objective import Naming, Objective
from .shortcuts import Charge, Shortcuts, SizeShortcuts
from .sizes import as_figure

_FALLING_APART = 0.5  # a guess at the share of the pairs within the parted nodes that are lost too
_MOST_LINKS_FOR_A_POOL = 500_000  # beyond, a run of a minute affords only a few coolings
_ONE_PASS = {
    "name": "pipeline",
    "steps": ["by-gains", "by-pairs", {"name": "strong-anneal", "start_temperature": 0.1}],
}


@register("objective")
class StrongPairs(Objective):
    """The pairs that can reach each other both ways, along the links' direction.

    With values, each counts as the product of its two. With no one-way link, this is `pairs`.
    """

    item_kinds = ("nodes", "edges", "links")
    proxies = ("pairs",)
    never_rises = uses_threads = True

    def prepare(self) -> None:
        self._arcs = self.network._arcs()

    def value(self, deleted: Flags) -> float:
        component, value = self.components(deleted), self.network.value
        kept = component >= 0
        if "values" in self.network.variants:
            pairs = float(pairs_by_group(component[kept], value[kept], len(value)).sum())
        else:
            sizes = np.bincount(component[kept])
            pairs = int(sizes @ (sizes - 1)) // 2
        return as_figure(pairs, not (value % 1).any())

    def gains(self, deleted: Flags) -> Reals:
        """By how much an item parts from a root of its component, on the way there or back."""
        tail, head, value, size, roots = self._within_components(deleted)
        trees = (dominator_tree(len(value), *way, roots) for way in ((tail, head), (head, tail)))
        parted = np.where(roots, value, np.maximum(*(tree.sums(value) for tree in trees)))
        smaller = np.minimum(parted - value, size - parted)
        gains: Reals = parted * (size - parted) + _FALLING_APART * smaller**2 / 2
        return gains[len(gains) - self.network.size :]

    def describe(self, deleted: Flags) -> dict[str, Any]:
        component = self.components(deleted)
        sizes = np.bincount(component[component >= 0])
        return {
            "strong_components": len(sizes),
            "largest_strong": int(sizes.max(initial=0)),
            "directed": bool(self.network.graph.links.one_way.any()),
        }

    def components(self, deleted: Flags, first: int = 0) -> Nodes:
        """Each node's strong component, or -1. No arc that is left leads to a higher one."""
        offsets, head, _, item = self._arcs
        kept = self.network.kept_nodes(deleted)
        return strong_components(offsets, head, item, deleted, kept, first)

    def _effects(self, deleted: Flags) -> Any:
        network, component = self.network, self.components(deleted)
        kept, (offsets, head, _, item) = component >= 0, self._arcs
        sizes, count = np.bincount(component[kept], network.value[kept]), int(deleted.sum())
        number = (len(sizes) + deleted.cumsum() - 1).astype(np.int32)  # of a deleted item
        if network.delete == "nodes":
            component, own = np.where(kept, component, number), network.value[deleted]
        tail, head = np.repeat(component, np.diff(offsets)), component[head]
        if network.delete != "nodes":  # a closed arc leads through its item
            closed, own = deleted[item], np.zeros(count)
            middle = number[item[closed]]
            tail = np.concatenate([tail[~closed], tail[closed], middle])
            head = np.concatenate([head[~closed], middle, head[closed]])
        sums, squares = joined(sizes.astype(np.float64), tail, head, count)
        rises = own * sums + (sums**2 - squares) / 2
        return rises if (network.value % 1).any() else np.rint(rises).astype(np.int64)

    def _within_components(self, deleted: Flags) -> tuple[Nodes, Nodes, Reals, Reals, Flags]:
        """The arcs inside the components; each node's value, component's size, and if it is a root.

        Where edges or links are deleted, each becomes a further node of value 0.
        """
        network, component = self.network, self.components(deleted)
        offsets, head, _, item = self._arcs
        nodes, kept, value = len(component), component >= 0, network.value
        tail = np.repeat(np.arange(nodes, dtype=np.int32), np.diff(offsets))
        inside = kept[tail] & (component[tail] == component[head]) & ~deleted[item]
        tail, head, item = tail[inside], head[inside], item[inside]
        size = np.bincount(component[kept], value[kept], nodes)[component] * kept.astype(float)
        # A root's own gain is not seen, so it should be no hub; and a leaf is too easily cut off.
        degrees = network.graph.degrees
        typical_first = np.argsort(np.abs(degrees - np.median(degrees)), kind="stable")
        roots = np.zeros(nodes, np.bool_)
        roots[typical_first[np.unique(component[typical_first], return_index=True)[1]]] = True
        if network.delete == "nodes":
            return tail, head, value, size, roots & kept
        middle, none, around = nodes + item, np.zeros(network.size), np.zeros(network.size)
        around[item] = size[tail]
        arcs = np.append(tail, middle), np.append(middle, head)
        return *arcs, np.append(value, none), np.append(size, around), np.append(roots, none > 0)

    def _own_search(self) -> tuple[Any, str]:
        links = self.network.graph.links
        if not links.one_way.any():
            return "by-pairs", "the search for pairs, as no link is one-way"
        if len(links) > _MOST_LINKS_FOR_A_POOL:
            return _ONE_PASS, "a greedy start, the answer for pairs and one cooling, as it is large"
        return "strong-pool", "the answer for pairs, and then annealing that follows direction"

    def _shortcuts(self, charge: Charge) -> Shortcuts:
        network = self.network
        if network.graph.links.one_way.any():
            return StrongShortcuts(charge, network, self._arcs, self.components)
        value = np.pad(network.value, (0, network.items.graph.node_count - len(network.value)))
        return SizeShortcuts(charge, network.items.graph, pair_terms(value))

    @property
    def _naming(self) -> Naming:
        return super()._naming._replace(title="strongly connected pairs")
