"""Objectives that are a sum, over the components, of a function of their size.

The engine knows such sums, and searches them far faster than any other objective. This is where
a plain function becomes the engine's terms.
"""

from collections.abc import Callable
from functools import cached_property
from itertools import accumulate
from math import fsum
from numbers import Real
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np

from ...engine.arrays import Counts, Flags, Reals
from ...engine.connectivity import Connectivity, connectivity, pairs_by_group
from ...engine.effects import Joins
from ...engine.terms import Terms, pair_terms, table_sizes, table_terms
from ...framework import PluginError, register, slot
from ...framework.parts.part import FunctionPart
from ...framework.registry.kinds import Kind, declare
from ...framework.registry.plugins import explain, file_of
from ...framework.running.deadline import is_overdue
from ...framework.running.run import BudgetSpent
from .objective import Naming, Objective

_MOST_EXACT = 2**53  # up to here a double holds every whole number
_MOST_ENTRY = 1e200  # so that sums and prices stay finite
# The engine adds terms up, so for `largest` it adds a power of the sizes in which the largest tell.
_STEEPNESS = 6
_MOST_REMEMBERED = 2_000_000  # entries of a function; about 200 MB
_CALLS_PER_LOOK, _SECONDS_TO_FINISH = 16, 0.25  # at the clock; for a scoring that is overdue


class Tabulated(NamedTuple):
    terms: Terms
    is_whole: bool  # whether the objective takes only whole values
    never_rises: bool  # whether it is certain that no deletion makes it worse


class SizeFunction(FunctionPart, Objective):
    """A function of a size with its keyword arguments."""

    @cached_property
    def is_pairs(self) -> bool:
        return self.entry.factory is pairs

    @property
    def is_largest(self) -> bool:
        return self.entry.factory is largest

    def value(self, deleted: Flags) -> float:
        left = self.network.without(deleted)
        value = self.network.value[self.network.kept_nodes(deleted)]
        found = connectivity(left, np.zeros(left.node_count, np.bool_), value)
        return self.of(found, not (value % 1).any())

    def of(self, found: Connectivity, has_whole_sizes: bool) -> float:
        """The objective of a graph with these components."""
        if self.is_pairs or self.is_largest:
            return as_figure(found.pairs if self.is_pairs else found.largest, has_whole_sizes)
        sizes, counts = np.unique(found.sizes, return_counts=True)
        entries = self._recalled(sizes, has_whole_sizes)
        terms = [entry * count for entry, count in zip(entries, counts.tolist(), strict=True)]
        return sum(terms) if all(isinstance(term, int) for term in terms) else fsum(terms)

    def rises(self, joins: Joins, has_whole_sizes: bool) -> Reals:
        """For each deleted node, the rise of the objective if it alone came back."""
        beside = np.bincount(joins.node, joins.size, len(joins.value))
        if self.is_largest:
            return np.maximum(joins.value + beside - joins.largest, 0)
        if self.is_pairs:
            return joins.value * beside + pairs_by_group(joins.node, joins.size, len(beside))
        sizes = np.concatenate([joins.value + beside, joins.size])
        entries, unit = self._in_whole_units(sizes, has_whole_sizes)
        rises = entries[: len(beside)]
        np.subtract.at(rises, joins.node, entries[len(beside) :])
        return np.array(rises / unit, np.float64)

    def along(
        self, sizes: Reals, first: Counts, end: Counts, times: int, has_whole_sizes: bool
    ) -> Reals:
        """The objective at so many `times`; component i is there in `range(first[i], end[i])`."""
        entries, unit = self._in_whole_units(sizes, has_whole_sizes)
        changes = np.zeros(times + 1, object)
        np.add.at(changes, first, entries)
        np.subtract.at(changes, end, entries)
        return np.array([total / unit for total in accumulate(changes[:-1].tolist())], np.float64)

    def tabulated(self, value: Reals, counts: Flags, top: Callable[[], float]) -> Tabulated:
        """For nodes of these values, of which `counts` make components, up to the size `top`."""
        has_whole_sizes = not (value % 1).any()
        if self.is_pairs or not counts.any():
            return Tabulated(pair_terms(value), has_whole_sizes, True)
        sizes, is_complete = table_sizes(value[counts], top())
        if self.is_largest:
            entries = (sizes / pair_terms(value).typical_value) ** _STEEPNESS
            return Tabulated(table_terms(value, counts, sizes, entries), has_whole_sizes, True)
        entries = self._table(sizes, has_whole_sizes)
        # Lone nodes are most of a scoring, so their terms are asked for before any clock runs.
        self._recalled(np.unique(value[counts]), has_whole_sizes)
        terms = table_terms(value, counts, sizes, entries)
        is_whole = not (entries % 1).any() and np.abs(entries).max() < _MOST_EXACT / 2
        loses_by_shrinking = counts.all() and (entries < 0).any()  # an edge takes no value along
        never_rises = is_complete and not terms.splits_can_hurt and not loses_by_shrinking
        return Tabulated(terms, is_complete and has_whole_sizes and is_whole, never_rises)

    @property
    def _naming(self) -> Naming:
        if self.is_pairs:
            return Naming("pairs", "pairs", "connected pairs", frozenset())
        variants = {"objective", "largest"} if self.is_largest else {"objective"}
        return super()._naming._replace(variants=frozenset(variants))

    def _table(self, sizes: Reals, as_whole: bool) -> Reals:
        """The last one is kept, since a search may pose the problem anew, as a defence does."""
        key, known = (sizes[0], sizes[-1], len(sizes), as_whole), vars(self).get("_last_table")
        if not known or known[0] != key:
            known = key, np.array(self._entries(sizes.tolist(), as_whole), np.float64)
            vars(self)["_last_table"] = known
        table: Reals = known[1]
        return table

    def _in_whole_units(self, sizes: Reals, as_whole: bool) -> tuple[Any, int]:
        """The entries times one number, as Python's integers, whose sums lose nothing."""
        distinct, place = np.unique(sizes, return_inverse=True)
        ratios = [entry.as_integer_ratio() for entry in self._recalled(distinct, as_whole)]
        unit = max((below for _, below in ratios), default=1)  # all are powers of two
        return np.array([above * (unit // below) for above, below in ratios], object)[place], unit

    def _recalled(self, sizes: Reals, as_whole: bool) -> list[float]:
        """The function may be slow, so it is asked for each size only once."""
        if len(known := self._known[as_whole]) > _MOST_REMEMBERED:
            known = self._known[as_whole] = {}
        wanted = sizes.tolist()
        new = [size for size in wanted if size not in known]
        known.update(zip(new, self._entries(new, as_whole), strict=True))
        return [known[size] for size in wanted]

    @cached_property
    def _known(self) -> dict[bool, dict[float, float]]:
        return {False: {}, True: {}}

    def _entries(self, sizes: list[float], as_whole: bool) -> list[float]:
        """It gives up once the answer is overdue."""
        function, parameters = self.entry.factory, self.entry.parameters
        given = {k: v for k, v in self.arguments.items() if v is not parameters[k].default}
        entries: list[float] = []
        for count, size in enumerate(map(round, sizes) if as_whole else sizes, 1):
            if not count % _CALLS_PER_LOOK and is_overdue(_SECONDS_TO_FINISH):
                raise BudgetSpent
            try:
                entry = function(size, **given)
            except Exception as error:
                cause = explain(error, file_of(self.entry))
                raise PluginError(f"{self.entry} for the size {size} raised {cause}") from error
            entries.append(self._checked(entry, size))
        return entries

    def _checked(self, entry: Any, size: float) -> Any:
        if isinstance(entry, np.generic | np.ndarray) and entry.ndim == 0:
            entry = entry.item()
        is_number = isinstance(entry, int | float | Real)  # the first two are quick to test
        if is_number and abs(entry) <= _MOST_ENTRY:
            return entry if isinstance(entry, int) else float(entry)
        raise PluginError(
            f"{self.entry} for the size {size} gave {entry!r:.60}; "
            f"expected a number between -{_MOST_ENTRY:g} and {_MOST_ENTRY:g}"
        )


declare(Kind("objective", takes=("size",), returns="number", base=Objective, wrapper=SizeFunction))
ObjectiveSpec: TypeAlias = Annotated[Any, slot("objective", "pairs")]


@register("objective")
def pairs(size: float) -> float:
    """The connected pairs. With values, each counts as the product of its two."""
    return size * (size - 1) / 2


@register("objective")
def largest(size: float) -> float:
    """The size of the largest component."""
    return size


@register("objective")
def components(size: float) -> int:
    """Minus the number of components, so that the most is the best."""
    return -1


def as_figure(amount: float, is_whole: bool) -> float:
    """An int where the amount is one, and a double still holds it exactly."""
    return round(amount) if is_whole and abs(amount) < _MOST_EXACT else float(amount)
