"""A user's moves beside the annealer's own, and `macnp` on the BA and FF graphs.

python benchmarks/parts.py
"""

from statistics import median

from common import heading, row
from numba import njit
from standard import cases

import critnode

SEEDS = range(11, 19)  # macnp's settings were chosen on others
SECONDS, ROUNDS = 10, 9
GRAPHS = ["BA500", "BA1000", "BA2500", "BA5000", "FF250", "FF500", "FF1000", "FF2000"]


@njit
def own_delete(walk):
    walk.delete(walk.random_neighbour(walk.random_node()))


@njit
def own_shift(walk):
    node = walk.random_deleted()
    home = walk.part_of(walk.random_neighbour(node))
    walk.restore(node)
    for other in walk.neighbours_of(node):
        if walk.part_of(other) != home:
            walk.delete(other)


def moves():
    heading("Evaluations a second on powergrid", "moves", "rate", "over the built-in ones")
    problem = critnode.CNP("powergrid", 494)
    lists = {
        "`shift`, `delete`": ["shift", "delete"],
        "a user's shift": [{"name": own_shift, "share": 1}, "delete"],
        "a user's shift and delete": [
            {"name": own_shift, "share": 1},
            {"name": own_delete, "share": 0.3},
        ],
    }

    def rate(listed):
        strategy = {"name": "anneal", "moves": listed}
        result = critnode.solve(problem, strategy, max_evaluations=1000, seed=1)
        return result.evaluations / result.seconds

    rounds = [list(map(rate, lists.values())) for _ in range(ROUNDS)]
    for at, label in enumerate(lists):
        ratio = median(rates[at] / rates[0] for rates in rounds)
        row(label, round(median(rates[at] for rates in rounds)), f"{ratio:.2f}")


def macnp():
    heading(
        f"macnp, {SECONDS} s", "graph", f"seeds of {len(SEEDS)} that reach it", "median seconds"
    )
    for name, problem, published in cases("cnp", GRAPHS):
        results = [
            critnode.solve(problem, "macnp", time_limit=SECONDS, target=published, seed=seed)
            for seed in SEEDS
        ]
        reached = sum(result.objective <= published for result in results)
        row(name, reached, f"{median(result.seconds for result in results):.2f}")


if __name__ == "__main__":
    moves()
    macnp()
