"""The search for a defence, and `defend`."""

from . import strategy
