"""The framework's own costs, beside networkx and plain DEAP.

    python benchmarks/core.py [--only powergrid lesmis first waits] [--beside CHECKOUT]

`--beside` times the first answers of another checkout too, in turns with this one's.
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path
from statistics import median
from time import perf_counter, sleep

import networkx as nx
from common import heading, row
from deap import base, creator, tools

import critnode

BUDGET, POPULATION, SECONDS = 494, 100, 8
COMMAND = [sys.executable, "-m", "critnode"]
README_SOLVE = "solve karate --budget 5"
FIRST_SOLVES = README_SOLVE, "solve lesmis --budget 15", "solve lesmis --max-size 5"
KREBS = [
    ("multistart", critnode.CNP, {7: 327, 8: 282, 9: 214, 10: 169, 15: 61, 20: 20}),
    ("multistart", critnode.CCCNP, {3: 21, 4: 17, 5: 15, 8: 12, 10: 11}),
    ("ga", critnode.CCCNP, {3: 21, 4: 17, 5: 15, 8: 12, 10: 11}),
]
creator.create("Fitness", base.Fitness, weights=(-1.0,))
creator.create("Individual", list, fitness=creator.Fitness)


def fastest(action, calls):
    return min(timeit.repeat(action, number=calls, repeat=5)) / calls


def networkx_pairs(graph, bits):
    kept = graph.subgraph(node for node, bit in zip(graph, bits, strict=True) if not bit)
    return sum(len(part) * (len(part) - 1) // 2 for part in nx.connected_components(kept))


def plain_deap_children(graph, budget, penalty, seconds=SECONDS):
    """Children a second of the same steady-state GA with a penalty, as DEAP's manual would."""

    def scored(bits):
        individual = creator.Individual(bits)
        excess = max(sum(bits) - budget, 0)
        individual.fitness.values = (networkx_pairs(graph, bits) + penalty * excess,)
        return individual

    density = budget / len(graph)
    population = [scored([random.random() < density for _ in graph]) for _ in range(POPULATION)]
    started, children = perf_counter(), 0
    while perf_counter() - started < seconds:
        fitter, other = tools.selBest(tools.selTournament(population, 2, 2), 2)
        bits = [a if random.random() < 0.65 else b for a, b in zip(fitter, other, strict=True)]
        child = scored(*tools.mutFlipBit(bits, 0.03))
        worst = min(range(POPULATION), key=lambda at: population[at].fitness)
        if child.fitness >= population[worst].fitness and child not in population:
            population[worst] = child
        children += 1
    return children / (perf_counter() - started)


def on_powergrid():
    problem = critnode.CNP(critnode.read_graph("powergrid"), BUDGET)
    graph = problem.graph.to_networkx()
    solution = critnode.solve(problem, "random", seed=1).solution
    bits = solution.tolist()
    assert networkx_pairs(graph, bits) == problem.evaluate(solution).objective
    ours = 1 / fastest(lambda: problem.evaluate(solution), 1000)
    theirs = 1 / fastest(lambda: networkx_pairs(graph, bits), 10)
    heading("On powergrid, in a second", "", "critnode", "peer", "ratio")
    row("evaluations, beside networkx", round(ours), round(theirs), round(ours / theirs))
    theirs = plain_deap_children(graph, BUDGET, penalty=10**4)
    for label, options in {"a penalty": {"penalty": 10**4}, "repair as well": {}}.items():
        result = critnode.solve(problem, {"name": "ga", **options}, time_limit=SECONDS, seed=1)
        ours = result.evaluations / result.seconds
        title = f"children with {label}, beside DEAP and networkx"
        row(title, round(ours), round(theirs), round(ours / theirs))


def flip_some(solution, problem, rng):
    return solution ^ (rng.random(problem.size) < 0.03)


def on_lesmis(rounds):
    """Where an evaluation takes microseconds. Each contender's best turn counts."""
    problem, penalty = critnode.CNP("lesmis", 10), {"name": "ga", "penalty": 100}
    graph = nx.convert_node_labels_to_integers(problem.graph.to_networkx())
    by_deap = {"name": "deap", "operator": "mutFlipBit", "options": {"indpb": 0.03}}
    strategies = {
        "`ga` with a penalty, as the script": penalty,
        "with a user's mutation": penalty | {"mutation": flip_some},
        "with DEAP's mutation": penalty | {"mutation": by_deap},
        "`ga` with repair": "ga",
        "`lns`": "lns",
    }
    theirs, ours = 0, dict.fromkeys(strategies, 0)
    for _ in range(rounds):
        theirs = max(theirs, plain_deap_children(graph, 10, penalty=100, seconds=0.5))
        for label, strategy in strategies.items():
            result = critnode.solve(problem, strategy, time_limit=0.5, seed=1)
            ours[label] = max(ours[label], result.evaluations / result.seconds)
    heading("On lesmis, children in a second", "", "critnode", "the script", "ratio")
    for label, rate in ours.items():
        row(label, round(rate), round(theirs), f"{rate / theirs:.1f}")


def wall(*arguments, **options):
    started = perf_counter()
    subprocess.run([*COMMAND, *arguments], check=True, capture_output=True, **options)
    return perf_counter() - started


def cold(command, checkout):
    """With an empty cache. `python -m` looks for the package in its working folder first."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "critnode").symlink_to(checkout.resolve(), target_is_directory=True)
        settings = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "cache"))}
        return wall(*command.split(), "--seed", "1", cwd=folder, env=settings)


def spread(times):
    times = sorted(times)
    return f"{median(times):.2f} ({times[0]:.2f} to {times[-1]:.2f})"


def first_answers(beside, rounds):
    checkouts = [Path(critnode.__file__).parent, *([beside] if beside else [])]
    columns = ["seconds", *([f"those of {beside.name}", "ratio"] if beside else [])]
    heading(f"With an empty cache: the median and range of {rounds}", "", *columns)
    for command in FIRST_SOLVES:
        turns = [[cold(command, checkout) for checkout in checkouts] for _ in range(rounds)]
        times = list(zip(*turns, strict=True))
        ratios = (f"{median(times[0]) / median(theirs):.2f}" for theirs in times[1:])
        row(f"`critnode {command}`", *map(spread, times), *ratios)


def after_ctrl_c(*arguments):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"
    process = subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.DEVNULL)
    sleep(4)
    process.send_signal(signal.SIGINT)
    started = perf_counter()
    process.wait()
    return perf_counter() - started


def waits():
    heading("Waiting", "", "seconds")
    row("`critnode --help`", f"{min(wall('--help') for _ in range(3)):.2f}")
    small = README_SOLVE.split()
    wall(*small)
    limits = {"the README's solve, once compiled": (), "with 0.01 s": ("--time-limit", "0.01")}
    for title, limit in limits.items():
        row(title, spread(wall(*small, *limit) for _ in range(15)))
    waited = after_ctrl_c("solve", "condmat", "--budget", "10%", "--time-limit", "60")
    row("from Ctrl-C to the answer, on condmat", f"{waited:.2f}")
    krebs = critnode.read_graph("krebs")
    for strategy, kind, optima in KREBS:
        results = [
            critnode.solve(kind(krebs, limit), strategy, time_limit=5, target=optimum, seed=seed)
            for limit, optimum in optima.items()
            for seed in range(1, 6)
        ]
        reached = sum(result.stopped_by == "target" for result in results)
        title = f"`{strategy}` to a {kind.__name__} optimum of krebs ({reached} of {len(results)})"
        row(f"{title}, at most", f"{max(result.seconds for result in results):.2f}")


def main():
    tables = {
        "powergrid": on_powergrid,
        "lesmis": lambda: on_lesmis(given.rounds),
        "first": lambda: first_answers(given.beside, given.rounds),
        "waits": waits,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=tables, default=list(tables))
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT")
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    if given.beside and not (given.beside / "__main__.py").is_file():
        parser.error(f"{given.beside} is no checkout of critnode")  # or this one would be timed
    for name in given.only:
        tables[name]()


if __name__ == "__main__":
    main()
