"""What the engine's generality gives, and what it costs.

python benchmarks/general.py                  other objectives and edges, in about five minutes
python benchmarks/general.py --beside PYTHON  speed beside the critnode of another environment
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from statistics import median
from time import perf_counter

import networkx as nx
from common import heading, row

import critnode

SECONDS, SECONDS_A_PROBE = 10, 4
BUDGETS = {"ER466": 80, "powergrid": 494, "hepth": 988, "WS1500": 265, "facebook": 404}
LIMITS = {"powergrid": 20, "hepth": 70, "Hamilton3000a": 2500}

_RATES = f"""
import json, critnode
def rate(problem):
    result = critnode.solve(problem, "anneal", max_evaluations=4000, seed=1, workers=1)
    return result.evaluations / result.seconds
print(json.dumps({{
    "CNP": [rate(critnode.CNP(name, 400)) for name in {list(LIMITS)}],
    "CC-CNP": [rate(critnode.CCCNP(name, limit)) for name, limit in {LIMITS}.items()],
}}))
"""


def solved(problem, seconds=SECONDS, **options):
    return critnode.solve(problem, time_limit=seconds, seed=1, workers=2, **options)


def own_function():
    heading("A user's function", "graph", "`pairs`", "`size * (size - 1) / 2`", "ratio")
    for name in "powergrid", "hepth":
        built_in, own = (
            solved(critnode.CNP(name, BUDGETS[name], objective=objective)).pairs
            for objective in ("pairs", lambda size: size * (size - 1) / 2)
        )
        row(name, built_in, own, f"{own / built_in:.3f}")


def largest():
    heading("The largest component", "graph", "`largest`", "bisection", "its seconds")
    for name, budget in BUDGETS.items():
        graph, began = critnode.read_graph(name), perf_counter()
        low, high = 0, solved(critnode.CNP(graph, budget), SECONDS_A_PROBE).largest
        while high - low > 1:
            middle = (low + high) // 2
            found = solved(critnode.CCCNP(graph, middle), SECONDS_A_PROBE, target=budget)
            low, high = (low, found.largest) if found.objective <= budget else (middle, high)
        seconds = round(perf_counter() - began)
        row(name, solved(critnode.CNP(graph, budget, objective="largest")).largest, high, seconds)


def edges():
    heading("Edges of a 40 x 40 grid", "question", "critnode", "by straight cuts")
    grid = nx.grid_2d_graph(40, 40)
    row("pairs, for 80 edges", solved(critnode.CNP(grid, 80, delete="edges")).pairs, 319_200)
    row("edges, for pieces of 100", solved(critnode.CCCNP(grid, 100, delete="edges")).cost, 240)


def speed(other, rounds=5):
    heading("Speed", "measure", "this", "the other", "ratio")
    with tempfile.TemporaryDirectory() as folder:

        def run(python, *arguments):
            cache = {"NUMBA_CACHE_DIR": f"{folder}/{python == other}"}
            began, line = perf_counter(), [python, *arguments]
            done = subprocess.run(
                line, cwd=folder, env=os.environ | cache, capture_output=True, check=True
            )
            return done.stdout, perf_counter() - began

        pythons = sys.executable, other
        first = "-m", "critnode", "solve", "lesmis", "--budget", "10", "--max-evaluations", "5000"
        ours, theirs = (run(python, *first)[1] for python in pythons)
        row("seconds of a first solve", f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.2f}")
        turns = [[json.loads(run(p, "-c", _RATES)[0]) for p in pythons] for _ in range(rounds)]
    for problem in "CNP", "CC-CNP":
        for at, name in enumerate(LIMITS):
            ours, theirs = (median(turn[who][problem][at] for turn in turns) for who in (0, 1))
            title = f"evaluations a second, {problem} on {name}"
            row(title, round(ours), round(theirs), f"{ours / theirs:.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", metavar="PYTHON")
    if beside := parser.parse_args().beside:
        speed(beside)
    else:
        own_function()
        largest()
        edges()
