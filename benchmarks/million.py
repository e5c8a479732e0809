"""A random graph of a million nodes: quality, time and memory, each in a fresh process.

python benchmarks/million.py [--seconds 60] [--nodes 10000000]
"""

import argparse
import multiprocessing
import resource

import numpy as np
from common import heading, rescored, row

import critnode

MEAN_DEGREE = 3.5
REPEATS = 5  # of a construction; the fastest counts
CASES = [
    (100_000, 1000, "corehd"),
    (1_000_000, 10_000, "corehd"),
    (1_000_000, 10_000, "decimation"),
    (1_000_000, 10_000, "auto"),
    (1_000_000, "19%", "auto"),
    (10_000_000, 100_000, "auto"),
]


def random_graph(n):
    m, rng = int(n * MEAN_DEGREE / 2), np.random.default_rng(1)
    ends = np.sort(rng.integers(n, size=(m + 1000, 2)), axis=1)
    keys = np.unique(ends[ends[:, 0] != ends[:, 1]] @ [n, 1])
    return critnode.Graph.from_arrays(*np.divmod(rng.permutation(keys)[:m], n), range(n))


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000


def measure(n, limit, strategy, seconds):
    kind = critnode.CNP if isinstance(limit, str) else critnode.CCCNP
    critnode.solve(critnode.CCCNP(random_graph(20_000), 200), strategy, max_evaluations=2000)
    before, problem = peak_megabytes(), kind(random_graph(n), limit)
    results = [
        critnode.solve(problem, strategy, time_limit=seconds, seed=1, workers=2)
        for _ in range(1 if strategy != "corehd" else REPEATS)
    ]
    result, peak = results[0], peak_megabytes()
    own = (part.seconds for r in results for part in r.operators if part.name == strategy)
    seconds = min(own, default=result.seconds)  # a construction's time leaves out the scoring
    if rescored(problem, result.removed) != result.objective:
        raise AssertionError("scipy scores the answer differently")
    return len(result.removed) / n, result.largest, seconds, peak, peak - before


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--nodes", type=int, choices=sorted({case[0] for case in CASES}))
    given = parser.parse_args()
    columns = "nodes, limit, strategy, deleted, largest, seconds, peak MB, MB above start-up"
    heading(f"Random graphs of mean degree {MEAN_DEGREE}", *columns.split(", "))
    for case in (case for case in CASES if given.nodes in (None, case[0])):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            share, largest, took, *memory = pool.apply(measure, (*case, given.seconds))
        row(*case, f"{share:.2%}", largest, f"{took:.2f}", *memory)


if __name__ == "__main__":
    main()
