"""Each operator does what its description says, by networkx or brute force."""

import itertools

import networkx as nx
import numpy as np
import pytest

from critnode import CCCNP, CNP, Score, solve
from critnode.engine.knapsack import best_trades
from critnode.operators import acceptance, destroy
from critnode.operators.crossover.mixing import backbone, parameterized_uniform
from critnode.operators.crossover.path_relinking import path_relinking
from critnode.operators.crossover.regions import regions
from critnode.operators.individual import Individual
from critnode.operators.mutation.vectors import bit_flip
from critnode.operators.repair import greedy
from critnode.operators.replacement import crowding, quality_and_distance, worst
from support import pairs_without, random_graph, sizes_without

SEEDS = range(15)


def rng(seed=0):
    return np.random.default_rng(seed)


def nodes(solution):
    return set(np.flatnonzero(solution).tolist())


@pytest.mark.parametrize("seed", SEEDS)
def test_greedy_repair_restores_the_cheapest_and_deletes_the_best(seed):
    graph = random_graph(seed, 30)
    start = rng(seed).random(len(graph)) < 0.3
    start[0] = True
    gone = nodes(start)
    after = nodes(greedy.repaired(start, CNP(graph, len(gone) - 1), rng()))
    assert pairs_without(graph, after) == min(pairs_without(graph, gone - {v}) for v in gone)
    graph = nx.connected_watts_strogatz_graph(20, 2, 0.5, seed=seed)
    after = nodes(greedy.repaired(np.zeros(20, bool), CNP(graph, 1), rng()))
    assert pairs_without(graph, after) == min(pairs_without(graph, {v}) for v in graph)


@pytest.mark.parametrize("strategy", ["corehd", "independent-set", "two-exchange"])
@pytest.mark.parametrize("seed", range(5))
def test_no_deleted_node_could_be_put_back_under_a_size_limit(strategy, seed):
    graph = random_graph(seed, 60)
    removed = set(solve(CCCNP(graph, 3), strategy, seed=seed).removed)
    assert max(sizes_without(graph, removed)) <= 3
    assert all(max(sizes_without(graph, removed - {v})) > 3 for v in removed)


@pytest.mark.parametrize("limit", [{"max_size": 50}, {"max_total_pairs": 9000}, {"budget": 700}])
def test_greedy_repair_goes_by_bulk_where_pricing_each_cut_would_be_slow(limit):
    graph = nx.gnm_random_graph(3000, 6000, seed=1)
    problem = (CNP if "budget" in limit else CCCNP)(graph, **limit)
    solution = greedy.repaired(np.zeros(3000, bool), problem, rng())
    assert problem.evaluate(solution).feasible
    assert 700 <= solution.sum() < 1300


@pytest.mark.parametrize("seed", SEEDS)
def test_two_exchange_ends_where_no_swap_improves(seed):
    graph = random_graph(seed, 20)
    result = solve(CNP(graph, 3), "two-exchange", seed=seed)
    removed = set(result.removed)
    swaps = ((removed - {out}) | {new} for out in removed for new in set(graph) - removed)
    assert result.objective == min(pairs_without(graph, s) for s in [removed, *swaps])


@pytest.mark.parametrize(
    ("name", "centrality"),
    [
        ("degree", nx.degree_centrality),
        ("betweenness", nx.betweenness_centrality),
        ("pagerank", lambda graph: nx.pagerank(graph, weight=None, tol=1e-10)),
    ],
)
def test_baselines_delete_the_nodes_that_networkx_ranks_highest(name, centrality):
    graph = nx.les_miserables_graph()
    rank = centrality(graph)
    removed = solve(CNP(graph, 8), name, seed=1).removed
    assert sorted(rank[node] for node in removed) == pytest.approx(sorted(rank.values())[-8:])


def test_adaptive_degree_counts_only_the_neighbours_that_are_left():
    graph = nx.disjoint_union(nx.complete_graph(5), nx.star_graph(3))
    graph.add_edges_from([(0, "a"), (0, "b"), (5, "c")])
    assert set(solve(CNP(graph, 2), "adaptive-degree", seed=1).removed) == {0, 5}


def test_corehd_breaks_a_sparse_random_graph_with_few_nodes():
    graph = nx.gnm_random_graph(20_000, 35_000, seed=1)
    removed = solve(CCCNP(graph, 200), "corehd", seed=1).removed
    assert max(sizes_without(graph, removed)) <= 200
    assert len(removed) < 0.186 * 20_000  # the least possible is about 17.8%


@pytest.mark.parametrize("name", ["scatter", "ball", "split", "best_cuts", "crumble"])
def test_destroy_operators_delete_more_and_spare_protected_nodes(name):
    problem = CNP(nx.grid_2d_graph(8, 8), 5, protect=[(3, column) for column in range(8)])
    start = problem.solution_from([(0, 0), (7, 7)])
    results = [getattr(destroy, name)(start.copy(), problem, rng(seed)) for seed in SEEDS]
    assert all(nodes(start) <= nodes(r) and not (r & problem.protected).any() for r in results)
    assert sum(r.sum() > 2 for r in results) >= 12


def test_split_parts_a_component_and_a_ball_is_connected():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(8, 8))
    for seed in SEEDS:
        cut = destroy.split(np.zeros(64, bool), CNP(graph, 5), rng(seed))
        assert len(sizes_without(graph, nodes(cut))) >= 2
        ball = destroy.ball(np.zeros(64, bool), CNP(graph, 5), rng(seed))
        assert nx.is_connected(graph.subgraph(nodes(ball)))


def test_regions_takes_the_better_cut_of_each_path_from_whichever_parent_has_it():
    problem = CNP(nx.disjoint_union_all([nx.path_graph(7)] * 4), 4)
    one, other = problem.solution_from([3, 10, 15, 22]), problem.solution_from([1, 8, 17, 24])
    assert nodes(regions(one, other, problem, rng())) == {3, 10, 17, 24}


def test_regions_moves_budget_from_where_it_gains_little_to_where_it_gains_much():
    problem = CNP(nx.disjoint_union_all([nx.path_graph(n) for n in (3, 9, 3, 9, 9)]), 2)
    one, other = problem.solution_from([1, 7]), problem.solution_from([13, 19])
    assert nodes(regions(one, other, problem, rng())) == {7, 19}


@pytest.mark.parametrize("seed", SEEDS)
def test_best_trades_equals_brute_force_on_few_trades(seed):
    loss, weight = rng(seed).integers(-9, 10, (2, 6)).astype(float)
    choices = [np.array(choice) for choice in itertools.product([False, True], repeat=6)]
    taken = best_trades(loss, weight, 3)
    assert weight[taken].sum() <= 3
    assert loss[taken].sum() == min(loss[c].sum() for c in choices if weight[c].sum() <= 3)


@pytest.mark.parametrize("kind", [CNP, CCCNP])
def test_path_relinking_gives_a_feasible_point_strictly_between_the_parents(kind):
    problem = kind(nx.grid_2d_graph(12, 12), 20)
    one, other = (solve(problem, "independent-set", seed=seed).solution for seed in (1, 2))
    child = path_relinking(one.copy(), other, problem, rng())
    assert problem.evaluate(child).feasible
    assert nodes(child) <= nodes(one | other)
    assert nodes(child) - nodes(one)
    assert nodes(child) - nodes(other)


def test_crossovers_and_mutation_draw_at_their_stated_rates():
    problem = CNP(nx.empty_graph(20_000), 0)
    ones, zeros = np.ones(20_000, bool), np.zeros(20_000, bool)
    for child, share in [
        (parameterized_uniform(ones.copy(), zeros, problem, rng(), bias=0.7), 0.7),
        (backbone(ones, zeros, problem, rng(), keep=0.4), 0.4),
        (backbone(ones, ones, problem, rng(), keep=0), 1),
        (bit_flip(zeros.copy(), problem, rng(), rate=0.1), 0.1),
    ]:
        assert child.mean() == pytest.approx(share, abs=0.01)


def member(bits, objective):
    return Individual(np.array([bit == "1" for bit in bits]), Score(objective))


def test_replacement_refuses_clones_and_can_prefer_distance_to_quality():
    pool = [member("110000", 1), member("111000", 2), member("000111", 3)]
    assert worst(pool, member("110000", 1), None, rng()) is None
    assert worst(pool, member("001100", 4), None, rng()) is None
    assert worst(pool, member("001100", 2), None, rng()) == 2
    assert quality_and_distance(pool, member("101010", 4), None, rng(), quality=0.1) == 1
    assert quality_and_distance(pool, member("101010", 4), None, rng(), quality=1) is None


def test_crowding_replaces_only_the_nearest_member_and_only_by_a_better_child():
    def member(flags, objective):
        return Individual(np.array([flag == "1" for flag in flags]), Score(objective))

    pool = [member("111000", 2), member("000111", 9)]
    assert crowding(pool, member("110000", 1), None, rng()) == 0
    assert crowding(pool, member("110000", 3), None, rng()) is None
    assert crowding(pool, member("000011", 3), None, rng()) == 1
    assert crowding(pool, member("000111", 9), None, rng()) is None


def test_metropolis_accepts_a_loss_of_one_temperature_with_chance_one_over_e():
    def chance(progress, candidate):
        run, draws = type("Run", (), {"progress": progress}), rng()
        rule = acceptance.metropolis
        return np.mean([rule(Score(200), candidate, None, draws, run=run) for _ in range(3000)])

    assert chance(0, Score(201)) == pytest.approx(np.exp(-1), abs=0.03)
    assert chance(1, Score(201)) == chance(0, Score(0, violation=1)) == 0
    assert chance(1, Score(200)) == 1
