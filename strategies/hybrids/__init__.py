"""Strategies that are made of other strategies."""

from .. import grasp
from . import islands, named, pipeline, portfolio
