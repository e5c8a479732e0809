"""Small random changes."""

from . import orders, trading, vectors
