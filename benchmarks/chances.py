"""Expected pairs and outbreaks: `auto` beside the plain greedy, scored by a simulator in scipy.

python benchmarks/chances.py [--table measured|published] [--only REGEX] [--seconds 10] [--seed 1]
    [--workers 1] [--jobs 2] [--no-peer] [--results FOLDER]

The figures of one worker go to benchmarks/results/chances.csv.

A `measured` reference is the best of short scripts around critnode 0.2. The `published` ones are
from tuguldur102/SCNDP (arXiv 2512.01497); each is the least of several estimates, so allow 1%.

ICCSS17's `chance` is a rate for each second of contact. The folder that CRITNODE_DATA names must
hold EmailCore-chances.txt and EmailCore-sources.txt, which are graph.txt and rumorSet_10.txt in
SandIMIN_code/dataset/EmailCore of wjh0116/IMIN.
"""

import argparse
import csv
import multiprocessing
import os
import re
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from common import geometric_mean, heading, row
from recording import Table, add_results_option, column
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

import critnode
from critnode.graphs.datasets import dataset_path

TABLE = Path(__file__).with_suffix(".csv")
GENERATORS = {
    "BA": partial(nx.barabasi_albert_graph, m=2, seed=42),
    "ER": partial(nx.erdos_renyi_graph, p=0.0443, seed=42),
    "SW": partial(nx.watts_strogatz_graph, k=4, p=0.3, seed=42),
}
SECONDS_IN_A_ROW = 20
# The simulator stops at this relative standard error, or at the most samples.
PRECISION, LEAST_SAMPLES, MOST_SAMPLES, BATCH = 0.0015, 1000, 40_000, 250


def posed(case):
    """What critnode gets: a network and an objective. And for the simulator, the edges' chances."""
    name, objective = case["network"], {"name": case["objective"]}
    folder = Path(os.environ.get("CRITNODE_DATA", "."))
    if name == "EmailCore":
        path, columns = folder / "EmailCore-chances.txt", [("p", float)]
        graph = nx.read_edgelist(path, create_using=nx.DiGraph, nodetype=int, data=columns)
        sources = list(map(int, (folder / "EmailCore-sources.txt").read_text().split()))
        return graph, objective | {"chance": "p", "sources": sources}, graph
    chance = float(case["chance"])
    if name == "ICCSS17":
        path, graph = dataset_path(name), nx.Graph()
        pairs, rows = np.unique(np.sort(np.loadtxt(path, int)[:, 1:]), axis=0, return_counts=True)
        for pair, count in zip(pairs.tolist(), rows, strict=True):
            graph.add_edge(*pair, p=1 - np.exp(-chance * SECONDS_IN_A_ROW * count))
        return str(path), objective | {"rate": chance}, graph
    if name[:2] in GENERATORS:
        graph = GENERATORS[name[:2]](int(name[2:]))
    else:
        graph = critnode.read_graph(name).to_networkx()
    nx.set_edge_attributes(graph, chance, "p")
    return graph, objective | {"chance": chance}, graph


def simulated(graph, removed, sources):
    """The mean pairs or cases, and its standard error. A batch of samples is one graph."""
    rest = nx.restricted_view(graph, removed, [])
    place, rng, outcomes = {node: at for at, node in enumerate(rest)}, np.random.default_rng(0), []
    edges = np.array([(place[u], place[v], p) for u, v, p in rest.edges(data="p")]).reshape(-1, 3)
    ends, nodes = edges[:, :2].astype(int), len(place)
    size = BATCH * nodes  # the node with this number infects the sources
    first = (nodes * np.arange(BATCH)[:, None] + [place[node] for node in sources]).ravel()
    while len(outcomes) < LEAST_SAMPLES or (
        len(outcomes) < MOST_SAMPLES
        and np.std(outcomes) > PRECISION * np.mean(outcomes) * len(outcomes) ** 0.5
    ):
        sample, edge = np.nonzero(rng.random((BATCH, len(edges))) < edges[:, 2])
        tail, head = ends[edge].T + sample * nodes
        arcs = np.append(tail, np.full(len(first), size)), np.append(head, first).astype(int)
        matrix = csr_array((np.ones(len(arcs[0])), arcs), shape=(size + 1, size + 1))
        if sources:
            cases = breadth_first_order(matrix, size, return_predecessors=False)[1:]
            outcomes += np.bincount(cases // nodes, minlength=BATCH).tolist()
        else:
            component = connected_components(matrix, directed=False)[1][:-1]
            others = np.bincount(component)[component] - 1
            outcomes += (others.reshape(BATCH, nodes).sum(axis=1) / 2).tolist()
    return float(np.mean(outcomes)), float(np.std(outcomes)) / len(outcomes) ** 0.5


def solved(given, case):
    """Each strategy's simulated mean and error; and the figure of `auto`, with its interval."""
    network, objective, graph = posed(case)
    problem, values, results = (
        critnode.CNP(network, int(case["budget"]), objective=objective),
        [],
        [],
    )
    for strategy in ["auto"] if given.no_peer else ["auto", "by-gains"]:
        limits = {"time_limit": given.seconds, "seed": given.seed, "workers": given.workers}
        results.append(critnode.solve(problem, strategy, **limits))
        removed = results[-1].removed
        if len(removed) > problem.budget or not set(removed) <= set(graph):
            raise AssertionError("an answer breaks its budget, or names no node")
        values.append(simulated(graph, removed, objective.get("sources", [])))
    return values, results[0].objective, results[0].interval


def record(table, given, case, ratios, agrees):
    cells = {f"{name}_over_reference": f"{ratio:.4f}" for name, ratio in ratios.items()}
    cells["agrees_with_simulator"] = int(agrees)
    workers = "" if given.workers == 1 else f"_{given.workers}workers"
    named = {column(n + workers, given.seconds, given.seed): cell for n, cell in cells.items()}
    table.update(case, named)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--table", choices=["measured", "published"], default="measured")
    parser.add_argument("--only", default="", help="a pattern for 'NETWORK BUDGET CHANCE'")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1, help="the threads of each search")
    parser.add_argument("--jobs", type=int, default=1, help="the cases that run side by side")
    parser.add_argument("--no-peer", action="store_true")
    add_results_option(parser)
    given, keys = parser.parse_args(), ["network", "budget", "chance"]
    cases = [
        case
        for case in csv.DictReader(TABLE.read_text().splitlines())
        if case["table"] == given.table and re.search(given.only, " ".join(map(case.get, keys)))
    ]
    names = ["auto"] if given.no_peer else ["auto", "greedy"]
    title = f"The simulated value over the {given.table} one, in {given.seconds:g} s"
    heading(title, *keys, "reference", *names, "reported", "simulated")
    table, ratios, covered = Table("chances", given.results), [], 0
    with multiprocessing.get_context("spawn").Pool(given.jobs) as pool:
        for case, found in zip(cases, pool.imap(partial(solved, given), cases), strict=True):
            means, figure, (low, high) = found
            values, error = [mean for mean, _ in means], means[0][1]
            ratios.append([value / float(case["reference"]) for value in values])
            reach = high - figure if values[0] > figure else figure - low
            agrees = abs(values[0] - figure) <= np.hypot(reach, 1.96 * error)
            covered += agrees
            record(table, given, case, dict(zip(names, ratios[-1], strict=True)), agrees)
            cells = [*map(case.get, [*keys, "reference"]), *(f"{r:.3f}" for r in ratios[-1])]
            row(*cells, f"{figure:.6g} ({low:.6g} to {high:.6g})", f"{values[0]:.6g}")
    for name, summary in ("geometric mean", geometric_mean), ("worst", max):
        row(name, "", "", "", *(f"{summary(c):.3f}" for c in zip(*ratios, strict=True)), "", "")
    print(
        f"\n{covered} of {len(cases)} figures agree with the simulator, by a test at the 5% level."
    )


if __name__ == "__main__":
    main()
