"""From two parents to a child."""

from . import mixing, orders, overlay, path_relinking, reduce_solve_combine, regions
