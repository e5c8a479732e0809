"""The configurations of `memetic` that `auto` chooses from, as plain data.

A pool's founders compete, so each pool lists several kinds of construction.
"""

from typing import Any


def _annealing(heat: float, **parameters: Any) -> dict[str, Any]:
    return {"name": "anneal", "start_temperature": heat, **parameters}


def _overlay(heat: float, freeze: float = 0) -> dict[str, Any]:
    """It takes all the work that it is given."""
    solve = _annealing(heat, end_temperature=0.1)
    return {"name": "overlay", "effort": 10**6, "freeze": freeze, "solve": solve}


# For CNP and CC-CNP: annealing alone.
#
# Which of "a giant with pieces shaved off" and "all in fragments" is better cannot be told in
# advance, and annealing does not cross between them. So the founders climb a ladder of caps, in
# an order that covers it coarsely first, in case the run affords only a few.
_CAPS = (0.1, 0.025, 0.3, 0.05, 0.2, 0.012, 0.5)
_REHEATS = (0.25, 0.16, 0.1)
# Caps below a solution's largest component, which change the number of components.
_SQUEEZES = (0.55, 0.7, 0.85)

ANNEALING_POOL: dict[str, Any] = {
    "name": "memetic",
    "patience": 5,
    "construct": [
        "anneal",
        *({"name": "anneal", "start_temperature": 0.5, "cap": c} for c in _CAPS),
    ],
    "crossover": ["regions", "reduce-solve-combine"],
    "improve": [
        *({"name": "anneal", "start_temperature": heat} for heat in _REHEATS),
        *({"name": "anneal", "cap": cap} for cap in _SQUEEZES),
    ],
}

# For each shape of graph that `by-shape` tells apart.
_BANDED = {"name": "communities", "improve": "band"}
_PACKING = {"name": "pack", "patience": 1, "largest": 100, "fewest": 50}
# Where a graph has communities, solutions differ in which ones they cut off, and no annealing is
# long enough to change that. Many cheap children of many unlike parents do better than a few long
# searches, and vary less with the seed.
_WIDE = {"name": "memetic", "replacement": "crowding", "patience": 15, "crossover_rate": 1}
_SMALL_REHEATS = [
    *(_annealing(heat) for heat in _REHEATS),
    *(_annealing(heat, end_temperature=0.1) for heat in (0.35, 0.45)),
]

SMALL = ANNEALING_POOL | {
    "population": 16,
    "crossover_rate": 0.85,
    "intensify": _PACKING,
    "construct": [*ANNEALING_POOL["construct"], "communities", "communities"],
    "crossover": [*ANNEALING_POOL["crossover"], *["overlay"] * 4],
    "improve": [*_SMALL_REHEATS, *({"name": "anneal", "cap": cap} for cap in (0.6, 0.8))],
}
SMALL_AND_CLUSTERED = {
    **SMALL,
    **_WIDE,
    "population": 192,
    "effort": 150,
    "effort_growth": 0.15,
    "generations_ahead": 5,
    "patience": 30,
    "crossover": [_overlay(0.6), _overlay(0.45), _overlay(0.45, freeze=0.9)],
    "improve": _SMALL_REHEATS,
}
# `multilevel` finds the bottlenecks of sparse roads, and `communities` the straight cuts of meshes.
THIN = _WIDE | {
    "population": 32,
    "effort": 40,
    "effort_growth": 0.1,
    "generations_ahead": 4,
    "patience": 10,
    "crossover_rate": 0.8,
    "construct": ["multilevel", _BANDED],
    "crossover": ["overlay"],
    "improve": ["multilevel", "band", _BANDED],
}
_COMMUNITIES = {"name": "communities", "improve": _annealing(0.3, end_temperature=0.1)}
_BY_CLIQUES = _COMMUNITIES | {"triangle_discount": 0.5}
_BOTH_WAYS = _COMMUNITIES, _BY_CLIQUES, _COMMUNITIES
CLUSTERED = _WIDE | {
    "population": 96,
    "effort": 90,
    "effort_growth": 0,
    "generations_ahead": 4,
    "intensify": _PACKING,
    "construct": [
        _COMMUNITIES,
        "decimation",
        *_BOTH_WAYS,
        _annealing(0.5, cap=0.025),
        *_BOTH_WAYS,
        _annealing(0.5, cap=0.1),
        _COMMUNITIES,
        _COMMUNITIES,
    ],
    "crossover": [_overlay(0.35, freeze=0.9), _overlay(0.25)],
    "improve": [_annealing(heat, end_temperature=0.08) for heat in (0.25, 0.18)],
}
EXPANDING = {
    "name": "memetic",
    "population": 2,
    "effort": 600,
    # Where the deletions leave a giant, degrees shrink it more than a broken core does.
    "construct": ["decimation", _annealing(0.16, construct="degree")],
    "crossover": ["regions"],
    "improve": [_annealing(0.16), _annealing(0.1)],
}
# For CC-CNP on a large graph of that shape, where annealing adds little to a whole decimation.
# As a founder that has one core and a small share of the time, and is cut short.
_DECIMATION = {"name": "constructive", "construct": "decimation", "stop": {"share": 0.8}}
DECIMATION_FIRST = {"name": "pipeline", "steps": [_DECIMATION, EXPANDING]}

# For removal orders.
_GROWN = {"name": "anneal", "start_temperature": 0.5, "cap": 1}
_ORDER_FOUNDERS = [
    "from-cap",
    {"name": "from-cap", "cap": 0.9},
    {"name": "from-cap", "using": _GROWN},
    {"name": "from-cap", "using": "communities", "cap": 0.5},
    {"name": "from-cap", "using": "multilevel"},
    {"name": "from-cap", "using": _GROWN, "cap": 0.4},
]
_LEVEL_REHEATS = [
    {"name": "anneal-levels", "start_temperature": heat} for heat in (0.08, 0.16, 0.3, 0.5)
]
_ORDER_POOL = {
    "name": "memetic",
    "effort": 400,
    "patience": 5,
    "crossover_rate": 0,
    "construct": _ORDER_FOUNDERS,
}

# The second is for edges, which have no levels.
ORDER_POOLS: tuple[dict[str, Any], ...] = (
    _ORDER_POOL | {"improve": [*_LEVEL_REHEATS, "from-budget"]},
    _ORDER_POOL | {"improve": ["reorder-stretches", "from-budget"]},
)
# On a large clustered graph the first partition decides, so half of the children start anew.
RESTARTING_ORDER_POOL = _ORDER_POOL | {
    "effort": 90,
    "effort_growth": 0.2,
    "improve": [*_ORDER_FOUNDERS[:2], *_LEVEL_REHEATS[1:3]],
}
