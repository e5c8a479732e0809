"""The spectral radius, against numpy's dense eigenvalues and brute force."""

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CNP, CritnodeError
from general_cases import Case
from support import needs_data, subsets

pytestmark = pytest.mark.usefixtures("searching_auto")
TWINS = nx.disjoint_union_all([nx.complete_graph(5), nx.star_graph(17), nx.empty_graph(2)])
GRAPHS = [
    nx.path_graph(400), nx.cycle_graph(9), nx.complete_bipartite_graph(3, 50), nx.empty_graph(3),
    nx.grid_2d_graph(15, 15), nx.barabasi_albert_graph(300, 2, seed=1), nx.path_graph(2), TWINS,
    nx.disjoint_union(nx.random_regular_graph(3, 500, seed=1), nx.star_graph(10)),
]  # fmt: skip


def radius(graph, removed=(), of_edges=False, weight=None):
    left = nx.restricted_view(graph, *(([], list(removed)) if of_edges else (list(removed), [])))
    return np.linalg.eigvalsh(nx.to_numpy_array(left, weight=weight)).max(initial=0)


@pytest.mark.parametrize("graph", GRAPHS)
def test_the_value_is_the_largest_eigenvalue(graph):
    removed = list(graph)[::7]
    facts = critnode.score(graph, removed, objective="spectral-radius")
    assert facts["before"]["objective"] == pytest.approx(radius(graph), rel=1e-7)
    assert facts["objective"] == pytest.approx(radius(graph, removed), rel=1e-7)


@pytest.mark.parametrize("variants", ["", "costs protect", "edges", "edges costs"])
def test_auto_reaches_the_optimum(variants):
    for seed in range(3):
        case = Case(seed, variants)
        sets = (s for s in subsets(set(case.items) - set(case.protected)) if case.spent(s) <= 3)
        best = min(radius(case.graph, s, case.is_of_edges) for s in sets)
        problem = CNP(case.graph, 3, objective="spectral-radius", **case.options)
        result = critnode.solve(problem, max_evaluations=1500, target=best + 1e-9, seed=1)
        assert result.objective == pytest.approx(best)


@pytest.mark.parametrize("delete", ["nodes", "edges"])
def test_with_weights_the_gains_are_those_of_the_eigenvector(delete):
    graph, spec = nx.les_miserables_graph(), {"name": "spectral-radius", "weights": "weight"}
    critnode.check_objective(spec, graph, delete=delete)
    problem, matrix = CNP(graph, 1, objective=spec, delete=delete), nx.to_numpy_array(graph)
    values, vectors = np.linalg.eigh(matrix)
    terms = 2 * matrix * np.outer(vectors[:, -1], vectors[:, -1])
    wanted = terms.sum(axis=1) if delete == "nodes" else terms[tuple(problem.network.edges().T)]
    nothing = np.zeros(problem.size, bool)
    assert problem.evaluate(nothing).objective == pytest.approx(values[-1])
    assert problem.gains(nothing)[-len(wanted) :] == pytest.approx(wanted, abs=0.05)


def test_it_is_one_over_the_threshold_and_proves_a_radius_of_zero():
    problem = CNP(nx.karate_club_graph(), 3, objective="spectral-radius", epidemic=True)
    result = critnode.solve(problem, max_evaluations=100, seed=1)
    assert result.epidemic_threshold == pytest.approx(1 / result.objective)
    assert critnode.solve(CNP(nx.star_graph(5), 1, objective="spectral-radius"), seed=1).optimal


def test_values_are_refused():
    with pytest.raises(CritnodeError, match="spectral-radius does not fit values"):
        CNP(TWINS, 1, objective="spectral-radius", values="degree")


@needs_data
def test_it_passes_the_greedy_on_the_power_grid():
    problem = CNP("powergrid", 50, objective="spectral-radius")
    greedy = critnode.solve(problem, "by-gains", seed=1, max_evaluations=1000).objective
    assert greedy == pytest.approx(4.051556)
    assert critnode.solve(problem, max_evaluations=1500, target=4.04, seed=1).objective <= 4.04
