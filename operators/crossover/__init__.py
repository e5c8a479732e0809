"""From two parents to a child."""

from . import mixing, path_relinking, reduce_solve_combine, regions
