"""The names that no plug-in may take.

Any other built-in gives way to a plug-in of its name, so that adding one breaks nobody's program.
This list therefore never grows.
"""

_NAMES = {
    "acceptance": "always metropolis no-worse",
    "construct": "adaptive-degree any-budget betweenness corehd degree independent-set pagerank "
    "random sample",
    "crossover": "backbone deap parameterized-uniform path-relinking pymoo reduce-solve-combine "
    "regions",
    "destroy": "ball best-cuts crumble scatter split",
    "encoding": "binary random-key",
    "format": "adjacency-list adjacency-matrix dimacs edge-list gexf gml graphml konect "
    "matrix-market metis node-link pajek sif snap ucinet xgmml",
    "generator": "erdos-renyi grid scale-free watts-strogatz",
    "improve": "flip-descent two-exchange",
    "mutation": "bit-flip deap pymoo reset-key",
    "objective": "components largest pairs",
    "problem": "cc-cnp cnp",
    "repair": "by-effect greedy",
    "replacement": "quality-and-distance worst",
    "selection": "deap tournament",
    "strategy": "anneal auto brkga constructive exact ga hop-anneal lns memetic multistart nsga2 "
    "pymoo-ga sweep",
}
RESERVED = frozenset((kind, name) for kind, names in _NAMES.items() for name in names.split())
