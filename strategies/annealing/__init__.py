"""Simulated annealing: over labelled blocks, and under a hop limit."""

from . import anneal, hop_anneal
