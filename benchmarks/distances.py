"""The objectives of distance, beside the greedy method and the best values known.

python benchmarks/distances.py [FILTER ...] [--no-peer] [--seed 1] [--results FOLDER]

A case runs if its line holds every filter, as in `efficiency Albany`. The values of `auto` go to
benchmarks/results/distances.csv.
"""

import argparse
import csv
from pathlib import Path

import numpy as np
from common import geometric_mean, heading, row
from recording import Table, add_results_option
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import critnode

SHORTLIST = 20  # the nodes of the highest estimated gain, of which greedy measures each


def distances(graph, lengths, gone, sources, limit=np.inf, closed=None):
    """By scipy alone. No arc leaves a `closed` node."""
    links = graph.links
    length = links.attributes[lengths] if lengths else np.ones(len(links))
    ends = np.concatenate([links.ends, links.ends[~links.one_way, ::-1]])
    length = np.concatenate([length, length[~links.one_way]])
    kept = ~gone[ends].any(axis=1) & (True if closed is None else ~closed[ends[:, 0]])
    order = np.flatnonzero(kept)[np.argsort(length[kept])]
    ends, shortest = np.unique(ends[order], axis=0, return_index=True)
    matrix = csr_array((length[order][shortest], ends.T.astype(np.int32)), (len(gone),) * 2)
    return dijkstra(matrix, indices=sources, limit=limit)


def rescored(graph, objective, gone):
    """Efficiency is the sum over the pairs, as the references are."""
    lengths, n, total = objective["lengths"], len(gone), 0.0
    if objective["name"] == "trips":
        origins, destinations, counts = graph.purpose.trips
        for origin in np.unique(origins):
            closed, its = graph.purpose.zones & (np.arange(n) != origin), origins == origin
            old, new = (
                distances(graph, lengths, each, origin, closed=closed)[destinations[its]]
                for each in (gone & False, gone)
            )
            total += counts[its] @ (old / new if lengths else np.isfinite(new))
        return total
    for sources in np.array_split(np.arange(n), n // 1000 + 1):
        found = distances(graph, lengths, gone, sources, objective.get("distance", np.inf))
        found[np.arange(len(sources)), sources] = np.inf
        total += np.isfinite(found).sum() if "distance" in objective else (1 / found).sum()
    return total / 2


def greedy(problem):
    """Delete the node that gains most, and repeat."""
    gone = np.zeros(problem.size, bool)
    for _ in range(problem.budget):
        state, free = problem.flip_state(gone), np.flatnonzero(~gone & ~problem.protected)
        best = free[np.argsort(-problem.gains(gone)[free])[:SHORTLIST]]
        gone[min(best.tolist(), key=state.delta)] = True
    return gone


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("filters", nargs="*")
    parser.add_argument("--no-peer", action="store_true")
    parser.add_argument("--seed", type=int, default=1)
    add_results_option(parser)
    given, ratios = parser.parse_args(), {}
    table = Table("distances", given.results)
    figure = "critnode" if given.seed == 1 else f"critnode_seed{given.seed}"
    columns = "objective", "network", "budget", "distance", "lengths"
    heading("Distances", *columns, "greedy", "auto", "reference", "ratio", "seconds")
    for case in csv.DictReader(Path(__file__).with_suffix(".csv").read_text().splitlines()):
        if not all(word in ",".join(case.values()) for word in given.filters):
            continue
        graph = critnode.read_graph(case["network"])
        objective = {"name": case["objective"], "lengths": case["lengths"] or None}
        objective |= {"distance": float(case["distance"])} if case["distance"] else {}
        problem = critnode.CNP(graph, int(case["budget"]), objective=objective)
        result = critnode.solve(problem, time_limit=float(case["seconds"]), seed=given.seed)
        found, reference = rescored(graph, objective, result.solution), case["reference"]
        table.update(case, {figure: f"{found:.10g}"})
        peer = "" if given.no_peer else f"{rescored(graph, objective, greedy(problem)):.8g}"
        ratio = f"{found / float(reference):.4f}" if reference else result.stopped_by
        if reference:
            ratios.setdefault(case["objective"], []).append(found / float(reference))
        figures = peer, f"{found:.8g}", reference, ratio, f"{result.seconds:.1f}"
        row(*(case[column] for column in columns), *figures)
    for name, each in ratios.items():
        print(f"\n{name}: {geometric_mean(each):.4f} of the reference, at worst {max(each):.4f}.")


if __name__ == "__main__":
    main()
