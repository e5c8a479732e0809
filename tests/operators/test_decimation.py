"""Belief propagation and its decimation, against a plain version and on several threads."""

import importlib
from math import prod

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CCCNP, CNP
from critnode.engine.meter import Meter
from critnode.framework import Run, Stop, build
from critnode.framework.running.monitor import Monitor
from critnode.operators.construct.beliefs import new_beliefs, sweep
from critnode.operators.construct.core import new_two_core
from support import sizes_without

BELIEFS = importlib.import_module("critnode.operators.construct.beliefs")
CHOICE = importlib.import_module("critnode.strategies.scales.choice")


def plain_odds(core, reward, order, sweeps):
    """Zhou's equations, with a message for each arc."""
    free = dict.fromkeys(core.to_directed().edges, 0.5)
    parent, odds = dict(free), {}
    for node in order * sweeps:
        for other in [None, *core[node]]:
            rest = [(sender, node) for sender in core[node] if sender != other]
            root = reward * prod(free[arc] for arc in rest)
            kept = root * (1 + sum(parent[arc] for arc in rest))
            if other is None:
                odds[node] = kept
            else:
                free[node, other], parent[node, other] = (1 + root) / (1 + kept), kept / (1 + root)
    return [odds[node] for node in order]


def test_one_slot_for_an_edge_gives_the_odds_of_a_message_for_each_arc():
    graph = nx.gnm_random_graph(80, 150, seed=1)
    problem, core = CCCNP(graph, 5), nx.k_core(graph, 2)
    run = Run(problem, Stop(), np.random.default_rng(1), 1, Monitor())
    meter, reward = Meter(run, problem.graph), np.full(80, 5.0)
    beliefs, stages = new_beliefs(run, meter, new_two_core(problem), reward)
    beliefs.messages[:] = 0.5
    for _ in range(3):
        sweep(run, beliefs, stages)
    assert sorted(order := beliefs.node.tolist()) == sorted(core)
    assert beliefs.odds == pytest.approx(plain_odds(core, 5.0, order, 3), rel=1e-4)


def test_threads_share_no_slot_and_change_no_answer(monkeypatch):
    monkeypatch.setattr(BELIEFS, "_FEWEST_ARCS", 200)
    monkeypatch.setattr(BELIEFS, "_MOST_ARCS", 500)
    problem = CCCNP(nx.gnm_random_graph(3000, 5250, seed=1), 30)
    run = Run(problem, Stop(), np.random.default_rng(1), 3, Monitor())
    meter, reward = Meter(run, problem.graph), np.ones(problem.size)
    beliefs, stages = new_beliefs(run, meter, new_two_core(problem), reward)
    assert max(map(len, stages)) == 3
    turns = [turn for stage in stages for span in stage for turn in range(*span)]
    assert turns == list(range(len(beliefs.node)))
    for stage in stages:
        touched = [set(beliefs.slots[slice(*beliefs.offsets[list(span)])]) for span in stage]
        assert len(set().union(*touched)) == sum(map(len, touched))
    one, three = (
        critnode.solve(problem, "decimation", max_evaluations=60, seed=1, workers=workers)
        for workers in (1, 3)
    )
    assert (one.removed, one.evaluations) == (three.removed, three.evaluations)


def test_few_sweeps_still_beat_corehd_and_fewer_still_give_an_answer():
    graph = nx.gnm_random_graph(20_000, 35_000, seed=1)
    problem = CCCNP(graph, 200)
    for evaluations in 1, 3, 5, 50:
        result = critnode.solve(problem, "decimation", max_evaluations=evaluations, seed=1)
        assert result.evaluations <= evaluations
        assert max(sizes_without(graph, result.removed)) <= 200
    assert result.objective < 0.99 * critnode.solve(problem, "corehd", seed=1).objective


def test_a_protected_cycle_stays():
    problem = CCCNP(nx.wheel_graph(7), 6, protect=range(1, 7))
    assert critnode.solve(problem, "decimation", seed=1).removed == [0]


def test_a_large_random_graph_is_decimated_before_the_pool_under_a_cap(monkeypatch):
    graph = nx.gnm_random_graph(12_000, 21_000, seed=1)
    problem = CCCNP(graph, 200)

    def chosen(problem):
        return build("strategy", "by-shape").fitted(problem).expanding.entry.name

    assert chosen(problem) == "memetic"
    monkeypatch.setattr(CHOICE, "_LEAST_TO_DECIMATE_FIRST", 12_000)
    assert (chosen(problem), chosen(CNP(graph, 200))) == ("pipeline", "memetic")
    assert chosen(CCCNP(graph, 200, delete="edges")) == "memetic"
    first = critnode.solve(problem, max_evaluations=200, seed=1, workers=2)
    second = critnode.solve(problem, first.configuration, max_evaluations=200, seed=1, workers=2)
    assert first.removed == second.removed
    assert first.objective < 0.99 * critnode.solve(problem, "corehd", seed=1).objective
