"""The objective as kernels see it: a sum, over the components, of a term in their size.

    total = sum(term(size) for each component) - sum(own_term(value) for each kept node)

A size is a sum of node values. By default `term` and `own_term` are half the square, which makes
the total the connected pairs. Any other objective is a table of `term`, with `own_term` 0, so that
a new one compiles nothing.
"""

from collections.abc import Callable
from math import frexp, ldexp
from typing import Any, NamedTuple

import numpy as np

from ..framework.compiling.kernels import as_int64, inline
from .arrays import Flags, Reals
from .spans import of_spans

# A table has an entry for every possible size where that takes no more than this many. Otherwise
# it has this many, evenly spaced, and a size between two of them is interpolated.
_ENTRIES_PER_NODE, _FEWEST_ENTRIES, _MOST_ENTRIES = 16, 2**16, 2**21
_MOST_DECIMALS = 6
_ROUNDING = 1e-12  # relative; above what a few operations on doubles lose
_NO_TABLE = np.empty(0)


@of_spans
class Terms(NamedTuple):
    """The nodes' values, and the table of `term` if the objective is not the pairs."""

    value: Reals  # by node; multiples of one power of two, so that their sums are exact
    typical_value: float
    unit: float  # the least that joining two typical nodes changes: the scale of tie-breaks
    table: Reals = _NO_TABLE
    least_size: float = 0.0  # the size that the table's first entry is for
    density: float = 0.0  # entries for each unit of size
    splits_can_hurt: bool = False  # whether some pieces may sum to more than their whole


def pair_terms(value: Reals) -> Terms:
    """The terms of the connected pairs, for nodes of these values."""
    typical = float(value[value > 0].mean()) if value.any() else 1.0
    return Terms(snapped(value, value), typical, typical**2)


def as_pairs(terms: Terms) -> Terms:
    """The terms of the connected pairs, for the same values as `terms`."""
    return Terms(terms.value, terms.typical_value, terms.typical_value**2)


def snapped(amounts: Any, value: Reals) -> Any:
    """`amounts`, rounded to the finest step at which any sum of `value` is still exact."""
    step = _quantum(value)
    return np.rint(amounts / step) * step


def table_sizes(value: Reals, largest: float) -> tuple[Reals, bool]:
    """The sizes to tabulate for nodes of these values, and whether no other size can occur."""
    least = float(value.min())
    most = int(np.clip(_ENTRIES_PER_NODE * len(value), _FEWEST_ENTRIES, _MOST_ENTRIES))
    if step := common_step(value):
        count = round((largest - least) / step) + 1
        if count <= max(most, len(value)):
            sizes = least + step * np.arange(count, dtype=np.float64)
            return sizes.round(_MOST_DECIMALS), True
    return np.linspace(least, largest, most if largest > least else 1), largest == least


def common_step(amounts: Reals) -> float:
    """The greatest number with a few decimals of which all are multiples, or 0."""
    for decimals in range(_MOST_DECIMALS + 1):
        scaled = amounts * 10**decimals
        if scaled.sum() < 2**52 and np.allclose(scaled, scaled.round(), 1e-15, 0):
            return float(np.gcd.reduce(scaled.round().astype(np.int64)) / 10**decimals)
    return 0.0


def table_terms(value: Reals, counts: Flags, sizes: Reals, entries: Reals) -> Terms:
    """The terms of an objective that is `entries` at the evenly spaced `sizes`.

    A size of 0 means no component, so each node flagged in `counts` gets at least a tiny value.
    """
    trace = _quantum(value)
    pairs = pair_terms(value)
    per_size = entries / np.maximum(sizes, trace)
    terms = pairs._replace(
        value=np.maximum(pairs.value, trace * counts),
        table=np.append(entries, entries[-1]),
        least_size=float(sizes[0]),
        density=float((len(sizes) - 1) / ((sizes[-1] - sizes[0]) or 1)),
        splits_can_hurt=bool((np.diff(per_size) < -_ROUNDING * np.abs(per_size[1:])).any()),
    )
    return terms._replace(unit=_unit(lambda size: term(terms, size), terms.typical_value, entries))


def _unit(term_of: Callable[[float], float], typical: float, entries: Reals) -> float:
    changes = term_of(2 * typical) - 2 * term_of(typical), term_of(typical)
    return float(next((abs(c) for c in (*changes, *entries[entries != 0][:1]) if c), 1.0))


def _quantum(value: Reals) -> float:
    return ldexp(1.0, frexp(float(value.sum()) or 1.0)[1] - 52)


@inline
def term(terms: Terms, size: float) -> float:
    """What a component of `size` adds to the objective."""
    if not len(terms.table):
        return 0.5 * size * size
    place = min(max((size - terms.least_size) * terms.density, 0.0), len(terms.table) - 2.0)
    at = as_int64(place)
    entry = terms.table[at] + (place - at) * (terms.table[at + 1] - terms.table[at])
    return float(entry) if size > 0 else 0.0


@inline
def growth(terms: Terms, size: float, more: float) -> float:
    """The delta of a term as its size grows by `more`."""
    if not len(terms.table):
        return (size + 0.5 * more) * more
    return term(terms, size + more) - term(terms, size)


@inline
def own_term(terms: Terms, value: float) -> float:
    """What a kept node takes off the sum: it makes no pair with itself."""
    return 0.0 if len(terms.table) else 0.5 * value * value
