"""Problems, encodings, operators, strategies, the budget and the registry. No graphs here."""

from . import selector  # noqa: F401  (it declares its kind)
from .encoding import BinaryVector, Encoding, Permutation, RandomKeys
from .errors import CritnodeError, PluginError, under, unknown
from .operator import Operator
from .parts.hybrids import register_hybrid
from .parts.part import build, resolve
from .problem import Problem
from .registry import register
from .registry.parameters import Count, Fraction, Positive, slot
from .registry.plugins import load_plugin
from .result import Result
from .running.monitor import OperatorStatistics, Progress, TracePoint
from .running.run import Run
from .score import Member, Score, Solution
from .solving import solve
from .stop import Stop
from .strategy import Strategy

__all__ = [
    "BinaryVector", "Count", "CritnodeError", "Encoding", "Fraction", "Member", "Operator",
    "OperatorStatistics", "Permutation", "PluginError", "Positive", "Problem", "Progress",
    "RandomKeys", "Result", "Run", "Score", "Solution", "Stop", "Strategy", "TracePoint", "build",
    "load_plugin", "register", "register_hybrid", "resolve", "slot", "solve", "under", "unknown",
]  # fmt: skip
