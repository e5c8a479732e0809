"""Graphs from what Python programs hold."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from critnode import CritnodeError
from critnode.graphs import as_graph
from graph_files import edge_set, edges_of
from support import random_graph


@pytest.mark.parametrize("seed", range(5))
def test_networkx_scipy_and_edges_give_one_graph(seed):
    graph = random_graph(seed)
    matrix = nx.to_scipy_sparse_array(graph)
    edges = list(graph.edges)
    forms = [graph, matrix, sparse.triu(matrix), sparse.lil_matrix(matrix), edges, iter(edges)]
    forms += [graph.edges, graph.edges(data=True), np.array(edges), np.array(edges, float)]
    for form in forms:
        assert edges_of(as_graph(form)) == edge_set(edges)
    assert as_graph(graph).node_count == as_graph(matrix).node_count == len(graph)


def test_labels_of_any_kind_come_back_with_their_numeric_attributes():
    graph = nx.MultiDiGraph([((0, 1), "a"), ("a", (0, 1)), (2.5, 2.5)])
    graph.add_node(frozenset(), cost=3, colour="red")
    converted = as_graph(graph)
    assert list(converted.labels) == [(0, 1), "a", 2.5, frozenset()]
    assert converted.notes == (
        "2 one-way links (not every objective follows direction), 1 self-loop removed",
    )
    assert list(converted.attributes) == ["cost"]
    assert converted.attributes["cost"][3] == 3


def test_numbered_nodes_are_in_order_and_gaps_make_none():
    graph = as_graph([(70, 5), (5, 9)])
    assert (list(graph.labels), edges_of(graph)) == ([5, 9, 70], edge_set("70-5 5-9"))


def test_a_stored_zero_is_no_edge_and_the_matrix_is_left_alone():
    matrix = sparse.csr_array(([0, 1], ([0, 1], [1, 2])), shape=(3, 3))
    assert (edges_of(as_graph(matrix)), matrix.nnz) == (edge_set("1-2"), 2)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([], "no edges"),
        ([(1, 2), (3,)], "edge 1 should be two nodes"),
        (["ab"], "edge 0 should be two nodes"),
        ([(1, float("nan"))], "lacks an end"),
        ([([1], 2)], "unhashable"),
        (np.eye(3), "scipy.sparse"),
        (sparse.csr_array((2, 3)), "must be square"),
        ({1: [2]}, "mapping"),
        (7, "cannot make a graph of int"),
    ],
)
def test_what_is_no_graph_is_refused(given, message):
    with pytest.raises(CritnodeError, match=message):
        as_graph(given)
