"""Local searches."""

from . import cbns, flip_descent, hill_climb, order_descent, two_exchange
