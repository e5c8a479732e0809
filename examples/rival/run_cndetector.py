"""CNDetector as a rival, for the strategy `command`. It needs `pip install cndetector`.

run_cndetector.py EDGES NODES BUDGET SECONDS SEED THREADS ANSWER
"""

import sys
import time
from pathlib import Path

STARTED = time.perf_counter()
MOST_NODES = 46_341  # above this, n (n - 1) does not fit the 32 bits in which it counts pairs


def main(edges, nodes, budget, seconds, seed, threads, answer):
    import cndetector
    from cndetector import _cndetector as native

    if int(nodes) > MOST_NODES:
        sys.exit(f"CNDetector may miscount the pairs of more than {MOST_NODES:,} nodes")

    # Its own reader takes a plain edge list for an empty graph, and it needs every node from 0.
    model = cndetector.Model()
    for node in range(int(nodes)):
        model.add_node(node)
    for line in Path(edges).read_text().splitlines():
        model.add_edge(*map(int, line.split()))

    def report(deleted):
        with Path(answer).open("a") as file:
            print(sorted(deleted), file=file)

    # `solve` shows no solution until it ends. To have its own time to target, report from its
    # population after each step. That class is private, and this was written for version 0.6.0.
    class Reporting(native.DualPopulation):
        best = float("inf")

        def initialize(self):
            first = super().initialize()
            self.report_a_gain()
            return first

        def advance_one_generation(self):
            super().advance_one_generation()
            self.report_a_gain()

        def report_a_gain(self):
            deleted, pairs = self.get_best_solution()
            if pairs < self.best:
                self.best = pairs
                report(deleted)

    native.DualPopulation = Reporting
    # `thread_count` is also its number of children in a generation, so that keeps its default.
    cndetector.set_max_threads(int(threads))
    # Its clock starts with its search, but ours started with this program.
    left = max(float(seconds) - (time.perf_counter() - STARTED), 0.001)
    found = model.solve(int(budget), cndetector.MaxRuntime(left), int(seed), display=False)
    report(found.best_solution)


if __name__ == "__main__":
    main(*sys.argv[1:])
