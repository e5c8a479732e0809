"""What to harden or to build, so that the worst attack does the least harm."""

from .problem import Defence

__all__ = ["Defence"]
