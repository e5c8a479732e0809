"""Data frames, igraph's graphs, arrays and masks."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import critnode
from critnode import CCCNP, CNP, CritnodeError, read_graph
from critnode.graphs import as_graph
from graph_files import edge_set, edges_of

COLUMNS = {"km": [0.5, 0.7, 0.2], "from": [*"abd"], "to": [*"bce"], "kind": ["road"] * 3}
FRAME = pd.DataFrame(COLUMNS)
CHAIN = nx.path_graph([*"cab"])


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.set_index("from"),
        FRAME.set_axis([*"xyz"]),
        FRAME.groupby(["from", "to"])[["km"]].sum(),
        FRAME.set_axis(["km", "one", "other", "kind"], axis=1),
        pl.DataFrame(COLUMNS),
        pa.table(COLUMNS),
    ],
)
def test_a_frame_is_read_by_its_names_or_its_index(frame):
    graph = read_graph(frame)
    assert edges_of(graph) == edge_set("a-b b-c d-e")
    assert graph.edge_attributes["km"].tolist() == [0.5, 0.7, 0.2]


def test_the_labels_of_a_frame_are_its_own_objects_in_order():
    labels = ["2", 2, (0, 1), " x", "10", "NA"]
    assert as_graph(pd.DataFrame({"u": labels[::2], "v": labels[1::2]})).labels == labels
    assert as_graph(pd.DataFrame({"u": ["9", "3"], "v": ["3", "1"]})).labels == ["9", "3", "1"]


def test_a_narrow_frame_is_two_ends_even_where_no_label_recurs():
    frame = pd.DataFrame({"boy": [*"abcdef"], "girl": [*"uvwxyz"]})
    assert edges_of(as_graph(frame)) == edge_set(frame.to_numpy())


@pytest.mark.parametrize("dtype", ["Int64", "float64", "object"])
def test_a_missing_end_in_a_frame_is_skipped_with_a_warning(dtype, caplog):
    graph = as_graph(pd.DataFrame({"from": [1, 2, 4], "to": [2, 3, None]}, dtype=dtype))
    assert (graph.labels, edges_of(graph)) == ([1, 2, 3, 4], edge_set("1-2 2-3"))
    assert "1 row with a missing end" in caplog.text


def test_ids_that_pandas_rounded_to_floats_are_refused():
    with pytest.raises(CritnodeError, match="rounded"):
        as_graph(pd.DataFrame({"from": [1, 2, 3], "to": [10**17 + 1, 10**17 + 2, None]}))


@pytest.mark.parametrize("labels", [[*"cab"], [*"edcba"], [0, 1, 2], [7, 3, 5, 1]])
def test_a_square_frame_is_a_matrix(labels):
    path = nx.path_graph(labels)
    matrix = nx.to_pandas_adjacency(path)
    for frame in (matrix, matrix.iloc[::-1], matrix.astype(bool)):
        assert edges_of(as_graph(frame)) == edge_set(path.edges)
    assert edges_of(as_graph(pl.from_pandas(matrix.rename(columns=str)))) == edge_set(path.edges)


def test_igraph_keeps_names_lone_nodes_and_numbers():
    network = igraph.Graph.TupleList([("a", "b", 2.5), ("b", "c", 1)], weights=True)
    network.add_vertex("d")
    network.vs["cost"] = [1, 2, 3, 4]
    graph = as_graph(network)
    assert (graph.labels, edges_of(graph)) == ([*"abcd"], edge_set("a-b b-c"))
    assert graph.edge_attributes["weight"].tolist() == [2.5, 1]
    assert CNP(network, 1, costs="cost").cost.tolist() == [1, 2, 3, 4]


def test_an_array_holds_weighted_edges_an_edge_index_or_a_matrix():
    edges = np.array([[0, 1, 0.5], [1, 2, 0.25], [2, 3, 1], [3, 4, 2]])
    for array in (edges, edges[:, :2].T, nx.to_numpy_array(nx.path_graph(5))):
        assert edges_of(as_graph(array)) == edge_set("0-1 1-2 2-3 3-4")
    assert as_graph(edges).edge_attributes["weight"].tolist() == [0.5, 0.25, 1, 2]


@pytest.mark.parametrize(
    "flags",
    [
        [False, False, True],
        np.array([False, False, True]),
        pd.Series([False, False, True]),
        pl.Series([False, False, True]),
        pd.Series({"b": True, "a": False, "c": False}),
        pd.Series({"b": 1, "a": 0, "c": 0}),
        pd.DataFrame({"keep": {"b": True, "c": False}}),
        {"b": True, "a": False},
        pd.Series(["b"]),
    ],
)
def test_flags_go_by_label_where_they_have_labels_and_else_by_position(flags):
    assert CNP(CHAIN, 1, protect=flags).protected.tolist() == [False, False, True]
    assert critnode.score(CHAIN, flags)["removed"] == ["b"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([True, False], "2 flags were given for 3 nodes"),
        ([0, 0, 1], "could be labels"),
        (pd.Series([True, False, False]), "labels or positions"),
    ],
)
def test_flags_that_could_mark_other_nodes_are_refused(flags, message):
    with pytest.raises(CritnodeError, match=message):
        CNP(nx.path_graph([2, 0, 1]), 1, protect=flags)


def test_flags_on_edges_follow_the_order_that_their_owner_sees():
    network = nx.Graph([("a", "d"), ("b", "c"), ("c", "d"), ("a", "b")])
    for marked in network.edges:
        problem = CNP(network, 1, delete="edges", protect=[e == marked for e in network.edges])
        assert edge_set(problem.labels_of(problem.protected)) == edge_set([marked])


@pytest.mark.parametrize(
    "costs",
    [
        pd.DataFrame({"node": [*"abc"], "cost": [1, 2.5, 3]}),
        pd.DataFrame({"price": [1, 2.5, 3], "size": 9}, index=[*"abc"]),
        pl.DataFrame({"cost": [1.0, 2.5, 3.0], "town": [*"abc"]}),
        "price",
    ],
)
def test_costs_come_from_a_frame_or_from_numbers_held_as_text(costs):
    network = CHAIN.copy()
    nx.set_node_attributes(network, {"a": "1", "b": "2.5", "c": " 3"}, "price")
    assert CNP(network, 3, costs=costs).cost.tolist() == [3, 1, 2.5]


def test_a_limit_on_size_may_be_a_share():
    assert CCCNP(nx.path_graph(30), "10%").limits.size_cap == 3
    assert CCCNP(nx.path_graph(39), "10%").limits.size_cap == 3
    assert CCCNP(nx.path_graph(4), "50%", values=[1, 2, 3, 4]).limits.size_cap == 5
    for share, message in (("1%", "less than one node"), ("a tenth", "such as 10%")):
        with pytest.raises(CritnodeError, match=message):
            CCCNP(nx.path_graph(30), share)


def test_an_index_is_no_end_where_the_columns_are_two_ends():
    frame = pd.DataFrame({"who": [1, 2, 3], "boss": [2, 3, 4]}, pd.Index([1, 1, 2], name="wave"))
    assert edges_of(as_graph(frame)) == edge_set("1-2 2-3 3-4")


def test_a_crosstab_is_a_matrix_although_it_is_not_square():
    counts = pd.crosstab(pd.Series([1, 1, 2], name="from"), pd.Series([2, 3, 4], name="to"))
    assert edges_of(as_graph(counts)) == edge_set("1-2 1-3 2-4")
