"""Strategies that are made of other strategies."""

from . import islands, named, pipeline, portfolio
