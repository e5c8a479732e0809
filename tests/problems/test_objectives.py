"""Objectives, values and edges, alone and together, against brute force."""

import json

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CCCNP, CNP, CritnodeError
from general_cases import OBJECTIVES, VARIANTS, Case
from support import subsets

pytestmark = pytest.mark.usefixtures("searching_auto")
PATH = nx.path_graph("abcde")
SHORT = {"max_evaluations": 4000, "seed": 1, "workers": 1}


def allowed(case):
    return subsets(set(case.items) - set(case.protected))


@pytest.mark.parametrize("variants", VARIANTS)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_auto_reaches_the_optimum_of_cnp(objective, variants):
    for seed in range(6):
        case = Case(seed, variants, objective)
        best = min(case.measure(s) for s in allowed(case) if case.spent(s) <= 3)
        result = critnode.solve(case.cnp(3), target=best + 1e-9, **SHORT)
        assert result.objective == pytest.approx(best) == case.measure(result.removed)
        assert result.cost == case.spent(result.removed) <= 3
        assert not set(result.removed) & set(case.protected)
        assert result.problem.floor <= best + 1e-9
        back = [case.measure(set(result.removed) - {item}) - best for item in result.removed]
        assert result.effects == pytest.approx(back, abs=1e-4)
        json.dumps(result.to_dict())


@pytest.mark.parametrize("variants", VARIANTS)
def test_auto_reaches_the_optimum_of_cc_cnp(variants):
    for seed in range(6):
        case = Case(seed, variants)
        fit = (s for s in allowed(case) if max(case.sizes(s), default=0) <= case.max_size)
        best = min(map(case.spent, fit))
        result = critnode.solve(case.cc_cnp(), target=best, **SHORT)
        assert result.objective == best == case.spent(result.removed)
        assert max(case.sizes(result.removed)) <= case.max_size


@pytest.mark.parametrize("variants", ["", "costs", "costs protect"])
@pytest.mark.parametrize("warm_start", ["auto", None])
def test_exact_proves_the_smallest_largest_component(variants, warm_start):
    for seed in range(6):
        case = Case(seed, variants, "largest", nodes=9)
        best = min(case.measure(s) for s in allowed(case) if case.spent(s) <= 2)
        result = critnode.solve(case.cnp(2), {"name": "exact", "warm_start": warm_start}, seed=1)
        assert (result.objective, result.bound, result.optimal) == (best, best, True)


@pytest.mark.parametrize("strategy", ["ga", "multistart", "lns", "corehd", "betweenness", "brkga"])
@pytest.mark.parametrize("objective", ["largest", "components", "band"])
def test_other_strategies_give_a_true_and_feasible_answer(strategy, objective):
    for seed, variants in enumerate(VARIANTS):
        case = Case(seed, variants, objective, nodes=12)
        result = critnode.solve(case.cnp(3), strategy, max_evaluations=60, seed=1)
        assert result.objective == pytest.approx(case.measure(result.removed))
        assert case.spent(result.removed) <= 3


@pytest.mark.parametrize("variants", VARIANTS)
def test_the_front_has_the_optimum_of_each_budget(variants):
    case = Case(2, variants, "largest")
    front = critnode.pareto(case.graph, 3, objective="largest", **case.options, **SHORT)
    for budget, objective, removed in front.points:
        best = min(case.measure(s) for s in allowed(case) if case.spent(s) <= budget)
        assert objective == best == case.measure(removed)


def test_score_follows_all_three():
    facts = critnode.score(
        PATH, [("c", "b")], delete="edges", values=[1, 2, 3, 4, 5], objective="largest"
    )
    assert (facts["objective"], facts["before"]["objective"]) == (12, 15)
    assert (facts["removed"], facts["largest"], facts["pairs"]) == ([("b", "c")], 3, 4)
    assert facts["pairs_by_value"] == 2 + 12 + 15 + 20


def test_values_with_no_common_step_are_scored_exactly():
    values = np.random.default_rng(1).random(5) * np.pi
    result = critnode.solve(CNP(PATH, 1, values=values, objective=lambda s: s**3), **SHORT)
    best = min(values[:at].sum() ** 3 + values[at + 1 :].sum() ** 3 for at in range(5))
    assert result.objective == pytest.approx(best, rel=1e-12)


def test_decimal_values_fill_a_limit_exactly():
    assert critnode.solve(CCCNP(nx.path_graph(2), 0.3, values=[0.1, 0.2]), **SHORT).removed == []


def test_a_grid_is_cut_along_its_middles():
    problem = CNP(nx.grid_2d_graph(10, 10), 20, delete="edges")
    result = critnode.solve(problem, max_evaluations=40_000, seed=1, workers=1)
    assert (result.components, result.largest) == (4, 25)


@pytest.mark.parametrize("bad", [None, -1, "many", float("nan"), float("inf"), True])
def test_a_bad_value_names_its_node(bad):
    with pytest.raises(CritnodeError, match="values: node 'c'"):
        CNP(PATH, 1, values=[1, 1, bad, 1, 1])


@pytest.mark.parametrize(
    "objective",
    [
        lambda size: 1 / (size - 3),
        lambda size: float("nan") if size == 3 else 1,
        lambda size: float("inf") if size == 3 else 1,
        lambda size: None if size == 3 else 1,
    ],
)
def test_a_bad_objective_names_the_size(objective):
    with pytest.raises(critnode.PluginError, match="for the size 3 "):
        CNP(PATH, 1, objective=objective)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: CNP(PATH, 1, objective="larges"), "did you mean 'largest'"),
        (lambda: CNP(PATH, 1, delete="arcs"), "'nodes', 'edges' or 'links'"),
        (lambda: CNP(PATH, 1, delete="edges", protect=[("a", "c")]), "no edge between 'a' and 'c'"),
        (lambda: CNP(PATH, 1, delete="edges", protect=["a"]), "a pair of labels"),
        (lambda: CNP(PATH, 1, delete="edges", costs={("a", "b"): 1}), r"edge \('b', 'c'\)"),
        (lambda: CNP(PATH, 1, hops=2, values="degree"), "hops .* values"),
        (lambda: CCCNP(PATH, 1.5, delete="edges", values="degree"), "infeasible: node b"),
    ],
)
def test_what_cannot_be_is_refused_with_its_cause(make, message):
    with pytest.raises(CritnodeError, match=message):
        make()


def test_a_list_of_edge_costs_follows_the_order_of_networkx():
    graph = nx.Graph([(0, 3), (0, 1), (1, 2)])
    assert critnode.score(graph, [(3, 0)], delete="edges", costs=[7, 8, 9])["cost"] == 7
