"""An objective of a user's, at each tier, works everywhere. Networkx and brute force judge it."""

import csv
import itertools
import json

import networkx as nx
import numba
import numpy as np
import pytest

import critnode
from critnode import CNP, CritnodeError, PluginError
from critnode.framework.registry import entries
from general_cases import VARIANTS, Case
from own_objectives import TIERS, ByGains, ByState, ByValue, squared_degrees
from support import random_graph, subsets

pytestmark = pytest.mark.usefixtures("searching_auto")
KARATE = nx.karate_club_graph()


def least(case, budget):
    sets = subsets(set(case.items) - set(case.protected))
    fitting = (s for s in sets if case.spent(s) <= budget)
    return min(squared_degrees(case.graph, s, case.is_of_edges) for s in fitting)


@pytest.mark.parametrize("variants", VARIANTS)
@pytest.mark.parametrize("objective", TIERS)
def test_auto_reaches_the_optimum(objective, variants):
    case = Case(TIERS.index(objective), variants)
    problem, best = CNP(case.graph, 3, objective=objective, **case.options), least(case, 3)
    result = critnode.solve(problem, max_evaluations=3000, target=best, seed=1, workers=1)
    left = [set(result.removed) - {item} for item in [None, *result.removed]]
    value, *back = (squared_degrees(case.graph, s, case.is_of_edges) for s in left)
    assert result.objective == value == best
    assert result.effects == [each - best for each in back]
    assert result.cost <= 3 and not set(result.removed) & set(case.protected)
    assert not result.optimal
    json.dumps(result.to_dict())


@pytest.mark.parametrize("delete", ["nodes", "edges"])
def test_the_network_says_what_is_left(delete):
    for seed in range(6):
        graph, rng = random_graph(seed), np.random.default_rng(seed)
        nx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "km")
        network = critnode.Network(graph, delete=delete)
        deleted, edges = rng.random(network.size) < 0.3, network.graph.edges()
        left = graph.copy()
        gone = edges[deleted].tolist() if delete == "edges" else np.flatnonzero(deleted).tolist()
        left.remove_edges_from(gone if delete == "edges" else list(graph.edges(gone)))
        for weights in None, "km":
            wanted = nx.to_numpy_array(left, weight=weights)
            assert np.array_equal(network.matrix(deleted, weights).toarray(), wanted)
        assert network.kept_edges(deleted).tolist() == [left.has_edge(*edge) for edge in edges]
        assert network.kept_nodes(deleted).sum() == network.without(deleted).node_count
        assert network.without(deleted).edge_count == left.number_of_edges()


@pytest.mark.parametrize("objective", TIERS)
def test_the_front_has_the_optimum_of_each_budget(objective):
    case, limits = Case(2, "protect"), {"max_evaluations": 400, "seed": 1, "workers": 1}
    front = critnode.pareto(case.graph, 4, objective=objective, **case.options, **limits)
    for budget in range(5):
        assert min(p.objective for p in front.points if p.budget <= budget) == least(case, budget)


@pytest.mark.parametrize("delete", ["nodes", "edges"])
@pytest.mark.parametrize("objective", TIERS)
def test_a_removal_order_has_the_least_area_and_a_true_curve(objective, delete):
    graph = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (1, 3), (4, 5)])
    items = list(graph.edges if delete == "edges" else graph)

    def curve(order):
        return [squared_degrees(graph, order[: at + 1], delete == "edges") for at in range(6)]

    limits = {"max_evaluations": 200, "seed": 1, "workers": 1}
    found = critnode.dismantle(graph, objective=objective, delete=delete, **limits)
    assert found.curve == curve(found.order)
    assert found.area == min(sum(curve(order)) for order in itertools.permutations(items))
    scored = critnode.score(graph, order=items, objective=objective, delete=delete)
    assert scored["curve"] == curve(items)


def test_it_is_drawn_and_saved(tmp_path):
    limits = {"max_evaluations": 60, "seed": 1}
    answers = (
        critnode.solve(CNP(KARATE, 3, objective=ByGains), **limits),
        critnode.pareto(KARATE, 3, objective=ByGains, **limits),
        critnode.dismantle(KARATE, 0.3, objective=ByGains, against=["random", "degree"], **limits),
    )
    for found in answers:
        for name in "picture.svg", "page.html":
            critnode.plot(found, tmp_path / name)
            assert "objective (by-gains)" in (tmp_path / name).read_text(encoding="utf-8")
        critnode.save(found, tmp_path / "table.csv")
        assert len(list(csv.reader((tmp_path / "table.csv").read_text().splitlines()))) > 3
    assert np.isfinite(answers[2].against["random"].curve).all()


@pytest.mark.parametrize("objective", [ByValue, ByState])
def test_the_state_of_the_problem_speaks_of_its_own_objective(objective):
    def figures(state):
        state.delete(0)
        return state.objective(), state.restore_cost(0), state.delete_gain(33), state.delta(33)

    problem, left = CNP(KARATE, 3, objective=objective), squared_degrees(KARATE, [0])
    gain = left - squared_degrees(KARATE, [0, 33])
    for function in figures, numba.njit(figures):
        state = problem.state(np.zeros(34, bool))
        assert function(state) == (left, squared_degrees(KARATE, []) - left, gain, -gain)
        assert state.size.max() == 27


class Keeping(critnode.Objective):
    """It wants the low degrees deleted, so whatever steers by pairs goes the wrong way."""

    def value(self, deleted):
        return -float((1 / self.network.graph.degrees[deleted]).sum())


@pytest.mark.parametrize("name", ["auto", "lns", "ga", "memetic", "tabu", "vns", "multistart"])
def test_a_generic_strategy_steers_by_it(name):
    result = critnode.solve(
        CNP(KARATE, 3, objective=Keeping), name, max_evaluations=2500, target=-2, seed=1
    )
    assert result.objective == -2


@pytest.mark.parametrize("repair", ["greedy", "by-effect"])
def test_a_repair_keeps_what_does_most_for_the_objective(repair):
    class Repairing(critnode.Strategy):
        step: critnode.Operator = critnode.slot("repair", repair)

        def search(self, run, start):
            run.evaluate(self.step(run, np.ones(34, bool)))

    result = critnode.solve(CNP(KARATE, 1, objective=Keeping), Repairing(), seed=1)
    assert (result.removed, result.evaluations) == ([11], 36)


@pytest.mark.parametrize("entry", [e for e in entries() if "sizes" in e.needs], ids=str)
def test_a_part_that_needs_sizes_is_refused_by_name(entry):
    kind = critnode.Dismantling if entry.problems is critnode.Dismantling else CNP
    with pytest.raises(CritnodeError, match=f"'{entry.name}' .* objective 'by-gains': it needs"):
        critnode.check_operator(entry.kind, entry.name, kind(KARATE, 0, objective=ByGains))


def test_a_users_part_says_what_it_needs_or_refuses():
    for name, limits in {"a": {"needs": ("gains",)}, "b": {"refuses": ("measure",)}}.items():
        critnode.register("construct", name, **limits)(lambda problem, rng: problem.plain_answer())
    with pytest.raises(CritnodeError, match=r"'a' .* it needs an objective that has `gains`"):
        critnode.solve(CNP(KARATE, 3, objective=ByValue), "a")
    with pytest.raises(CritnodeError, match="'b' does not fit"):
        critnode.solve(CNP(KARATE, 3, objective=ByGains), "b")
    assert critnode.solve(CNP(KARATE, 3, objective=ByGains), "a").removed == []
    assert critnode.solve(CNP(KARATE, 3, hops=2), "b").removed == []


@pytest.mark.parametrize("objective", TIERS[:4])
def test_a_seed_repeats_it_and_so_does_its_configuration(objective):
    problem = CNP(nx.watts_strogatz_graph(80, 4, 0.3, seed=1), 9, objective=objective)
    limits = {"max_evaluations": 400, "seed": 2, "workers": 2}
    first = critnode.solve(problem, **limits)
    again = critnode.solve(problem, first.configuration, **limits)
    assert first.removed == again.removed and first.evaluations == 400


def test_one_object_serves_two_networks_and_is_prepared_once_for_each():
    prepared = []

    class Counting(ByValue):
        def prepare(self):
            prepared.append(self.network.size)

        def describe(self, deleted):
            return {"share": deleted.mean()}

    shared = Counting()
    small, large = (CNP(graph, 1, objective=shared) for graph in (nx.star_graph(4), KARATE))
    critnode.solve(large, max_evaluations=50, seed=1)
    assert critnode.solve(small, max_evaluations=50, seed=1).share == 0.2
    assert prepared == [5, 34]


def test_it_finds_what_matters_where_no_centrality_points():
    graph = nx.barabasi_albert_graph(150, 2, seed=1)
    wanted = [node for node in graph if graph.degree[node] == 2][::12][:5]

    class Hidden(critnode.Objective):
        def value(self, deleted):
            return int((~deleted[wanted]).sum())

    result = critnode.solve(CNP(graph, 5, objective=Hidden), max_evaluations=600, seed=1)
    assert sorted(result.removed) == wanted


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"value": lambda self, deleted: None}, "measured None without"),
        ({"value": lambda self, deleted: 1 / 0}, "'faulty' raised ZeroDivisionError"),
        ({"prepare": lambda self: {}["km"]}, "'faulty' raised KeyError"),
        ({"gains": lambda self, deleted: 1.0}, "a number for each of the 34 nodes"),
        ({"gains": lambda self, deleted: np.full(34, np.nan)}, "the gain nan for 0"),
        ({"state": lambda self, deleted: object()}, "expected the method `delta`"),
    ],
)
def test_a_fault_names_the_objective_and_the_cause(members, message):
    faulty = type("Faulty", (ByValue,), members)
    with pytest.raises(PluginError, match=message):
        critnode.solve(CNP(KARATE, 3, objective=faulty), max_evaluations=200, seed=1)


def test_a_subclass_that_passes_on_its_options_keeps_them():
    @critnode.register("problem")
    class Scaled(CNP):
        def __init__(self, graph, budget, factor: float = 1, **options):
            super().__init__(graph, budget, costs="degree", **options)

    spec = {"name": "scaled", "budget": 20, "factor": 2, "protect": [0], "hops": 2}
    problem = critnode.framework.build("problem", spec, KARATE)
    assert (problem.hops, problem.protected[0], problem.cost[33]) == (2, True, 17)
    with pytest.raises(TypeError, match="did you mean 'costs'"):
        critnode.pareto(KARATE, cost="degree")


def test_with_nothing_to_delete_the_answer_is_proven_at_once():
    result = critnode.solve(CNP(KARATE, 1, objective=ByValue, costs=[2] * 34), seed=1)
    assert (result.removed, result.optimal, result.evaluations) == ([], True, 1)


def test_a_missing_edge_attribute_is_named():
    with pytest.raises(CritnodeError, match="attribute, or file, 'wieght'; did you mean 'weight'"):
        critnode.score(KARATE, objective={"name": "spectral-radius", "weights": "wieght"})
