"""Figures come from the objective itself, and not from the table that the engine steers by."""

import itertools

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CNP
from critnode.framework.running import clock

LOPSIDED = {"objective": lambda size: size * size, "values": [1234567, 5, 3, 4]}


def test_an_orders_curve_is_scored_by_the_function():
    scored = critnode.score(nx.path_graph(4), order=[0, 1, 2, 3], **LOPSIDED)
    assert (scored["curve"], scored["area"]) == ([144, 49, 16, 0], 209)


def test_so_are_the_curves_of_random_failure():
    found = critnode.dismantle(
        nx.empty_graph(2), objective=lambda size: size * size, values=[2**0.5, 1e7],
        against=["random"], max_evaluations=20, seed=1,
    )  # fmt: skip
    low, high = found.against["random"].band
    assert (low[0], high[0]) == pytest.approx((2, 1e14), rel=1e-12)


def test_so_is_the_effect_of_each_node():
    scored = critnode.score(nx.path_graph(4), [0, 2], **LOPSIDED)
    assert scored["effects"] == [1234572**2 - 25, 144 - 25 - 16]


@pytest.mark.parametrize("objective", ["pairs", "strong-pairs"])
def test_a_huge_value_does_not_swamp_the_pairs_of_small_ones(objective):
    options = {"objective": objective, "values": [1e15, 0.3, 0.1, 0.7, 0.2]}
    curve = critnode.score(nx.path_graph(5), order=range(5), **options)["curve"]
    assert curve == pytest.approx([0.53, 0.23, 0.14, 0, 0], rel=1e-12)
    scored = critnode.score(nx.path_graph(5), [1, 3], **options)
    assert scored["effects"][1] == pytest.approx(0.23, rel=1e-12)
    scored = critnode.score(nx.path_graph(5), [2], **options)
    assert scored["objective"] == pytest.approx(3e14, rel=1e-12)


def test_a_sum_of_deltas_does_not_keep_the_rounding_of_a_huge_value():
    options = {"objective": {"name": "pairs-within", "distance": 9}}
    values = [1e12, 0.3, 0.1, 0.7, 0.2]
    curve = critnode.score(nx.path_graph(5), order=range(5), values=values, **options)["curve"]
    assert curve == pytest.approx([0.53, 0.23, 0.14, 0, 0], rel=1e-9)


@pytest.fixture
def slow_cube(monkeypatch):
    """Each call takes a millisecond, and each look at the clock a tenth of that."""
    ticks, calls = itertools.count(), []
    monkeypatch.setattr(clock, "now", lambda: next(ticks) / 10_000 + len(calls) / 1000)
    return lambda size: calls.append(size) or size**3


def test_a_slow_function_is_not_asked_again_for_each_lone_node(slow_cube):
    values = np.random.default_rng(1).random(3002)
    problem = CNP(nx.complete_bipartite_graph(2, 3000), 2, objective=slow_cube, values=values)
    result = critnode.solve(problem, "degree", time_limit=1, seed=1)
    assert result.seconds < 1
    assert result.objective == pytest.approx((values[2:] ** 3).sum())


def test_a_scoring_of_too_many_new_sizes_is_given_up_at_the_time_limit(slow_cube):
    graph = nx.windmill_graph(3000, 3)
    values = np.random.default_rng(1).random(len(graph))
    problem = CNP(graph, 1, objective=slow_cube, values=values)
    result = critnode.solve(problem, "degree", time_limit=1, seed=1)
    assert result.seconds < 1.5
    assert result.objective == pytest.approx(values.sum() ** 3)
