"""A subclass of CNP is searched for its own measure, and never for pairs in its stead."""

import networkx as nx
import pytest

import critnode
from critnode import CCCNP, CNP, CritnodeError
from general_cases import VARIANTS, Case
from support import Reach, subsets

pytestmark = pytest.mark.usefixtures("searching_auto")


def reach(case, removed):
    hidden = ([], list(removed)) if case.is_of_edges else (list(removed), [])
    return sum(degree**2 for _, degree in nx.restricted_view(case.graph, *hidden).degree)


@pytest.mark.parametrize("variants", VARIANTS)
def test_auto_reaches_the_optimum_and_claims_no_proof(variants):
    for seed in range(3):
        case = Case(seed, variants)
        sets = subsets(set(case.items) - set(case.protected))
        best = min(reach(case, s) for s in sets if case.spent(s) <= 2)
        problem = Reach(case.graph, 2, **case.options)
        result = critnode.solve(problem, max_evaluations=3000, target=best, seed=1, workers=1)
        assert result.objective == best == reach(case, result.removed)
        assert result.cost <= 2
        assert not result.optimal


class KeepsTheHub(CNP):
    def evaluate(self, solution):
        score = super().evaluate(solution)
        return critnode.Score(100 * int(solution[0]) - int(solution.sum()), score.violation)


class Dearer(CCCNP):
    def evaluate(self, solution):
        score = super().evaluate(solution)
        return critnode.Score(score.objective + 100 * int(solution[0]), score.violation)


@pytest.mark.parametrize(("kind", "limit", "best"), [(KeepsTheHub, 9, -4), (Dearer, 2, 3)])
def test_an_own_evaluate_is_searched_where_pairs_would_need_no_search(kind, limit, best):
    result = critnode.solve(kind(nx.star_graph(4), limit), max_evaluations=3000, seed=1)
    assert (result.objective, result.optimal) == (best, False)


@pytest.mark.parametrize("strategy", ["anneal", "two-exchange"])
def test_a_search_for_pairs_is_refused_by_name(strategy):
    with pytest.raises(CritnodeError, match=f"'{strategy}' .* its own `measure`"):
        critnode.solve(Reach(nx.path_graph(5), 1), strategy)


def test_a_measure_that_is_no_number_says_for_which_nodes():
    class Undefined(CNP):
        def measure(self, graph):
            return 1.0 if "b" in graph.labels else float("nan")

    with pytest.raises(critnode.PluginError, match=r"measured nan without \['b'\]"):
        critnode.solve(Undefined(nx.path_graph("abc"), 1), max_evaluations=500, seed=1)
