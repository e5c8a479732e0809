"""Costs, protected nodes and hops, alone and together, against brute force."""

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CCCNP, CNP, CritnodeError
from support import pairs_within, random_graph, sizes_without, subsets

pytestmark = pytest.mark.usefixtures("searching_auto")
VARIANTS = ["costs", "protect", "costs protect"]
PATH = nx.path_graph("abcde")


def case(seed, variants):
    """A graph, the variants' arguments, and the cost of each set that may be deleted."""
    graph, rng = random_graph(seed, 9), np.random.default_rng(seed)
    given = {
        "costs": (rng.integers(0, 9, len(graph)) / 4).tolist(),
        "protect": rng.choice(len(graph), 2, replace=False).tolist(),
        "hops": int(rng.integers(1, 4)),
    }
    given = {name: given[name] for name in variants.split()}
    costs, free = given.get("costs", [1] * len(graph)), set(graph) - set(given.get("protect", []))
    return graph, given, {frozenset(s): sum(costs[v] for v in s) for s in subsets(free)}


@pytest.mark.parametrize(
    ("strategy", "variants"),
    [
        *((strategy, v) for strategy in ("auto", "multistart", "ga", "exact") for v in VARIANTS),
        *(("auto", f"hops {v}") for v in ("", *VARIANTS)),
        ("ga", "hops costs protect"),
    ],
)
def test_cnp_reaches_the_optimum(strategy, variants):
    for seed in range(12):
        graph, given, allowed = case(seed, variants)
        hops = given.get("hops")
        best = min(pairs_within(graph, s, hops) for s, cost in allowed.items() if cost <= 2)
        result = critnode.solve(
            CNP(graph, 2, **given), strategy, max_evaluations=20_000, target=best, seed=1, workers=1
        )
        assert result.objective == best == pairs_within(graph, result.removed, hops)
        assert result.cost == allowed[frozenset(result.removed)] <= 2


@pytest.mark.parametrize("variants", VARIANTS)
@pytest.mark.parametrize("strategy", ["auto", "multistart", "ga", "exact"])
def test_cc_cnp_reaches_the_optimum(strategy, variants):
    for seed in range(12):
        graph, given, allowed = case(seed, variants)
        fit = {s: c for s, c in allowed.items() if max(sizes_without(graph, s), default=0) <= 2}
        best, problem = min(fit.values()), CCCNP(graph, 2, **given)
        result = critnode.solve(
            problem, strategy, max_evaluations=20_000, target=best, seed=1, workers=1
        )
        assert result.objective == best == fit[frozenset(result.removed)]


def test_costs_come_in_every_form(tmp_path):
    graph, costs = PATH.copy(), dict(zip("edcba", [1, 2, 2, 2, 1], strict=True))
    nx.set_node_attributes(graph, costs, "price")
    (tmp_path / "named.csv").write_text("node,cost\ne,1\nd,2\nc,2\nb,2\na,1\n")
    (tmp_path / "ordered.txt").write_text("1\n2\n2\n2\n1\n")
    files = tmp_path / "named.csv", str(tmp_path / "ordered.txt")
    for form in (costs, [1, 2, 2, 2, 1], "price", "degree", *files):
        assert CNP(graph, "50%", costs=form).cost.tolist() == [1, 2, 2, 2, 1]
    assert CNP(graph, "50%", costs=costs).budget == 4


@pytest.mark.parametrize("bad", [None, -1, "dear", float("nan"), float("inf"), True])
def test_a_bad_cost_names_its_node(bad):
    with pytest.raises(CritnodeError, match="node 'c'"):
        CNP(PATH, 1, costs=[1, 1, bad, 1, 1])


@pytest.mark.parametrize("row", ["", "c,-1\n", "c,dear\n", "c,\n"])
def test_a_bad_cost_in_a_file_names_its_node(tmp_path, row):
    (tmp_path / "costs.csv").write_text(f"a,1\nb,1\n{row}d,1\ne,1\n")
    with pytest.raises(CritnodeError, match="'c'"):
        CNP(PATH, 1, costs=tmp_path / "costs.csv")


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ("degre", "'degree'"),
        ([1, 2], "2 costs were given for 5 nodes"),
        (3, "costs should be"),
        ({1, 2, 3, 4, 5}, "costs should be"),
        ([1e308] * 5, "too large"),
    ],
)
def test_what_is_no_list_of_costs_is_refused(costs, message):
    with pytest.raises(CritnodeError, match=message):
        CNP(PATH, 1, costs=costs)


def test_a_node_given_two_costs_is_refused():
    with pytest.raises(CritnodeError, match="node 1 is given two costs"):
        CNP(nx.path_graph(2), 1, costs={0: 1, 1: 1, "1": 5})


def test_decimal_costs_fill_a_budget_exactly():
    problem = CNP(PATH, 0.3, costs=[1, 0.1, 1, 0.2, 1])
    assert critnode.solve(problem, max_evaluations=500, seed=1).objective == 0


def test_protection_that_leaves_no_answer_says_why():
    with pytest.raises(CritnodeError, match=r"infeasible: 3 protected .*\(b, c, d\).* at most 2"):
        CCCNP(PATH, 2, protect=["b", "c", "d"])


def test_an_unknown_protected_node_is_refused():
    with pytest.raises(CritnodeError, match="protect: unknown node 'z'"):
        CNP(PATH, 1, protect=["z"])


def test_a_part_that_ignores_distance_is_refused_by_name():
    with pytest.raises(CritnodeError, match=r"'two-exchange' .* objective 'hops'"):
        critnode.solve(CNP(PATH, 1, hops=2), {"name": "ga", "improve": "two-exchange"})
