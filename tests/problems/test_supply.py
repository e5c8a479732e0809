"""The objective `supply`, against networkx."""

import json

import networkx as nx
import numpy as np
import pytest
from supply_cases import Case, solution_with
from typer.testing import CliRunner

from critnode import CNP, CritnodeError, score
from critnode.cli.app import app
from critnode.engine.reach import dominator_tree
from critnode.experiments.study import load_study

PATH = nx.path_graph("abcde")
each_form = pytest.mark.parametrize(
    ("delete", "has_capacities"), [(d, c) for d in ("nodes", "edges", "links") for c in (0, 1)]
)


def on_path(**parameters):
    return CNP(PATH, 1, objective={"name": "supply", **parameters})


def some_items(case, seed):
    return np.random.default_rng(seed).choice(case.size, seed % 4, replace=False).tolist()


@each_form
def test_the_value_and_the_loss_are_those_of_networkx(delete, has_capacities):
    for seed in range(12):
        case = Case(seed, delete, has_capacities)
        problem, items = case.problem(), some_items(case, seed)
        solution = solution_with(problem, items)
        assert problem.evaluate(solution).objective == pytest.approx(case.served(items))
        facts = problem.describe(solution)
        assert facts["lost"] == pytest.approx(case.served([]) - case.served(items))
        assert facts["directed"] == case.graph.links.one_way.any()
        if not (facts["directed"] and has_capacities):
            rises = [case.served(set(items) - {i}) - case.served(items) for i in sorted(items)]
            effects = problem._bound.objective._effects(solution[problem.items.first :])
            assert effects == pytest.approx(rises)
        if not has_capacities:
            lost = problem._bound.objective._lost(solution[problem.items.first :])
            assert np.flatnonzero(lost).tolist() == facts["cut_off"]
            assert lost.sum() == pytest.approx(facts["lost"])


@pytest.mark.parametrize(
    ("delete", "has_capacities"), [("nodes", 0), ("edges", 0), ("links", 0), ("links", 1)]
)
def test_the_gains_are_exact(delete, has_capacities):
    for seed in range(0, 18, 3) if has_capacities else range(6):  # every third is two-way
        case = Case(seed, delete, has_capacities, 10)
        problem, items = case.problem(), some_items(case, seed)
        gains = problem.gains(solution_with(problem, items))[problem.items.first :]
        exact = [case.served(items) - case.served([*items, item]) for item in range(case.size)]
        assert gains == pytest.approx(exact)


def test_sources_and_sinks_are_named_by_their_kind(write):
    town = write("[JUNCTIONS]\nj 0 5\nk 0 7\n[RESERVOIRS]\nr 9\n[TANKS]\nt 9 1 0 2 1 0\n"
                 "[PIPES]\np r j 1 1 1\nq j k 1 1 1\ns k t 1 1 1\n", "town.inp")  # fmt: skip
    line = ["score", str(town), "--objective", "supply", "--remove", "j", "--json"]
    for flag, kind, lost in ("--sources", "reservoir", 12), ("--sinks", "tank", 5):
        printed = CliRunner().invoke(app, [*line, flag, f"kind={kind}"]).stdout
        supply = {"name": "supply", flag[2:]: {"kind": kind}}
        assert json.loads(printed)["lost"] == score(town, ["j"], objective=supply)["lost"] == lost
    supply = {"name": "supply", "sources": ["r", {"kind": "tank"}], "capacities": [1, 2]}
    with pytest.raises(CritnodeError, match="have no order"):
        CNP(town, 1, objective=supply)


def test_dominators_are_those_of_networkx():
    for seed in range(30):
        graph = nx.gnm_random_graph(40, 50 + 2 * seed, seed, directed=True)
        tail, head = np.array(graph.edges, np.int32).T
        tree = dominator_tree(40, tail, head, np.arange(40) < 2)
        graph.add_edges_from([(40, 0), (40, 1)])
        found = {node: tree.parent[node] for node in tree.order[1:].tolist()}
        assert found | {40: 40} == nx.immediate_dominators(graph, 40) | {40: 40}


def test_a_source_serves_only_what_it_reaches():
    """The island has 11 for a demand of 10, but the large source lies downstream."""
    objective = {"name": "supply", "sources": ["up", "down"], "capacities": [1, 10]}
    values = {"up": 6, "down": 4}
    problem = CNP(nx.DiGraph([("up", "down")]), 0, objective=objective, values=values)
    assert problem.evaluate([False, False]).objective == 5


def test_sources_take_labels_of_any_type_in_any_collection():
    graph = nx.Graph([((0, 1), 7), ("x", "y"), (2.5, "z")])
    for sources, served in [([(0, 1)], 2), ([[0, 1], 2.5], 4), ({"x", 7}, 4), ("x", 2), (7, 2)]:
        problem = CNP(graph, 1, objective={"name": "supply", "sources": sources})
        assert problem.evaluate(np.zeros(6, bool)).objective == served


def test_capacities_come_in_every_form(tmp_path):
    graph, file = PATH.copy(), tmp_path / "most.csv"
    nx.set_node_attributes(graph, {"a": 1, "e": 5}, "most")
    file.write_text("node,capacity\na,1\ne,5\n")
    for given in "most", ["most"], file, str(file), {"a": 1, "e": 5}, [5, 1], ["5", "1"]:
        objective = {"name": "supply", "sources": ["e", "a"], "capacities": given}
        problem = CNP(graph, 1, objective=objective)
        assert problem.evaluate(problem.solution_from(["d"])).objective == 2


def test_the_lists_are_no_sweep(tmp_path):
    (tmp_path / "path.csv").write_text("source,target\na,b\nb,c\nc,d\n")
    (tmp_path / "study.yaml").write_text(
        "strategies: {auto: auto}\nseeds: 1\nstop: {max_evaluations: 5}\n"
        "instances: [{graph: path.csv, problem: {name: cnp, budget: 0, objective: "
        "{name: supply, sources: [a, d], capacities: [1, 2]}}}]\n"
    )
    assert len(load_study(tmp_path / "study.yaml").series) == 1


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "supply needs sources"),
        ({"sources": []}, "sources.*empty"),
        ({"sinks": ["q"]}, "sinks.*unknown node 'q'"),
        ({"sources": ["a"], "sinks": ["b"]}, "given both"),
        ({"sources": ["a", "b"], "capacities": [1]}, "capacities.*expected 2"),
        ({"sources": ["a", "b"], "capacities": {"a": 1}}, "capacities.*'b' has no"),
        ({"sources": ["a"], "capacities": {"a": 1, "c": 2}}, "'c' is neither"),
        ({"sources": ["a"], "capacities": [-1]}, "capacities.*a number from 0"),
        ({"sources": ["a", "a"], "capacities": [1, 2]}, "listed twice"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(CritnodeError, match=message):
        on_path(**parameters)
