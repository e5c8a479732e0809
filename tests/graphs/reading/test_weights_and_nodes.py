"""`--min-weight` and `--nodes`."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import critnode
from critnode import CritnodeError, read_graph
from critnode.cli.app import app
from graph_files import edge_set, edges_of, workbook, written

CORRELATIONS = pd.DataFrame(
    np.random.default_rng(1).normal(size=(9, 7)), columns=[*"abcdefg"]
).corr()
COMPLETE = nx.from_pandas_adjacency(CORRELATIONS)
STRONG = edge_set((u, v) for u, v, w in COMPLETE.edges(data="weight") if u != v and w >= 0.2)
TOWNS = "id,name,lon,lat,people\n3,Weir,-1.5,51.5,30\n1,Mill,-1,51,10\n2,Quay,-2,52,20\n"


@pytest.mark.parametrize(
    "content",
    [
        CORRELATIONS.to_csv(),
        CORRELATIONS.stack().rename_axis(["from", "to"]).rename("r").to_csv(),
        written(nx.write_graphml)(COMPLETE),
        written(nx.write_pajek)(COMPLETE),
        written(nx.write_edgelist)(COMPLETE),
    ],
    ids=["matrix", "pairs", "graphml", "pajek", "networkx"],
)
def test_a_threshold_keeps_the_heavy_edges_and_every_node(content, read):
    assert "every pair is joined" in " ".join(read(content).notes)
    graph = read(content, min_weight=0.2)
    assert (graph.node_count, edges_of(graph)) == (7, STRONG)
    assert "every pair" not in " ".join(graph.notes)


@pytest.mark.parametrize("given", [CORRELATIONS, COMPLETE, read_graph(COMPLETE)])
def test_a_threshold_works_on_objects(given):
    assert edges_of(read_graph(given, min_weight=0.2)) == STRONG


def test_light_listings_do_not_add_up_to_a_heavy_edge(read):
    matrix = np.array([[0, 0.3, 0, 0], [0.4, 0, 0.5, 0], [0, 0.1, 0, 0], [0, 0, 0, 0]])
    text = pd.DataFrame(matrix).to_csv(index=False, header=False)
    rows = "from,to,weight\n0,1,0.3\n0,1,0.4\n1,2,0.5\n"
    for graph in (
        read_graph(matrix, min_weight=0.5),
        *(read(t, min_weight=0.5) for t in (text, rows)),
    ):
        assert edges_of(graph) == edge_set("1-2")


def test_of_several_numbers_the_user_names_the_weight(read):
    text = "from,to,km,lanes\na,b,9,1\nb,c,2,3\n"
    with pytest.raises(CritnodeError, match="'km', 'lanes'; give --min-weight NAME=W"):
        read(text, min_weight=3)
    assert edges_of(read(text, min_weight="lanes=3")) == edge_set("b-c")
    with pytest.raises(CritnodeError, match="needs numbers on the edges"):
        read("a b\nb c\n", min_weight=1)


@pytest.mark.parametrize("kind", ["csv", "xlsx", "frame", "indexed frame"])
def test_a_table_of_nodes_adds_lone_nodes_names_and_numbers(kind, read, saved):
    frame = pd.read_csv(saved(TOWNS, "towns.csv"))
    book = workbook(Towns=[list(frame), *frame.to_numpy().tolist()])
    nodes = {"csv": saved(TOWNS, "towns.csv"), "xlsx": saved(book, "towns.xlsx"), "frame": frame}
    graph = read("1 2\n", nodes=nodes.get(kind, frame.set_index("id")))
    assert (list(graph.labels), graph.names) == ([3, 1, 2], ["Weir", "Mill", "Quay"])
    assert {k: v[0] for k, v in graph.attributes.items()} == {
        "lon": -1.5,
        "lat": 51.5,
        "people": 30,
    }
    assert edges_of(graph) == edge_set("Mill-Quay")


def test_edges_may_name_their_nodes_by_any_column(read, saved):
    graph = read("from,to\nMill,Quay\nQuay,Ford\n", nodes=saved(TOWNS, "towns.csv"))
    assert list(graph.labels) == ["Weir", "Mill", "Quay", "Ford"]
    assert "lacks 1 node of the graph, such as 'Ford'" in " ".join(graph.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [("id,x\n1,5\n2,6\n1,7\n", "line 4: node '1' is declared twice"), ("id,x\n8,5\n", "no column")],
)
def test_a_table_of_nodes_that_does_not_fit_is_refused(text, message, read, saved):
    with pytest.raises(CritnodeError, match=message):
        read("1 2\n", nodes=saved(text, "towns.csv"))


def test_the_coordinates_of_dimacs_roads_are_degrees(read, saved):
    places = saved(
        "c roads\np aux sp co 2\nv 1 -73500000 41000000\nv 2 -73000000 40250000\n", "c.co"
    )
    graph = read("p sp 2 1\na 1 2 9\n", nodes=places)
    assert [graph.attributes[k].tolist() for k in ("lon", "lat")] == [[-73.5, -73], [41, 40.25]]


def test_commands_and_studies_take_costs_from_the_table_of_nodes(saved, tmp_path):
    edges, towns = saved("1 2\n2 3\n", "roads.txt"), saved(TOWNS, "towns.csv")
    options = ["--nodes", str(towns), "--costs", "people", "--max-size", "34%", "--json"]
    done = CliRunner().invoke(app, ["solve", str(edges), *options, "--max-evaluations", "50"])
    assert json.loads(done.stdout)["objective"] == 20
    study = "instances: [{graph: roads.txt, read: {nodes: towns.csv}, problem: PROBLEM}]\n"
    study = study.replace("PROBLEM", "{name: cc-cnp, max_size: 34%, costs: people}")
    path = saved(study + "strategies: {plain: degree}\n", "study.yaml")
    assert [
        run.objective for run in critnode.run_experiment(path, tmp_path / "out", workers=1)
    ] == [20]


@pytest.mark.parametrize("header", ["no,id,cost", '"",bus_i,cost'])
def test_the_numbers_of_rows_are_not_taken_for_ids(header, read, saved):
    graph = read("1 2\n2 3\n", nodes=saved(f"{header}\n1,3,30\n2,1,10\n3,2,20\n", "nodes.csv"))
    assert (graph.labels, graph.attributes["cost"].tolist()) == ([3, 1, 2], [30, 10, 20])
