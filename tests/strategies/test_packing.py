"""Packing pooled components, against networkx and brute force."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

import critnode
from critnode import CCCNP, CNP
from critnode.framework import Run, Stop
from critnode.framework.running.monitor import Monitor
from critnode.strategies.packing.columns import joined, no_columns
from critnode.strategies.packing.packing import Packing
from critnode.strategies.packing.rows import clique_cover, distinct_rows, rows_by_node
from general_cases import VARIANTS, Case
from support import pairs_without, random_graph, sizes_without, subsets

QUICK = {"name": "pack", "samples": 4, "effort": 10}


def packing_of(problem, *solutions, is_reduced=False):
    """The components of solutions that are given as the nodes that they delete."""
    run = Run(problem, Stop(max_evaluations=10**6), np.random.default_rng(1), 1, Monitor())
    empty, nodes = no_columns(problem.size), np.arange(problem.size)
    columns = joined([empty.left_by(np.isin(nodes, list(s)), problem) for s in solutions])
    rows = rows_by_node(problem)
    rows = distinct_rows(rows, columns, problem) if is_reduced else rows
    return Packing(run, problem, columns, rows)


def first_dive(packing):
    return set(np.flatnonzero(next(packing.dives(0))).tolist())


@pytest.mark.parametrize("chance", [0, 0.1, 0.5, 0.9, 1])
def test_the_cliques_are_cliques_and_cover_every_edge_and_node(chance):
    for seed in range(10):
        graph = nx.gnp_random_graph(18, chance, seed=seed)
        cover = clique_cover(CNP(graph, 1).graph).toarray()
        cliques = [np.flatnonzero(row).tolist() for row in cover]
        pairs = {pair for clique in cliques for pair in combinations(clique, 2)}
        assert pairs == set(graph.edges)
        assert cover.any(axis=0).all()


def test_a_pool_holds_each_component_once():
    packing = packing_of(CNP(nx.path_graph(7), 2), {2}, {2, 4}, {2})
    found = sorted(np.flatnonzero(row).tolist() for row in packing.columns.nodes.toarray())
    assert found == [[0, 1], [3], [3, 4, 5, 6], [5, 6]]


@pytest.mark.parametrize("is_reduced", [False, True])
def test_it_takes_the_better_half_of_each_solution(is_reduced):
    graph = nx.disjoint_union(nx.path_graph(7), nx.path_graph(7))
    assert first_dive(packing_of(CNP(graph, 2), {3, 8}, {1, 10}, is_reduced=is_reduced)) == {3, 10}
    capped = packing_of(CCCNP(graph, 3), {3, 8, 12}, {1, 5, 10}, is_reduced=is_reduced)
    assert first_dive(capped) == {3, 10}


@pytest.mark.parametrize("is_reduced", [False, True])
def test_packed_components_never_join_and_protected_nodes_stay(is_reduced):
    for seed in range(15):
        graph, rng = random_graph(seed), np.random.default_rng(seed)
        solutions = [set(rng.permutation(list(graph)[1:])[: len(graph) // 2]) for _ in range(12)]
        problem = CCCNP(graph, 3, protect=[0])
        removed = first_dive(
            packing_of(problem, set(graph) - {0}, *solutions, is_reduced=is_reduced)
        )
        assert 0 not in removed
        assert max(sizes_without(graph, removed)) <= 3


def test_generated_columns_lead_to_an_answer_that_no_pooled_one_holds():
    graph = nx.path_graph(11)
    packing = packing_of(CNP(graph, 2), {1, 3})
    assert first_dive(packing_of(CNP(graph, 2), {1, 3})) == {1, 3}
    packing.generate(10**5)
    assert first_dive(packing) == {3, 7}


def test_components_above_the_size_limit_are_not_pooled():
    columns = packing_of(CCCNP(nx.path_graph(6), 2), {1}).columns
    assert (columns.nodes != csr_array([[1, 0, 0, 0, 0, 0]])).nnz == 0


@pytest.mark.parametrize("variants", [each for each in VARIANTS if "edges" not in each])
def test_a_whole_relaxation_over_all_components_is_the_optimum(variants):
    whole = 0
    for seed, objective in enumerate(["pairs", "cube"] * 3):
        case = Case(seed, variants, objective)
        sets = list(subsets(set(case.items) - set(case.protected)))
        fitting = [s for s in sets if max(case.sizes(s), default=0) <= case.max_size]
        for problem, value, allowed in (
            (case.cnp(2), case.measure, [s for s in sets if case.spent(s) <= 2]),
            (case.cc_cnp(), case.spent, fitting),
        ):
            if not (packing := packing_of(problem, *sets)).undecided:
                removed, whole = first_dive(packing), whole + 1
                assert removed in allowed
                assert value(removed) == pytest.approx(min(map(value, allowed)))
    assert whole >= 4


@pytest.mark.parametrize("variants", VARIANTS)
def test_it_improves_a_random_start_within_the_limits_of_every_variant(variants):
    case, options = Case(2, variants, nodes=30), {"max_evaluations": 600, "seed": 1, "workers": 1}
    for problem, value in (case.cnp(6), case.measure), (case.cc_cnp(), case.spent):
        start = critnode.solve(problem, "random", **options)
        found = critnode.solve(problem, QUICK, start=start.removed, **options)
        assert found.feasible
        assert not set(found.removed) & set(case.protected)
        assert value(found.removed) == pytest.approx(found.objective)
        assert found.objective < start.objective


def test_it_repeats_on_two_workers_and_gains_on_its_start():
    graph = nx.powerlaw_cluster_graph(300, 2, 0.7, seed=1)
    problem, options = CNP(graph, 45), {"max_evaluations": 3000, "seed": 3, "workers": 2}
    spec = QUICK | {"construct": "degree"}
    first, second = (critnode.solve(problem, spec, **options) for _ in range(2))
    assert first.removed == second.removed
    assert first.evaluations <= 3000
    assert first.objective == pairs_without(graph, first.removed)
    assert first.objective < critnode.solve(problem, "degree").objective


@pytest.mark.parametrize("rule", [{"largest": 100}, {"fewest": 2}])
def test_it_gives_up_at_once_where_components_are_large_or_few(rule):
    problem = CNP(nx.grid_2d_graph(12, 12), 3)
    spec = QUICK | {"construct": "degree"} | rule
    assert critnode.solve(problem, spec, max_evaluations=5000, seed=1).evaluations < 50


def test_memetic_waits_ever_longer_for_an_intensifier_that_gains_nothing():
    turns = []

    @critnode.register("improve")
    def idle(solution, problem, rng, run):
        turns.append(run._root.evaluations)
        run.spend(20)
        return solution

    spec = {"name": "memetic", "intensify": "idle", "effort": 5, "population": 2}
    critnode.solve(CNP("karate", 5), spec, max_evaluations=4000, seed=1, workers=1)
    assert turns[0] >= 1000
    assert 5 <= len(turns) <= 8  # doubling from 20 evaluations to 3,000
    assert (np.diff(turns, 2) > 0).all()
