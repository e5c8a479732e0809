"""CNP, CC-CNP and their variants, and the incremental state of a graph with nodes deleted."""

from ..engine.state import State
from .cccnp import CCCNP
from .cnp import CNP, score
from .deletion import DeletionProblem
from .tradeoff import TradeOff

__all__ = ["CCCNP", "CNP", "DeletionProblem", "State", "TradeOff", "score"]
