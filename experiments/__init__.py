"""Experiments: from one YAML file to stored runs, tables and figures."""

from .document import read_strategy
from .reporting.page import report
from .runner import run_experiment
from .tuning.tuner import tune

__all__ = ["read_strategy", "report", "run_experiment", "tune"]
