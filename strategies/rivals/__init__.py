"""Other people's programs as strategies."""

from . import command
