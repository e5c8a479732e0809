"""Users' moves and cooling schedules in the annealer."""

import random

import networkx as nx
import numpy as np
import pytest
from numba import njit

import critnode
from critnode import CCCNP, CNP, CritnodeError, PluginError, solve
from critnode.engine.rng import new_stream
from critnode.framework import build
from critnode.strategies.annealing.blocks import DELETED, new_blocks
from critnode.strategies.annealing.mix import new_mix
from critnode.strategies.annealing.proposals import new_walk
from critnode.strategies.annealing.walk import Schedule, walk

LESMIS = CNP("lesmis", 10)


@njit
def slide(walk, chance: float = 0.9):
    node = walk.random_deleted()
    home = walk.part_of(walk.random_neighbour(node))
    walk.restore(node)
    for other in walk.neighbours_of(node):
        if walk.part_of(other) != home and walk.random() < chance:
            walk.delete(other)


def jumble(walk):
    for _ in range(int(4 * walk.random())):
        walk.delete(walk.random_node())
    for _ in range(int(4 * walk.random())):
        walk.restore(walk.random_deleted())


def walked(problem, start, moves, heat, seed):
    blocks = new_blocks(problem, problem.terms, start, problem.limits.size_cap)
    blocks.now.price, blocks.now.settled_price, blocks.now.node_size_penalty = 8.0, 8.0, 4.0
    stream = new_stream(np.random.default_rng(seed))
    own = new_walk(blocks, stream)
    mix = new_mix([build("move", move) for move in moves], 0.0, own)
    schedule = Schedule(np.ones(2), heat, 1.0, 1.0, 0.0)
    for _ in range(300):
        walk(blocks, problem.limits, schedule, mix, own, stream, 0.0, 0.0, 1)
        yield blocks, mix


@pytest.mark.parametrize("seed", range(4))
def test_any_proposal_keeps_the_state_right_and_spares_the_protected(seed):
    graph = nx.gnm_random_graph(30, 40, seed=seed)
    problem = (CNP if seed % 2 else CCCNP)(graph, 6, protect=[0, 1], values=[1, 2, 3] * 10)
    for blocks, _ in walked(problem, ~problem.protected, [jumble, slide], 3.0, seed):
        label, kept = blocks.label, blocks.label != DELETED
        assert all(label[a] == label[b] for a, b in graph.edges if kept[a] and kept[b])
        sizes = np.bincount(label[kept], problem.value[kept])
        assert blocks.now.total == ((sizes**2).sum() - (problem.value[kept] ** 2).sum()) / 2
        assert (blocks.size[np.flatnonzero(sizes)] == sizes[sizes > 0]).all()
        assert set(blocks.deleted[: blocks.now.deleted]) == set(np.flatnonzero(~kept))
        assert kept[:2].all()
    assert kept.sum() > 10


def test_with_no_heat_a_proposal_is_made_only_if_it_does_not_raise_the_energy():
    problem = CNP(nx.gnm_random_graph(60, 90, seed=1), 10)
    start = np.arange(60) % 2 == 0
    energies = [p.now.total + 8 * p.now.spent for p, _ in walked(problem, start, [slide], 0.0, 1)]
    assert (np.diff(energies) <= 0).all()
    assert energies[-1] < energies[0] - 30


def test_a_move_of_ones_own_does_the_work_of_a_built_in_one():
    problem = CNP(nx.grid_2d_graph(12, 12), 23)

    def mean(*moves):
        strategy = {"name": "anneal", "moves": moves}
        results = (solve(problem, strategy, max_evaluations=2000, seed=seed) for seed in range(3))
        return np.mean([result.objective for result in results])

    assert mean("delete", {"name": slide, "chance": 1.0, "share": 2}) < 0.9 * mean("delete")
    critnode.check_operator("move", slide, LESMIS)


@pytest.mark.parametrize("moves", [["shift", "delete"], ["recut"], ["cross"], ["shift", slide]])
def test_the_log_has_the_temperature_and_the_acceptance_of_just_the_listed_moves(moves):
    result = solve(LESMIS, {"name": "anneal", "moves": moves}, max_evaluations=2000, seed=1)
    names = {f"acceptance_{getattr(move, '__name__', move)}" for move in moves}
    assert result.feasible
    assert len(result.log) > 20
    assert all({key for key in row if "acceptance" in key} == names for row in result.log)
    assert all(0 < max(row[name] for row in result.log) <= 1 for name in names)
    heats = [row["temperature"] for row in result.log]
    assert heats == sorted(heats, reverse=True)


def test_a_plain_function_sets_the_temperature():
    def steps(progress, start, end, high: float = 1.0):
        return high * start if progress < 0.5 else 0

    strategy = {"name": "anneal", "cooling": {"name": steps, "high": 10}}
    log = solve(LESMIS, strategy, max_evaluations=2000, seed=1).log
    hot, cold = log[10], log[-10]
    assert (hot["temperature"], cold["temperature"]) == pytest.approx((3, 0), abs=1e-6)
    assert hot["acceptance_delete"] > 10 * cold["acceptance_delete"]
    hops = solve(CNP("karate", 3, hops=2), strategy | {"name": "hop-anneal"}, max_evaluations=300)
    assert {row["temperature"] for row in hops.log} == {2.0, 1e-9}


def off_the_graph(walk):
    walk.delete(walk.node_count)


def misspelt(walk):
    walk.delet(0)


def miscounted(walk):
    walk.delete()


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"moves": ["shift", off_the_graph]}, "move 'off-the-graph' raised IndexError"),
        ({"moves": misspelt}, r"'misspelt' does not compile: .*'delet'.*own_parts.py, line"),
        ({"moves": miscounted}, r"'miscounted' does not compile: .*walk.delete"),
        ({"cooling": lambda progress, start, end: start - progress}, "expected a finite temp"),
        ({"cooling": lambda start, end, progress: start}, r"expected \(progress, start, end\)"),
        ({"moves": lambda walk, share=1: None}, "cannot have the parameter 'share'"),
        ({"cooling": lambda progress, start, end: 1 / progress}, "cooling .* ZeroDivisionError"),
    ],
)
def test_a_faulty_part_is_named(options, reason):
    with pytest.raises(PluginError, match=reason):
        solve(LESMIS, {"name": "anneal", **options}, max_evaluations=100)


def test_a_list_of_no_moves_is_refused():
    with pytest.raises(CritnodeError, match="at least one move"):
        solve(LESMIS, {"name": "anneal", "moves": []})


def test_the_check_finds_a_part_that_ignores_the_seed():
    def unseeded(walk):
        walk.delete(np.random.randint(walk.node_count))  # noqa: NPY002

    with pytest.raises(PluginError, match=r"move 'unseeded' gave two results.*`walk`"):
        critnode.check_operator("move", unseeded, LESMIS)
    with pytest.raises(PluginError, match="two results"):
        critnode.check_operator("cooling", lambda progress, start, end: random.random(), LESMIS)


def test_cross_rests_where_nothing_is_protected_and_a_repeated_move_has_its_own_rate():
    strategy = {"name": "anneal", "moves": ["cross", "delete", "delete"]}
    row = solve(LESMIS, strategy, max_evaluations=500, seed=1).log[0]
    assert row["acceptance_cross"] is None
    assert None not in (row["acceptance_delete"], row["acceptance_delete_3"])


def test_a_cold_start_is_not_warmed_by_the_capped_phase():
    strategy = {"name": "anneal", "start_temperature": 0.06, "cap": 0.2}
    log = solve(LESMIS, strategy, max_evaluations=2000, seed=1).log
    assert 0.05 < max(row["temperature"] for row in log) <= 0.06 + 1e-9
