"""The memetic pools for each shape of graph. Their founders race, so several kinds take turns."""

from typing import Any

from ..annealing.pool import ANNEALING_POOL


def _annealing(heat: float, **parameters: Any) -> dict[str, Any]:
    return {"name": "anneal", "start_temperature": heat, **parameters}


_BANDED = {"name": "communities", "improve": "band"}

SMALL = ANNEALING_POOL | {
    "population": 10,
    "construct": [*ANNEALING_POOL["construct"], "communities", "communities"],
    "crossover": [*ANNEALING_POOL["crossover"], "overlay"],
    "improve": [*ANNEALING_POOL["improve"], *[_annealing(0.45, end_temperature=0.1)] * 2],
}
# `multilevel` finds the bottlenecks of sparse roads, and `communities` the straight cuts of meshes.
THIN = {
    "name": "memetic",
    "population": 10,
    "effort": 40,
    "patience": 4,
    "crossover_rate": 0.8,
    "construct": ["multilevel", _BANDED],
    "crossover": ["overlay"],
    "improve": ["multilevel", "band", _BANDED],
}
CLUSTERED = {
    "name": "memetic",
    "effort": 80,
    "crossover_rate": 0.5,
    "construct": [
        "communities",
        "decimation",
        "communities",
        _annealing(0.5, cap=0.025),
        "communities",
        _annealing(0.5, cap=0.1),
    ],
    "crossover": ["regions"],
    "improve": ["communities", _annealing(0.3), _annealing(0.16), _annealing(0.3, cap=0.7)],
}
EXPANDING = {
    "name": "memetic",
    "population": 2,
    "effort": 600,
    # Where the budget leaves a giant, degrees shrink it more than a broken core does.
    "construct": ["decimation", _annealing(0.16, construct="degree")],
    "crossover": ["regions"],
    "improve": [_annealing(0.16), _annealing(0.1)],
}
