"""Local searches."""

from . import flip_descent, two_exchange
