"""Proofs and runners-up by listing: their time, and how near swaps come to the proven list.

python benchmarks/listing.py [--only NAME ...] [--seconds 10] [--seed 1] [--million]
"""

import argparse
from unittest.mock import patch

import numpy as np
from common import heading, row

import critnode
from critnode.strategies import listing
from critnode.strategies.listing import runners_up

TOP = 10
# The network, the budget, the objective and what is deleted.
CASES = [
    ("USAir97", 3, "pairs", "nodes"),
    ("USAir97", 3, "components", "nodes"),
    ("Korean", 3, "pairs", "nodes"),
    ("Korean", 4, "pairs", "edges"),
    ("Korean", 4, "largest", "nodes"),
    ("Circuit", 4, "pairs", "nodes"),
    ("WS250", 3, "pairs", "nodes"),
    ("powergrid", 2, "pairs", "nodes"),
    ("C-Town", 4, "supply", "links"),
    ("Albany", 3, "efficiency", "nodes"),
    ("Anaheim_net", 2, "trips", "links"),
    ("Anaheim_net", 2, "strong-pairs", "nodes"),
]


def proven_in(result, is_proven):
    return f"{result.seconds:.2f}" if is_proven else "no proof"


def found_by_swaps(problem, listed, limits):
    """How many of the listed values a run reaches in a tenth of the time, with no such listing."""
    with patch.object(runners_up, "list_if_cheap", return_value=listing.Listed([], False)):
        limits = limits | {"time_limit": limits["time_limit"] / 10}
        top = critnode.solve(problem, top=TOP, **limits).top
    last = listed.top[-1]["objective"]
    return sum(case["objective"] <= last + 1e-9 * abs(last) for case in top)


def small_budgets(cases, limits):
    columns = "work with no bounds", "evaluations", "proof, s", f"top {TOP}, s", "of those by swaps"
    heading("Small budgets", "network", "budget", "objective", "items", *columns)
    for name, budget, objective, delete in cases:
        problem = critnode.CNP(name, budget, objective=objective, delete=delete)
        best, listed = (critnode.solve(problem, top=top, **limits) for top in (None, TOP))
        times = proven_in(best, best.optimal), proven_in(listed, listed.top_complete)
        work, swapped = int(listing.work(problem)), found_by_swaps(problem, listed, limits)
        row(name, budget, objective, delete, work, best.evaluations, *times, swapped)


def single_failures(limits, nodes=1_000_000):
    heading(f"Single failures in a random graph of {nodes:,} nodes", "items", "top", "seconds")
    ends = np.random.default_rng(limits["seed"]).integers(nodes, size=(2, 2 * nodes))
    graph = critnode.Graph.from_arrays(*ends, range(nodes))
    for delete, top in ("nodes", TOP), ("nodes", nodes), ("edges", TOP):
        result = critnode.solve(critnode.CNP(graph, 1, delete=delete), top=top, **limits)
        row(delete, top, proven_in(result, result.top_complete))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", help="networks or objectives")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--million", action="store_true")
    given = parser.parse_args()
    limits = {"time_limit": given.seconds, "seed": given.seed, "workers": 1}
    small_budgets([c for c in CASES if not given.only or set(c) & set(given.only)], limits)
    if given.million:
        single_failures(limits)


if __name__ == "__main__":
    main()
