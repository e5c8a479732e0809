"""Minimum cuts as starts of the search for trips."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from critnode import CNP
from critnode.strategies.distances.cuts import cut_between


@pytest.mark.parametrize("delete", ["nodes", "edges", "links"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_cut_goes_through_the_bridges_and_spares_what_is_protected(kind, delete):
    """Two cliques are joined by three roads, each through a junction of its own."""
    towns = kind([*permutations(range(6), 2), *permutations(range(6, 12), 2)])
    for road in range(3):
        nx.add_path(towns, [road, 20 + road, 6 + road])
    trips = {"name": "trips", "table": {(4, 10): 5, (5, 11): 2}}
    protect = [0, 20] if delete == "nodes" else [(0, 20)]
    for budget, is_enough in ((2, False), (3, True)):
        problem = CNP(towns, budget, objective=trips, delete=delete, protect=protect)
        objective = problem._bound.objective
        cut = cut_between(problem, objective, np.random.default_rng(1))
        assert (cut is not None) == is_enough
    assert cut.sum() == 3 and objective.value(cut) == 0
    assert problem.affordable[problem.items.first :][cut].all()
