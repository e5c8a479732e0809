"""The search for the objectives of distance. Importing the module registers it."""

from . import anneal
