"""Small steps of a search, by kind. Importing the modules registers them; they are used by name."""

from . import (
    acceptance,
    adapters,
    construct,
    crossover,
    destroy,
    improve,
    mutation,
    repair,
    replacement,
    selection,
    selectors,
)
from .checking import check_objective, check_operator, check_problem

__all__ = ["check_objective", "check_operator", "check_problem"]
