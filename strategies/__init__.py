"""Whole searches. Importing the modules registers them; they are used by name."""

from . import (
    annealing,
    auto,
    by_objective,
    chances,
    defence,
    dismantling,
    distances,
    genetic,
    grasp,
    guided,
    hybrids,
    listing,
    lower_cap,
    memetic,
    multistart,
    neighbourhoods,
    packing,
    proxies,
    rivals,
    scales,
    strong,
    supply,
    sweep,
    tabu,
    vns,
)
from .alternatives import compare
from .defence.plan import Plan, defend
from .dismantling.removal_order import RemovalOrder, dismantle
from .exact import write_model
from .front import Front, pareto
from .pymoo_algorithms import to_pymoo

__all__ = [
    "Front",
    "Plan",
    "RemovalOrder",
    "compare",
    "defend",
    "dismantle",
    "pareto",
    "to_pymoo",
    "write_model",
]
