"""The search for the objectives of chance."""

from . import strategy
