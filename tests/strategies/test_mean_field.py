"""The search for the objectives of chance."""

import itertools

import networkx as nx
import numpy as np
import pytest

import critnode
from chance_cases import KINDS, exact_mean, tiny_problem
from critnode import CNP, CritnodeError, solve
from critnode.engine.percolation import Percolation
from critnode.strategies.chances.messages import Messages, slots_of


@pytest.mark.parametrize("delete", ["nodes", "edges", "links"])
@pytest.mark.parametrize("kind", KINDS)
def test_tiny_networks_get_the_optimum_of_the_exact_sums(kind, delete):
    directed = delete != "edges"
    protected = {"protect": [2]} if delete == "nodes" else {}
    problem = tiny_problem(3, kind, delete, directed, **protected)
    size, free = problem._network.size, np.flatnonzero(~problem._network.protected)
    sets = (np.isin(np.arange(size), two) for two in itertools.combinations(free, 2))
    optimum = min(exact_mean(problem, kind, deleted) for deleted in sets)
    result = solve(problem, max_evaluations=200, seed=1, workers=1)
    assert result.feasible
    assert not result.optimal
    assert exact_mean(problem, kind, result.solution[problem.items.first :]) <= 1.01 * optimum


def test_costs_buy_two_cheap_hubs_before_a_dear_one():
    graph = nx.disjoint_union_all([nx.star_graph(12), nx.star_graph(10), nx.star_graph(10)])
    costs = dict.fromkeys(graph, 2) | {0: 4}
    problem = CNP(graph, 4, objective={"name": "outbreak", "chance": 0.5}, costs=costs)
    assert sorted(solve(problem, max_evaluations=200, seed=1).removed) == [13, 24]


def test_a_cut_that_no_single_gain_shows_is_found_and_nothing_behind_it_is_deleted():
    objective = {"name": "outbreak", "chance": 0.9, "sources": [(5, 5), (5, 6)]}
    result = solve(
        CNP(nx.grid_2d_graph(12, 12), 9, objective=objective), max_evaluations=300, seed=1
    )
    assert (result.objective, len(result.removed)) == (2, 6)


def test_a_search_that_overfits_few_samples_still_reports_an_honest_figure():
    """By its own 32 samples, such a search ends below the truth on nearly every network."""
    objective, errors = {"name": "expected-pairs", "chance": 0.3, "samples": 32}, []
    for seed in range(12):
        graph = nx.random_regular_graph(4, 40, seed)
        problem = CNP(graph, 5, objective=objective)
        result = solve(problem, "guided-swaps", max_evaluations=100, seed=1, workers=1)
        assert result.problem is problem and result.front[0].score == problem.evaluate(
            result.solution
        )
        truth = critnode.score(graph, result.removed, objective=objective | {"samples": 2000})
        errors.append(result.objective / truth["objective"] - 1)
    assert abs(np.mean(errors)) < 0.06


def test_runners_up_and_fronts_have_the_figures_that_score_gives():
    objective = {"name": "outbreak", "chance": 0.3, "samples": 64}
    limits = {"max_evaluations": 300, "seed": 1, "workers": 1}
    result = solve(CNP("karate", 3, objective=objective), top=4, **limits)
    front = critnode.pareto("karate", 4, objective=objective, **limits)
    assert result.top[0] == {"objective": result.objective, "removed": result.removed}
    for cases in result.top, [point._asdict() for point in front.points[::-1]]:
        figures = [critnode.score("karate", c["removed"], objective=objective) for c in cases]
        assert len(cases) >= 4
        assert [case["objective"] for case in cases] == sorted(f["objective"] for f in figures)


def test_the_search_keeps_off_the_samples_of_the_figure(monkeypatch):
    graph, objective = nx.les_miserables_graph(), {"name": "expected-pairs", "chance": 0.2}
    problem, on_the_figure, others = CNP(graph, 8, objective=objective), set(), set()
    first = problem._bound.objective._first

    def spy(method):
        def called(self, deleted, number, count):
            is_shared = number < first + 2**20 and first < number + count
            (on_the_figure if is_shared else others).add(deleted.tobytes())
            return method(self, deleted, number, count)

        return called

    for name in "outcomes", "marginals":
        monkeypatch.setattr(Percolation, name, spy(getattr(Percolation, name)))
    result = solve(problem, max_evaluations=400, seed=1, workers=1)
    assert len(on_the_figure) == 1 < 100 < len(others)
    facts = critnode.score(graph, result.removed, objective=objective)
    assert (facts["objective"], facts["interval"]) == (result.objective, result.interval)


@pytest.mark.parametrize("delete", ["nodes", "edges"])
def test_message_passing_is_exact_on_a_tree(delete):
    tree, rng = nx.Graph([(0, 2), (1, 3), (2, 3), (2, 4), (3, 5), (5, 6)]), np.random.default_rng(1)
    tree = nx.compose(nx.empty_graph(7), tree)
    nx.set_edge_attributes(tree, {edge: rng.uniform(0.3, 0.9) for edge in tree.edges}, "p")
    problem = CNP(tree, 1, objective=KINDS["sources"] | {"chance": "p"}, delete=delete)
    items, messages = np.arange(problem._network.size), Messages(slots_of(problem._bound.objective))
    for _ in range(10):
        gains = messages.marginals(np.zeros(len(items)))
    for item in np.flatnonzero(~problem._network.protected):
        kept, gone = (exact_mean(problem, "sources", items == at) for at in (-1, item))
        assert gains[item] == pytest.approx(kept - gone, abs=1e-4)


@pytest.mark.parametrize(
    ("graph", "budget"), [(nx.empty_graph(3), 1), (nx.path_graph(4), 0), (nx.path_graph(4), 9)]
)
@pytest.mark.parametrize("kind", KINDS)
def test_networks_and_budgets_at_the_extremes_get_an_answer(graph, budget, kind):
    problem = CNP(graph, budget, objective=KINDS[kind] | {"chance": 0.5, "samples": 32})
    result = solve(problem, max_evaluations=5, seed=1, workers=1)
    assert result.feasible
    assert result.objective == problem.evaluate(problem.affordable).objective or budget == 1


def test_an_empty_network_has_no_outbreak():
    problem = CNP(nx.Graph(), 1, objective={"name": "outbreak", "rate": 0.5, "samples": 32})
    assert solve(problem, "mean-field", max_evaluations=5).objective == 0


def test_other_objectives_are_refused():
    with pytest.raises(CritnodeError, match="without expected-pairs or outbreak"):
        solve(CNP("karate", 2), "mean-field")
