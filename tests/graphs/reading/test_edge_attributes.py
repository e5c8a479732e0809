"""The numbers on edges, as networkx and other programs write them."""

import json

import networkx as nx
import pytest
import scipy.io

from critnode import CNP, CritnodeError, read_graph
from critnode.graphs import as_graph
from critnode.graphs.reading.tables import edges

GRAPH = nx.gnm_random_graph(12, 30, seed=1)
nx.set_edge_attributes(GRAPH, {(u, v): 0.5 + u + 20 * v for u, v in GRAPH.edges}, "weight")
WRITERS = {
    "a.graphml": nx.write_graphml,
    "a.gexf": nx.write_gexf,
    "a.gml": nx.write_gml,
    "a.net": nx.write_pajek,
    "a.txt": nx.write_weighted_edgelist,
    "a.json": lambda graph, file: file.write_text(json.dumps(nx.node_link_data(graph))),
    "a.mtx": lambda graph, file: scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph)),
}


def column(graph, name="weight"):
    ends = map(tuple, graph.edges().tolist())
    return dict(zip(ends, graph.edge_attributes[name].tolist(), strict=True))


@pytest.mark.parametrize("name", WRITERS)
def test_each_edge_keeps_its_own_weight(name, tmp_path):
    WRITERS[name](GRAPH, tmp_path / name)
    assert column(read_graph(tmp_path / name)) == nx.get_edge_attributes(GRAPH, "weight")


@pytest.mark.parametrize(
    "given", [GRAPH, GRAPH.to_directed(), nx.MultiGraph(GRAPH), nx.to_scipy_sparse_array(GRAPH)]
)
def test_python_objects_keep_theirs(given):
    assert column(as_graph(given)) == nx.get_edge_attributes(GRAPH, "weight")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.gr", "p sp 3 4\na 1 2 7\na 2 1 7\na 2 3 9\na 3 2 9\n"),
        ("a.graph", "3 2 1\n2 7\n1 7 3 9\n2 9\n"),
        ("a.dl", "dl n=3 format=edgelist1\ndata:\n1 2 7\n2 3 9\n"),
        ("a.csv", ",a,b,c\na,0,7,0\nb,7,0,9\nc,0,9,0\n"),
        ("a.txt", "% sym posweighted\n1 2 7\n2 3 9\n"),
    ],
)
def test_other_formats_keep_theirs(read, name, text):
    assert column(read(text, name)) == {(0, 1): 7, (1, 2): 9}


@pytest.mark.parametrize("fewest_bytes_to_scan", [0, 10**9])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,to,km\na,b,1.5\nb,a,2\nb,c,4\nc,c,9\n", [3.5, 4]),
        ("from,to,km\na,b,1.5\nb,a,1.5\nb,c,4\nc,b,4\n", [1.5, 4]),
        ("km;from;to\n1.200,5;a;b\n0,5;b;c\n", [1200.5, 0.5]),
    ],
)
def test_parallel_edges_add_up_unless_all_are_listed_both_ways(
    read, monkeypatch, text, expected, fewest_bytes_to_scan
):
    monkeypatch.setattr(edges, "_FEWEST_BYTES_TO_SCAN", fewest_bytes_to_scan)
    assert read(text, "a.csv").edge_attributes["km"].tolist() == expected


def test_an_edge_with_no_number_is_named_once_the_column_is_used(read):
    graph = read("from,to,km\na,b,1\nb,c,far\nc,d,2\n", "a.csv")
    with pytest.raises(CritnodeError, match=r"edge \('b', 'c'\) has no numeric cost"):
        CNP(graph, 1, delete="edges", costs="km")


def test_a_file_of_edge_costs_names_the_ends_in_any_order(saved):
    file = saved("from,to,cost\nc,b,2\na,b,3\n", "costs.csv")
    problem = CNP(nx.path_graph("abc"), 1, delete="edges", costs=file)
    assert problem.cost_of(problem.solution_from([("a", "b")])) == 3
