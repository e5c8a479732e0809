"""What harm means, a file for each kind. Importing the modules registers them."""

from .objective import Objective
from .sizes import ObjectiveSpec  # first, as it declares the kind

# isort: split
from . import hops, spectral_radius

__all__ = ["Objective", "ObjectiveSpec", "hops", "spectral_radius"]
