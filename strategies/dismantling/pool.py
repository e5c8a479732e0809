"""The memetic pool for removal orders."""

from typing import Any

_GROWN = {"name": "anneal", "start_temperature": 0.5, "cap": 1}
_FOUNDERS = [
    "from-cap",
    {"name": "from-cap", "cap": 0.9},
    {"name": "from-cap", "using": _GROWN},
    {"name": "from-cap", "using": "communities", "cap": 0.5},
    {"name": "from-cap", "using": "multilevel"},
    {"name": "from-cap", "using": _GROWN, "cap": 0.4},
]
_REHEATS = [{"name": "anneal-levels", "start_temperature": heat} for heat in (0.08, 0.16, 0.3, 0.5)]
_POOL = {
    "name": "memetic",
    "effort": 400,
    "patience": 5,
    "crossover_rate": 0,
    "construct": _FOUNDERS,
}

# The second is for edges, which have no levels.
ORDER_POOLS: tuple[dict[str, Any], ...] = (
    _POOL | {"improve": [*_REHEATS, "from-budget"]},
    _POOL | {"improve": ["reorder-stretches", "from-budget"]},
)
