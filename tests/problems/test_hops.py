"""Pairs within a hop limit, against networkx."""

import itertools

import networkx as nx
import numba
import numpy as np
import pytest

import critnode
from critnode import CNP, CritnodeError
from support import pairs_within, random_graph

pytestmark = pytest.mark.usefixtures("searching_auto")


def removed_in(state):
    return np.flatnonzero(state.deleted).tolist()


@pytest.mark.parametrize("hops", [1, 2, 3, 4, 5, 10**30])
def test_the_state_follows_deletions_and_restorations(hops):
    for seed in range(8):
        graph, rng = random_graph(seed, 24), np.random.default_rng(seed)
        costs = rng.integers(0, 5, len(graph))
        state = CNP(graph, 1, costs=costs, hops=hops).hop_state(rng.random(len(graph)) < 0.2)
        for node in rng.integers(len(graph), size=15).tolist():
            before = state.pairs()
            assert before == pairs_within(graph, removed_in(state), hops)
            change = state.restore_cost(node) - state.delete_gain(node)
            (state.restore if state.deleted[node] else state.delete)(node)
            assert state.pairs() == before + change
            assert state.spent() == costs[state.deleted].sum()


@pytest.mark.parametrize("hops", [2, 3, 4])
@pytest.mark.parametrize("spokes", [62, 63, 64, 130])
def test_a_hub_with_more_neighbours_than_one_search_takes(spokes, hops):
    graph = nx.gnm_random_graph(170, 200, seed=spokes)
    graph.add_edges_from((170, node) for node in range(spokes))
    state = CNP(graph, 1, hops=hops).hop_state(np.zeros(171, dtype=bool))
    assert state.pairs() == pairs_within(graph, [], hops)
    state.delete(170)
    assert state.pairs() == pairs_within(graph, [170], hops)


def test_compiled_code_takes_either_state():
    @numba.njit
    def without_the_middle(state):
        state.delete(3)
        return state.pairs()

    problem, nothing = CNP(nx.path_graph(7), 1, hops=1), np.zeros(7, dtype=bool)
    assert without_the_middle(problem.hop_state(nothing)) == 4
    assert without_the_middle(problem.state(nothing)) == 6


def test_score_counts_and_ranks_by_the_pairs_within_the_limit():
    graph, removed = nx.karate_club_graph(), [5, 0, 33]
    facts = critnode.score(graph, removed, hops=2)
    left = pairs_within(graph, removed, 2)
    assert (facts["hops"], facts["pairs_within_hops"]) == (2, left)
    assert facts["pairs"] == pairs_within(graph, removed, None)
    assert facts["before"]["pairs_within_hops"] == pairs_within(graph, [], 2)
    back = [pairs_within(graph, set(removed) - {node}, 2) - left for node in facts["removed"]]
    assert facts["effects"] == back == sorted(back, reverse=True)


@pytest.mark.parametrize("hops", [0, -1, 2.5, True, "3"])
def test_a_limit_that_is_no_count_is_refused(hops):
    with pytest.raises(CritnodeError, match="hops should be a whole number from 1"):
        CNP(nx.path_graph(4), 1, hops=hops)


def test_a_node_outside_the_graph_is_refused():
    with pytest.raises(IndexError):
        CNP(nx.path_graph(4), 1, hops=2).hop_state(np.zeros(4, dtype=bool)).delete(4)


def test_edges_can_be_deleted_under_a_hop_limit():
    graph = nx.florentine_families_graph()
    best = min(
        pairs_within(nx.restricted_view(graph, [], pair), [], 2)
        for pair in itertools.combinations(graph.edges, 2)
    )
    problem = CNP(graph, 2, objective={"name": "hops", "distance": 2}, delete="edges")
    result = critnode.solve(problem, max_evaluations=400, seed=1)
    assert result.objective == result.pairs_within_hops == best
