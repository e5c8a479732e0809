"""A plug-in's speed beside that of a built-in kernel: python benchmarks/plugin.py

The examples' `shatter` does what the built-in `crumble` does.
All three forms get the same inputs and must give the same nodes.
"""

import time
from pathlib import Path

import numpy as np

import critnode
from critnode.framework import build
from critnode.operators.destroy import crumble

EXAMPLE = Path(__file__).parents[1] / "examples" / "destroy"
SIZES = (100, 1000, 10_000)
NODES_IN_A_ROUND = 100_000  # so that a round is long enough to time
ROUNDS = 7


def one_round(operator, problem, solution):
    """The seconds of a call, and what the calls gave."""
    rng, calls = np.random.default_rng(1), NODES_IN_A_ROUND // problem.size
    started = time.process_time()
    outputs = [operator(solution, problem, rng) for _ in range(calls)]
    return (time.process_time() - started) / calls, outputs


def best_times(operators, nodes):
    """The operators take turns, and the least time leaves out compiling."""
    graph = build("generator", {"name": "erdos-renyi", "nodes": nodes, "edges": 3 * nodes // 2})
    problem = critnode.CNP(graph, "5%")
    solution = problem.from_keys(np.random.default_rng(0).random(nodes))
    rounds = []
    for _ in range(ROUNDS):
        seconds, outputs = zip(*(one_round(o, problem, solution) for o in operators), strict=True)
        assert all(np.array_equal(output, outputs[0]) for output in outputs)
        rounds.append(seconds)
    return np.min(rounds, axis=0)


if __name__ == "__main__":
    compiled = critnode.load_plugin(EXAMPLE / "shatter_compiled.py").shatter_compiled
    plain = critnode.load_plugin(EXAMPLE / "shatter.py").shatter
    print("| nodes | built-in (ms) | `@njit` (ms) | ratio | plain Python (ms) | ratio |")
    print("|---:" * 6 + "|")
    for nodes in SIZES:
        ours, *theirs = 1000 * best_times([crumble, compiled, plain], nodes)
        cells = " | ".join(f"{ms:.3g} | {ms / ours:.2f}" for ms in theirs)
        print(f"| {nodes:,} | {ours:.3g} | {cells} |", flush=True)
