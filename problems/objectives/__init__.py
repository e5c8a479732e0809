"""What harm means, a file for each kind. Importing the modules registers them."""

from .objective import Objective
from .sizes import ObjectiveSpec  # first, as it declares the kind

# isort: split
from . import (  # noqa: F401
    efficiency,
    expected_pairs,
    hops,
    outbreak,
    pairs_within,
    spectral_radius,
    strong_pairs,
    supply,
    trips,
)

__all__ = ["Objective", "ObjectiveSpec"]
