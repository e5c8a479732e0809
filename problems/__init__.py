"""CNP, CC-CNP, removal orders, and the incremental state of a graph with nodes deleted."""

from ..engine.state import State
from .cccnp import CCCNP
from .cnp import CNP
from .defence import Defence
from .deletion import DeletionProblem
from .dismantling import Dismantling
from .network import Network
from .objectives import Objective
from .scoring import score
from .tradeoff import TradeOff

__all__ = [
    "CCCNP",
    "CNP",
    "Defence",
    "DeletionProblem",
    "Dismantling",
    "Network",
    "Objective",
    "State",
    "TradeOff",
    "score",
]
