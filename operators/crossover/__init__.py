"""From two parents to a child."""

from . import mixing, overlay, path_relinking, reduce_solve_combine, regions
