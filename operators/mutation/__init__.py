"""Small random changes."""

from . import by_effect, orders, trading, vectors
