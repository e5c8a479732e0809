"""The search that `auto` uses for strongly connected pairs, as a hybrid of other parts."""

from typing import Any

from ...framework import register_hybrid
from .. import annealing, hybrids, memetic, proxies, scales  # noqa: F401
from . import anneal  # noqa: F401


def _anneal(heat: float, **more: float) -> dict[str, Any]:
    return {"name": "strong-anneal", "start_temperature": heat, **more}


def _undirected(cap: float) -> dict[str, Any]:
    by_pairs = {
        "name": "by-pairs",
        "using": {"name": "anneal", "start_temperature": 0.5, "cap": cap},
    }
    return {"name": "pipeline", "steps": [by_pairs, _anneal(0.2)]}


# Roads are cut as if they were undirected, webs between their upstream and downstream parts, and
# sparse networks at their dominators. So the pool has founders of all three kinds.
_FOUNDERS = [
    _anneal(0.3), "by-gains", _anneal(0.25, split=0.3), _undirected(0.5), _anneal(0.25, split=0.75),
    _undirected(0.15), _anneal(0.25, split=0.15), _anneal(0.5),
]  # fmt: skip
_POOL = {
    "name": "memetic", "effort": 1500, "patience": 4, "crossover_rate": 0, "repair": None,
    "construct": _FOUNDERS, "improve": [_anneal(0.5), _anneal(0.3), _anneal(0.18)],
}  # fmt: skip
_SEARCH = {"name": "pipeline", "steps": [{"name": "by-pairs", "stop": {"share": 0.25}}, _POOL]}

register_hybrid(
    "strong-pool",
    _SEARCH,
    "For `strong-pairs`: the answer for pairs, and then a memetic pool of `strong-anneal`.",
)
