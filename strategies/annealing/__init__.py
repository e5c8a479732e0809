"""Simulated annealing: over labelled parts, and under a hop limit."""

from . import anneal, hop_anneal
