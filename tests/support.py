"""What tests share: independent references, the data sets and the command."""

import itertools
import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode.framework.registry import entries

ROOT = Path(__file__).parents[1]
needs_data = pytest.mark.skipif(
    not os.environ.get("CRITNODE_DATA"), reason="CRITNODE_DATA does not name the data sets' folder"
)


def command(*arguments, **options):
    """Run `critnode` as a user would."""
    line = [sys.executable, "-m", "critnode", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, timeout=300, **options)


def wait_until(condition):
    for _ in range(24_000):
        if condition():
            return
        time.sleep(0.005)
    pytest.fail("waited in vain")


@contextmanager
def started(*line, **options):
    process = subprocess.Popen(list(map(str, line)), **options)
    try:
        yield process
    finally:
        process.kill()
        process.communicate()


@contextmanager
def dask_scheduler(folder):
    """A scheduler on loopback. Gives its address, and a function that starts a worker."""
    pytest.importorskip("distributed")
    dask, card = (sys.executable, "-m", "dask"), folder / "card.json"
    loopback = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    options = {"cwd": folder, "env": os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}}
    with started(*dask, "scheduler", *loopback, "--port", 0, "--scheduler-file", card, **options):
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        worker = *dask, "worker", address, *loopback, "--no-nanny", "--nthreads"
        yield address, lambda threads=1: started(*worker, threads, **options)


def installed(folder, name, points):
    """An environment in which `folder` holds a distribution with these plug-in entry points."""
    record = folder / f"{name}-1.dist-info"
    record.mkdir()
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
    lines = [f"{point} = {module}" for point, module in points.items()]
    (record / "entry_points.txt").write_text("\n".join(["[critnode.plugins]", *lines]))
    return os.environ | {"PYTHONPATH": str(folder)}


class Ones(critnode.Problem):
    """The fewer ones, the better. It has no floor, so no search ends early."""

    size = 12

    def evaluate(self, solution):
        return critnode.Score(int(solution.sum()))


def random_graph(seed, most_nodes=12):
    """A small graph, often disconnected, labelled 0 to n - 1."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, most_nodes + 1))
    return nx.gnm_random_graph(n, int(rng.integers(n // 2, 2 * n + 1)), seed=seed)


def sizes_without(graph, removed):
    return [len(c) for c in nx.connected_components(nx.restricted_view(graph, list(removed), []))]


def pairs_without(graph, removed):
    return sum(size * (size - 1) // 2 for size in sizes_without(graph, removed))


def subsets(nodes):
    nodes = list(nodes)
    return (set(s) for k in range(len(nodes) + 1) for s in itertools.combinations(nodes, k))


def pairs_within(graph, removed, hops):
    """The pairs left at most `hops` edges apart, or with None at any distance."""
    rest = nx.restricted_view(graph, list(removed), []).copy()
    return sum(len(near) - 1 for _, near in nx.all_pairs_shortest_path_length(rest, hops)) // 2


class Reach(critnode.CNP):
    """A measure that the engine does not know: the sum of the squared degrees."""

    def measure(self, graph):
        return int((graph.degrees**2).sum())


def built_in_strategies():
    """By name, each with what it requires. `command` needs a program, and has tests of its own."""
    steps = ["sample", {"name": "tabu", "stop": {"share": "30%"}}, "lns"]
    specs = {entry.name: entry.name for entry in entries("strategy") if entry.name != "command"}
    return specs | {
        "pipeline": {"name": "pipeline", "steps": steps},
        "islands": {"name": "islands", "epochs": 3},
        "portfolio": {"name": "portfolio", "turns": 5},
    }


def fitting_problem(strategy, graph, budget):
    """The plainest problem that the strategy serves."""
    if strategy == "sweep":
        return critnode.TradeOff(graph, budget)
    if strategy == "attack-pool":
        return critnode.Defence(graph, budget, harden=3)
    if strategy in ("anneal-levels", "from-cap", "from-budget"):
        return critnode.Dismantling(graph, 0.2)
    if strategy in ("strong-anneal", "strong-pool"):
        return critnode.CNP(graph, budget, objective="strong-pairs")
    if strategy == "supply-cuts":
        supply = {"name": "supply", "sources": list(graph)[::6]}
        return critnode.CNP(graph, budget, objective=supply, protect=supply["sources"])
    if strategy == "mean-field":
        return critnode.CNP(graph, budget, objective={"name": "expected-pairs", "chance": 0.5})
    if strategy == "path-anneal":
        return critnode.CNP(graph, budget, objective="efficiency")
    options = {"hop-anneal": {"hops": 2}, "lower-cap": {"objective": "largest"}}.get(strategy, {})
    return (Reach if strategy == "from-proxies" else critnode.CNP)(graph, budget, **options)
