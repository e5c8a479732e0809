"""Estimates of the work after a search, by which it ends early so as to keep its time limit.

Most are in scorings: the time of scoring one solution from scratch, which is one evaluation. That
is measured during the run, so it follows the machine and the graph.
"""

SCORINGS_FOR_RESULT = 1.5  # `solve` scores the last solution of the search
# After a search on a stand-in, `solve` scores the front again, in at most that share of the limit.
MEMBERS_OF_A_FRONT, MOST_FOR_RESCORING = 50, 0.3
SCORINGS_AFTER_ANNEAL = 30  # `anneal` repairs its best, and crosses that with its start
SCORINGS_AFTER_LEVELS = 8  # `anneal-levels` turns its levels into an order
SCORINGS_FOR_CROSSOVER = 50  # in `memetic`, a crossover and its repair heed no limit

# These two are needed before anything is scored, so they are seconds on a typical machine.
SECONDS_PER_DECISION = 4.5e-7  # `solve` winds up in three passes over a graph that misses the cache
SECONDS_PER_ORDERED_NODE = 1.1e-6  # `dismantle` makes a last pass, and computes its figures

# The seconds by which each of these may overrun a time limit. On a small problem it takes less, so
# the search keeps all of its time.
RESULT_OVERRUN = 0.15  # the finishing of `solve`
ANNEAL_OVERRUN = 0.1  # the finishing of `anneal`
POSING_OVERRUN = 0.1  # what `pareto` and `dismantle` do around their search


def seconds_to_reserve(needed: float, overrun: float) -> float:
    """How much to take off a time limit, for work of `needed` seconds that may `overrun` it."""
    return max(needed - overrun, 0)
