"""Linear inequalities, and the points that they are tested on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Reals

TOLERANCE = 1e-6  # ten times what HiGHS allows itself, so that no row is found violated twice


class Point(NamedTuple):
    """A solution of the relaxation. `keys` are sorted; a variable that has none is 0."""

    deleted: Reals
    keys: Counts
    values: Reals

    def at(self, keys: Counts) -> Reals:
        # The last node's v has the highest key of all, so no search runs off the end.
        places = np.searchsorted(self.keys, keys)
        return np.where(self.keys[places] == keys, self.values[places], 0)


class Rows(NamedTuple):
    """Row r's `lengths[r]` terms, each a value times a variable, add up to `lower[r]` or more."""

    lengths: Counts
    keys: Counts
    values: Reals
    lower: Reals

    @classmethod
    def alike(cls, columns: Sequence[Counts], values: Sequence[float], lower: float) -> "Rows":
        """Rows that differ only in their variables: `columns` has the keys of each term."""
        count = len(columns[0])
        return cls(
            np.full(count, len(columns)),
            np.column_stack(columns).ravel(),
            np.tile(np.array(values, np.float64), count),
            np.full(count, float(lower)),
        )

    @classmethod
    def single(cls, keys: Counts, values: Reals, lower: float) -> "Rows":
        return cls(np.array([len(keys)]), keys, values, np.array([float(lower)]))

    @classmethod
    def stacked(cls, blocks: Sequence["Rows"]) -> "Rows":
        none = cls(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0), np.zeros(0))
        return cls(*(np.concatenate(parts) for parts in zip(none, *blocks, strict=True)))

    @property
    def starts(self) -> Counts:
        return np.cumsum(self.lengths) - self.lengths

    def sums(self, terms: Reals) -> Reals:
        """Add up a number for each term, row by row. No row may be empty."""
        return np.add.reduceat(terms, self.starts)

    def violations(self, point: Point) -> Reals:
        return self.lower - self.sums(self.values * point.at(self.keys))

    def chosen(self, rows: Counts) -> "Rows":
        """These rows, in their present order."""
        wanted = np.zeros(len(self.lower), np.bool_)
        wanted[rows] = True
        terms = np.repeat(wanted, self.lengths)
        return Rows(self.lengths[wanted], self.keys[terms], self.values[terms], self.lower[wanted])

    def scaled(self) -> "Rows":
        """Each times the power of two that brings its largest coefficient near 1."""
        shifts = 1 - np.frexp(np.maximum.reduceat(np.abs(self.values), self.starts))[1]
        values = np.ldexp(self.values, np.repeat(shifts, self.lengths))
        return self._replace(values=values, lower=np.ldexp(self.lower, shifts))

    def distinct(self) -> "Rows":
        """Without repeats. A hash that collides costs one cut for one round."""
        mixed = np.sin(self.keys + 1.0).round(9)
        hashes = (self.sums(self.values * mixed) + self.lower).round(9)
        return self.chosen(np.unique(hashes, return_index=True)[1])
