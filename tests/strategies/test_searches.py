"""Whole searches against published optima and brute force."""

import itertools
import json
import random
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import yaml

import critnode
from critnode import CCCNP, CNP, Strategy, read_graph, register, solve
from support import (
    built_in_strategies,
    fitting_problem,
    needs_data,
    pairs_without,
    random_graph,
    sizes_without,
    subsets,
)

pytestmark = pytest.mark.usefixtures("searching_auto")
ROOT = Path(__file__).parents[2]
KREBS_PAIRS = {7: 327, 8: 282, 9: 214, 10: 169, 15: 61, 20: 20}
KREBS_DELETED = {3: 21, 4: 17, 5: 15, 8: 12, 10: 11}
SEARCHES = ["auto", "anneal", "memetic", "lns"]
graph_named = cache(read_graph)


@needs_data
@pytest.mark.parametrize("seed", range(1, 6))
@pytest.mark.parametrize(
    ("strategy", "kind", "optima"),
    [
        ("multistart", CNP, KREBS_PAIRS),
        ("multistart", CCCNP, KREBS_DELETED),
        ("ga", CCCNP, KREBS_DELETED),
        ("auto", CNP, KREBS_PAIRS),
        ("auto", CCCNP, KREBS_DELETED),
    ],
)
def test_the_optima_of_krebs_are_reached(strategy, kind, optima, seed):
    for limit, optimum in optima.items():
        problem = kind(graph_named("krebs"), limit)
        result = solve(problem, strategy, max_evaluations=20_000, target=optimum, seed=seed)
        assert result.objective == optimum


@needs_data
@pytest.mark.parametrize(
    ("name", "budget", "optimum"), [("BA1000", 75, 558), ("ER235", 50, 295), ("FF500", 110, 257)]
)
def test_auto_reaches_proven_optima(name, budget, optimum):
    problem = CNP(graph_named(name), budget)
    assert solve(problem, max_evaluations=100_000, target=optimum, seed=1).objective == optimum


@pytest.mark.parametrize("strategy", SEARCHES)
@pytest.mark.parametrize("seed", range(6))
def test_small_graphs_get_the_optimum_of_brute_force(strategy, seed):
    graph = random_graph(seed, 10)
    outcomes = [(len(s), sizes_without(graph, s), pairs_without(graph, s)) for s in subsets(graph)]
    for problem, optimum in [
        (CNP(graph, 2), min(pairs for count, _, pairs in outcomes if count <= 2)),
        (CCCNP(graph, 2), min(n for n, sizes, _ in outcomes if max(sizes, default=0) <= 2)),
        (CCCNP(graph, max_total_pairs=3), min(n for n, _, pairs in outcomes if pairs <= 3)),
    ]:
        result = solve(problem, strategy, max_evaluations=4000, target=optimum, seed=seed)
        assert (result.objective, result.feasible) == (optimum, True)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("name", built_in_strategies())
def test_a_seed_fixes_the_result_and_global_generators_are_left_alone(name, workers):
    graph = nx.connected_watts_strogatz_graph(60, 4, 0.2, seed=1)
    problem = fitting_problem(name, graph, 4 if name == "sweep" else 12)
    budget = 150 if "ga" in name else 600 if name == "guided-swaps" else 3000
    outcomes = []
    for global_seed in (1, 2):
        random.seed(global_seed)
        np.random.seed(global_seed)  # noqa: NPY002
        result = solve(
            problem, built_in_strategies()[name], max_evaluations=budget, seed=7, workers=workers
        )
        outcomes.append((result.solution.tolist(), result.evaluations))
        assert result.evaluations <= budget
        assert random.random() == random.Random(global_seed).random()
        assert np.random.random() == np.random.RandomState(global_seed).random()  # noqa: NPY002
    assert outcomes[0] == outcomes[1]


@pytest.mark.parametrize("strategy", [*SEARCHES, "multistart", "ga"])
def test_a_known_solution_is_never_lost(strategy):
    graph = nx.grid_2d_graph(15, 15)
    diagonal = [(i, i) for i in range(15)]
    result = solve(CNP(graph, 15), strategy, start=diagonal, max_evaluations=3, seed=1)
    assert result.objective <= pairs_without(graph, diagonal)


@pytest.mark.parametrize("strategy", SEARCHES)
@pytest.mark.parametrize("evaluations", [1, 2, 30, 450])
def test_any_budget_gives_a_useful_answer(strategy, evaluations):
    graph = nx.barabasi_albert_graph(300, 2, seed=1)
    for kind, most in [(CNP, 2000), (CCCNP, 70)]:
        result = solve(
            kind(graph, 60 if kind is CNP else 20), strategy, max_evaluations=evaluations, seed=1
        )
        assert result.feasible
        assert result.objective < most


def test_auto_stops_by_itself_when_a_small_graph_has_stalled_or_nothing_is_left():
    stalled = solve(CNP(nx.karate_club_graph(), 5), max_evaluations=10**9, seed=1)
    assert (stalled.objective, stalled.stopped_by) == (45, "finished")
    assert solve(CNP(nx.star_graph(500), 3), max_evaluations=10**9).stopped_by == "optimal"


@pytest.mark.parametrize(("graph", "threads"), [("karate", 1), (nx.cycle_graph(250), 3)])
def test_auto_spares_a_tiny_graph_its_threads(graph, threads):
    seen = []

    class Counting(Strategy):
        def search(self, run, start):
            seen.append(run.workers)
            run.offer(run.problem.protected)

    solve(CNP(graph, 3), {"name": "auto", "using": Counting()}, workers=3)
    assert seen == [threads]


def test_auto_cuts_between_communities_where_degree_shaves_a_giant():
    graph = nx.disjoint_union_all([nx.random_regular_graph(6, 60, seed=s) for s in range(4)])
    for one, other in itertools.combinations(range(4), 2):
        graph.add_edges_from(
            ((one, other), 60 * block + i) for block in (one, other) for i in (0, 9)
        )
    result = solve(CNP(graph, 6), max_evaluations=20_000, seed=1)
    assert result.objective <= 4 * 60 * 59 // 2


def test_lns_leans_towards_the_destroy_operator_that_works():
    @register("destroy")
    def idle(solution, problem, rng):
        return solution

    strategy = {"name": "lns", "destroy": ["idle", "ball"], "reaction": 0.1}
    result = solve(CNP(nx.grid_2d_graph(20, 20), 60), strategy, max_evaluations=600, seed=1)
    calls = {statistics.name: statistics.calls for statistics in result.operators}
    assert calls["ball"] > 2 * calls["idle"] > 0


@needs_data
@pytest.mark.parametrize("suite", ["cnp", "cc-cnp", "costs"])
def test_each_kept_record_replays_to_its_value_and_beats_the_published_one(suite):
    study = yaml.safe_load((ROOT / "experiments/studies" / f"benchmark-{suite}.yaml").read_text())
    cases = {instance["graph"]: instance for instance in study["instances"]}
    files = sorted((ROOT / "benchmarks" / "records" / suite).glob("*.json"))
    assert files
    for file in files:
        record, parameters = json.loads(file.read_text()), dict(cases[file.stem]["problem"])
        kind = {"cnp": CNP, "cc-cnp": CCCNP}[parameters.pop("name")]
        problem = kind(graph_named(file.stem), **parameters)
        score = problem.evaluate(problem.solution_from(record["removed"]))
        assert score == critnode.Score(record["objective"])
        assert score.objective < cases[file.stem]["published"]


class Pattern(critnode.Problem):
    size = 12
    wanted = np.arange(12) % 3 == 0

    def evaluate(self, solution):
        return critnode.Score((solution != self.wanted).sum())


@pytest.mark.parametrize("strategy", ["lns", {"name": "lns", "repair": None}])
def test_lns_solves_a_problem_that_has_no_graph_and_no_repair(strategy):
    result = solve(Pattern(), strategy, max_evaluations=1000, seed=1)
    assert result.solution.tolist() == Pattern.wanted.tolist()
    assert solve(Pattern(), result.configuration, max_evaluations=1000, seed=1).objective == 0


def test_lns_leaves_its_fallbacks_out_where_the_graph_operators_fit():
    result = solve(CNP(graph_named("karate"), 3), "lns", max_evaluations=200, seed=1)
    used = {part.name for part in result.operators}
    assert {"scatter", "greedy"} <= used
    assert not {"bit-flip", "by-effect"} & used
