"""Searches for a removal order."""

from . import anneal_levels, from_sets
