"""A network with new links, for which the numbers of the old one are carried over."""

from typing import Any

import numpy as np

from ...engine.arrays import Counts, Reals
from ...graphs.extension import with_links
from ...graphs.items import Edges, Nodes, items_of
from ..network import Network
from .candidates import Candidates


class Extended(Network):
    """A network with some candidates built. They can be deleted, as other links and edges can."""

    def __init__(self, base: Network, candidates: Candidates, added: Counts) -> None:
        self._base, self._candidates, self._added = base, candidates, added
        numbers = {name: column[added] for name, column in candidates.attributes.items()}
        graph = with_links(base.graph, candidates.ends[added], candidates.one_way, numbers)
        self.items, self.variants = items_of(graph, base.delete), base.variants
        self._freeze(graph=graph, delete=base.delete, size=self.items.count, value=base.value)
        self._numbers, self._cost_source = {}, base._cost_source
        cost, protected, self._spared = base.cost, base.protected, base._spared
        if self.delete != "nodes":
            cost = np.ones(len(added))
            if base._cost_source is not None:
                cost = self._new_numbers(base.items, base._cost_source, base.cost)
            cost = self._joined(self.items, base.cost, cost)
            protected, self._spared = (
                self._joined(self.items, flags, np.zeros(len(added), np.bool_))
                for flags in (base.protected, base._spared)
            )
        self._freeze(cost=cost, protected=protected)

    def link_numbers(self, source: Any) -> Reals:
        return self._extended(self._links, source, self._base.link_numbers(source))

    def _numbers_of(self, items: Nodes, source: Any, *, by_edges: bool = False) -> Reals:
        """A file or a list of the user's knows nothing of the new links, so the base reads it."""
        own = self._base._edges if isinstance(items, Edges) else self._base._links
        return self._extended(items, source, self._base._numbers_of(own, source, by_edges=by_edges))

    def _extended(self, items: Nodes, source: Any, old: Reals) -> Reals:
        numbers: Reals = self._joined(items, old, self._new_numbers(items, source, old))
        return numbers

    def _new_numbers(self, items: Nodes, source: Any, old: Reals) -> Reals:
        of_links = old[self._base.graph.links.edge] if isinstance(items, Edges) else old
        return self._candidates.numbers(source, of_links)[self._added]

    def _joined(self, items: Nodes, old: Any, new: Any) -> Any:
        """One array for all edges or links, from those of the base and of the added links."""
        if not isinstance(items, Edges):
            return np.append(old, new)
        edge, count = self.graph.links.edge, len(self._base.graph.links)
        joined = np.empty(items.count, old.dtype)
        joined[edge[count:]] = new
        joined[edge[:count]] = old[self._base.graph.links.edge]
        return joined
