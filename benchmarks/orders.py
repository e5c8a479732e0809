"""Removal orders, beside the published figures of MIND and FINDER.

    python benchmarks/orders.py [mind] [finder] [million] [--seconds 10] [--seed 1] [--only A B]

Every order is scored again here, by a union-find in plain Python.
"""

import argparse
import csv
import resource
from pathlib import Path
from time import perf_counter

from common import geometric_mean, heading, row
from scipy.integrate import simpson

import critnode

UNTIL = 0.1
# Percent, for the largest component and for pairs: Fig. 5g and 5a of Fan et al. (2020).
FINDER = {
    "HI-II-14": (5.54, 3.34),
    "munmun_digg_reply_LCC": (8.66, 5.90),
    "p2p-Gnutella31": (11.10, 7.69),
    "soc-Epinions1": (4.99, 3.05),
}


def curves(graph, labels):
    """The largest component and the pairs, from the intact graph to after the last removal."""
    order = graph.nodes_labelled(labels).tolist()
    kept = sorted(set(range(graph.node_count)) - set(order))
    if len(order) + len(kept) != graph.node_count:
        raise AssertionError("an order repeats a node")
    leader, size, largest, pairs = {}, {}, [0], [0]
    for node in kept + order[::-1]:
        leader[node], size[node], joined = node, 1, 0
        for other in graph.neighbours_of(node).tolist():
            if other in leader:
                while leader[other] != other:
                    leader[other] = leader[leader[other]]
                    other = leader[other]
                if other != node:
                    joined += size[node] * size[other]
                    leader[other], size[node] = node, size[node] + size[other]
        largest.append(max(largest[-1], size[node]))
        pairs.append(pairs[-1] + joined)
    return {"largest": largest[len(kept) :][::-1], "pairs": pairs[len(kept) :][::-1]}


def mind(limits, only):
    heading("Area until 10%", "network", "nodes", "MIND", "critnode", "ratio", "adaptive-degree")
    ratios = []
    for case in csv.DictReader(Path(__file__).with_name("orders.csv").read_text().splitlines()):
        if only and case["name"] not in only:
            continue
        graph, theirs, areas = critnode.read_graph(case["name"]), float(case["mind_area"]), []
        for strategy in "auto", "adaptive-degree":
            order = critnode.dismantle(graph, UNTIL, strategy, **limits).order
            shares = [size / graph.node_count for size in curves(graph, order)["largest"]]
            if not shares[-1] < UNTIL <= shares[-2]:
                raise AssertionError("an order does not end at its goal")
            areas.append(simpson(shares[1:], dx=1))
        ratios.append(areas[0] / theirs)
        figures = (f"{area:,.2f}" for area in (theirs, areas[0]))
        row(case["name"], graph.node_count, *figures, *(f"{a / theirs:.3f}" for a in areas))
    behind = sum(ratio > 1 for ratio in ratios)
    print(f"\nGeometric mean {geometric_mean(ratios):.3f}; behind on {behind} of {len(ratios)}.")


def finder(limits, only):
    heading("Mean of the whole curve, %", "network", "measure", "FINDER", "critnode", "ratio")
    for name in (name for name in FINDER if not only or name in only):
        graph = critnode.read_graph(name)
        for objective, theirs in zip(("largest", "pairs"), FINDER[name], strict=True):
            order = critnode.dismantle(graph, objective=objective, **limits).order
            intact, *left = curves(graph, order)[objective]
            ours = 100 * sum(left) / graph.node_count / intact
            row(name, objective, theirs, f"{ours:.2f}", f"{ours / theirs:.3f}")


def million(limits, _):
    from million import random_graph

    heading("A million nodes", "until", "strategy", "R", "removals to 10%", "seconds", "peak MB")
    graph = random_graph(1_000_000)
    for until, strategy in (0, "adaptive-degree"), (0, "corehd"), (UNTIL, "auto"), (0, "auto"):
        critnode.dismantle(random_graph(20_000), until, strategy, time_limit=1)  # to compile
        began = perf_counter()
        found = critnode.dismantle(graph, until, strategy, **limits)
        figures = f"{found.robustness:.4f}", found.tenths[-1], f"{perf_counter() - began:.2f}"
        row(until, strategy, *figures, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)


def main():
    tables = {"million": million, "mind": mind, "finder": finder}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=list(tables))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="*", metavar="GRAPH")
    given = parser.parse_args()
    for name in given.tables:
        tables[name]({"time_limit": given.seconds, "seed": given.seed, "workers": 2}, given.only)


if __name__ == "__main__":
    main()
