"""Set packing of the components that many solutions have left, as a way to recombine them all."""

from . import strategy

__all__ = ["strategy"]
