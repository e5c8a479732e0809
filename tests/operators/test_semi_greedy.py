"""GRASP's construction, against gains that networkx counts."""

import networkx as nx
import pytest

from critnode import CCCNP, CNP, solve
from own_objectives import ByGains
from support import pairs_without, sizes_without

TREE = nx.random_labeled_tree(25, seed=3)


def built(problem, alpha, seed):
    strategy = {"name": "semi-greedy", "alpha": alpha}
    return solve(problem, strategy, max_evaluations=1000, seed=seed).removed


@pytest.mark.parametrize("alpha", [0, 0.3, 0.7, 1])
def test_it_draws_from_the_restricted_candidate_list_and_from_all_of_it(alpha):
    left = {node: pairs_without(TREE, [node]) for node in TREE}
    least, most = min(left.values()), max(left.values())
    candidates = {node for node in TREE if left[node] <= least + alpha * (most - least)}
    problem = CNP(TREE, 1)
    assert {built(problem, alpha, seed)[0] for seed in range(8 * len(candidates))} == candidates


def test_it_keeps_costs_protection_and_limits_under_any_objective_with_gains():
    costs = {node: 1 + node % 3 for node in TREE}
    for seed in range(5):
        removed = built(CNP(TREE, 7, objective=ByGains, costs=costs, protect=[0, 1]), 0.5, seed)
        assert 5 <= sum(costs[node] for node in removed) <= 7 and not {0, 1} & set(removed)
        assert max(sizes_without(TREE, built(CCCNP(TREE, 4), 0.5, seed))) <= 4
