"""The search for the objective `supply`, as the heaviest side of a cut within the budget."""

from . import strategy
