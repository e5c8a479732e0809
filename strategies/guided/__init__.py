"""The search for an objective whose evaluations are dear, so that each must be spent well."""

from . import swaps
