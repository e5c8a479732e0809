"""Searches that move whole regions of a large graph at once."""

from . import band, choice, communities, multilevel
