"""Simulated annealing: over labelled blocks, and of any binary problem by its flips."""

from . import anneal, flip_anneal
