"""The search for strongly connected pairs."""

from . import anneal, pool
