"""Local searches."""

from . import cbns, flip_descent, hill_climb, order_descent, stretches, two_exchange
