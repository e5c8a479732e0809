"""Pictures and files, read back."""

import csv
import json
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.image import imread

import critnode
from critnode import CNP, CritnodeError

KARATE = nx.karate_club_graph()
AWKWARD = nx.star_graph(["=1+1", "$x^$", "<b>&", "a,b", "bell\a", "東京"])


def solved(graph, budget, **variants):
    return critnode.solve(CNP(graph, budget, **variants), "degree", seed=1)


def rows_in(file):
    return list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))


def texts_in(file):
    return " ".join(ElementTree.parse(file).getroot().itertext()).replace("\xa0", " ")


@pytest.fixture(scope="module")
def front():
    return critnode.pareto(nx.path_graph("abcdefg"), max_evaluations=2000, seed=1)


def test_csv_has_every_node_with_the_deleted_first(tmp_path):
    result = solved(KARATE, 40, costs="degree", protect=[0])
    critnode.save(result, tmp_path / "nodes.csv")
    rows = rows_in(tmp_path / "nodes.csv")
    deleted = rows[: len(result.removed)]
    assert [int(row["node"]) for row in deleted] == result.removed
    assert [int(row["effect"]) for row in deleted] == result.effects
    assert [row for row in rows if row["removed"] == "true"] == deleted
    assert {int(row["node"]): float(row["cost"]) for row in rows} == dict(KARATE.degree)
    assert [row["node"] for row in rows if row["protected"] == "true"] == ["0"]


def test_graphml_has_the_whole_graph_and_its_components(tmp_path):
    result = solved(KARATE, 4)
    critnode.save(result, tmp_path / "graph.GraphML")
    graph = nx.read_graphml(tmp_path / "graph.GraphML", node_type=int)
    assert set(map(frozenset, graph.edges)) == set(map(frozenset, KARATE.edges))
    assert {node for node, gone in graph.nodes("removed") if gone} == set(result.removed)
    groups = nx.utils.groups(dict(graph.nodes("component")))
    assert groups.pop(-1) == set(result.removed)
    pieces = nx.connected_components(nx.restricted_view(KARATE, result.removed, []))
    assert set(map(frozenset, groups.values())) == set(map(frozenset, pieces))
    assert len(groups[0]) == result.largest


def test_labels_stay_text_in_every_format(tmp_path):
    result = solved(AWKWARD, 1)
    critnode.save(result, tmp_path / "a.csv")
    assert [row["node"] for row in rows_in(tmp_path / "a.csv")][:4] == [
        "'=1+1", "$x^$", "<b>&", "a,b",
    ]  # fmt: skip
    critnode.save(result, tmp_path / "a.graphml")
    assert {"=1+1", "<b>&", "東京"} < set(nx.read_graphml(tmp_path / "a.graphml"))
    critnode.plot(solved(AWKWARD, 5, protect=["=1+1"]), tmp_path / "a.svg")
    assert all(label in texts_in(tmp_path / "a.svg") for label in ("$x^$", "<b>&", "東京"))


def test_labels_that_read_alike_stay_apart(tmp_path):
    critnode.save(solved(nx.path_graph([1, "1", (1, 2)]), 1), tmp_path / "a.graphml")
    assert nx.is_isomorphic(nx.read_graphml(tmp_path / "a.graphml"), nx.path_graph(3))


def test_the_picture_marks_deleted_nodes_only_if_there_are_some(tmp_path):
    def red_pixels(budget):
        critnode.plot(solved(KARATE, budget), tmp_path / "a.png")
        red, green = np.moveaxis(imread(tmp_path / "a.png"), 2, 0)[:2]
        return ((red > 0.6) & (green < 0.2)).sum()

    assert red_pixels(0) == 0 < red_pixels(3)


def test_the_caption_names_a_hop_limit(tmp_path):
    result = solved(nx.gnm_random_graph(200, 220, seed=1), 25, hops=2)
    critnode.plot(result, tmp_path / "a.svg")
    text = texts_in(tmp_path / "a.svg")
    assert f"{result.objective:,} pairs within 2 hops" in text


@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.empty_graph(5), nx.path_graph(2)])
def test_the_smallest_graphs_are_drawn(tmp_path, graph):
    critnode.plot(solved(graph, 1), tmp_path / "a.pdf")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("graph", [nx.path_graph(2), nx.path_graph(3), nx.star_graph(5)])
def test_before_and_after_have_one_view_that_holds_every_number(graph):
    before, after = critnode.plot(solved(graph, 2)).axes
    assert before.axis() == after.axis()
    assert after.texts
    assert all(after.viewLim.contains(*number.xy) for number in after.texts)


def test_a_front_is_drawn_and_saved_with_its_knee(tmp_path, front):
    critnode.plot(front, tmp_path / "a.svg")
    assert "knee: 1 leaves 6" in texts_in(tmp_path / "a.svg")
    critnode.save(front, tmp_path / "a.csv")
    rows = rows_in(tmp_path / "a.csv")
    assert [int(row["objective"]) for row in rows] == [21, 6, 2, 0]
    assert [json.loads(row["removed"]) for row in rows if row["knee"] == "true"] == [["d"]]


def test_what_cannot_be_written_is_refused(tmp_path, front):
    class Ones(critnode.Problem):
        size = 2

        def evaluate(self, solution):
            return critnode.Score(int(solution.sum()))

    other = critnode.solve(Ones(), max_evaluations=5)
    for write, found, name, message in [
        (critnode.plot, front, "a.gif", "should end in .png or .svg or .pdf"),
        (critnode.save, front, "a.graphml", "should end in .csv"),
        (critnode.save, front, "missing/a.csv", "there is no folder"),
        (critnode.plot, other, "a.png", "has no network"),
        (critnode.save, {}, "a.csv", "expected a Result or a Front"),
    ]:
        with pytest.raises(CritnodeError, match=message):
            write(found, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_deleted_edges_and_values_are_exported_and_drawn(tmp_path):
    problem = CNP(nx.path_graph("abcd"), 1, delete="edges", values=[1, 1, 1, 5])
    result = critnode.solve(problem, max_evaluations=500, seed=1)
    for name in "a.csv", "a.graphml":
        critnode.save(result, tmp_path / name)
    first, *rest = rows_in(tmp_path / "a.csv")
    assert (first["source"], first["target"], first["effect"], len(rest)) == ("c", "d", "15", 2)
    graph = nx.read_graphml(tmp_path / "a.graphml")
    assert [(u, v) for u, v, gone in graph.edges(data="removed") if gone] == [("c", "d")]
    assert graph.nodes["d"] == {"label": "d", "component": 0, "value": 5}
    critnode.plot(result, tmp_path / "a.svg")
    assert "1: c - d" in texts_in(tmp_path / "a.svg")
