import numpy as np

import critnode


@critnode.register("construct", problems=(critnode.CNP, critnode.CCCNP), encoding="binary")
def ant(problem, rng, *, run, evaporation: float = 0.1, greed: float = 2.0):
    """An ant of a MAX-MIN colony: it picks nodes by their pheromone and their degree."""
    pheromone = run.memory.setdefault("pheromone", np.ones(problem.size))
    if run.best:
        pheromone += evaporation * (run.best.solution - pheromone)
        pheromone.clip(1 / problem.size, 1, out=pheromone)
    appeal = np.log(pheromone) + greed * np.log1p(problem.graph.degrees)
    # Ranking by these keys draws nodes without replacement, in proportion to exp(appeal).
    return problem.from_keys(appeal + rng.gumbel(size=problem.size))
