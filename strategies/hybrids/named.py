"""Published methods that are made of our parts."""

from ...framework import register_hybrid
from .. import annealing, memetic, multistart  # noqa: F401

# Chosen on FF2000. With 20 random founders and the parts' own defaults, runs of seconds miss the
# optima of the largest BA and FF graphs.
_SEARCH = {"name": "cbns", "large": 0.45, "patience": 150}
_FOUNDERS = [
    {"name": "multistart", "construct": name, "improve": _SEARCH, "starts": 1}
    for name in ("random", "corehd", "adaptive-degree", "independent-set", "independent-set")
]

register_hybrid(
    "macnp",
    {
        "name": "memetic",
        "population": 40,
        "effort": 1000,
        "patience": 3,
        "crossover_rate": 1,
        "construct": _FOUNDERS,
        "crossover": {"name": "backbone", "keep": 0.25},
        "repair": "greedy",
        "improve": _SEARCH,
        "replacement": {"name": "quality-and-distance", "quality": 0.5},
    },
    "The memetic algorithm of Zhou, Hao and Glover: `backbone`, `cbns` and `quality-and-distance`.",
)
register_hybrid("hop-anneal", "flip-anneal", "Another name for `flip-anneal`.")
