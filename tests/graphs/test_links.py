"""Links under the edges: as they were listed, and through whatever makes a new graph."""

import json
import pickle
import random
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from critnode import CritnodeError, Graph, read_graph
from critnode.graphs.link_names import LinkNames
from critnode.graphs.reading.tables import edges
from graph_files import edge_set, edges_of, written

ROADS = "id,from,to,km,oneway,kind\nr1,a,b,5,no,road\nr2,b,a,7,yes,ferry\nr3,c,b,2,yes,road\n"


def shown(graph, column=None):
    """Each link as `a>b` or `a-b`, with its number; checked against the edge that it is under."""
    links, labels = graph.links, graph.names or graph.labels
    assert np.array_equal(graph.edges()[links.edge], np.sort(links.ends, axis=1))
    assert len(set(links.edge.tolist())) == graph.edge_count
    texts = []
    for at, (ends, one_way) in enumerate(zip(links.ends.tolist(), links.one_way, strict=True)):
        names = [str(labels[end]) for end in ends]
        text = ">".join(names) if one_way else "-".join(sorted(names))
        texts.append(f"{text}:{links.attributes[column][at]:g}" if column else text)
    return " ".join(sorted(texts))


def random_rows(seed):
    rng = random.Random(seed)
    return [(rng.randrange(5), rng.randrange(5), rng.randint(1, 3)) for _ in range(14)]


def graph_of(rows, weighted=True, **options):
    one, other, weights = np.array(rows).T
    columns = {"w": weights * 1.0} if weighted else None
    return Graph.from_arrays(one, other, range(5), edge_attributes=columns, **options)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_links_and_costs_are_those_of_counting_the_rows(directed, weighted):
    for seed in range(40):
        rows = [(u, v, w if weighted else 1) for u, v, w in random_rows(seed)]
        graph = graph_of(rows, weighted, directed=directed)
        listed = Counter(row for row in rows if row[0] != row[1])
        once = {
            (min(u, v), max(u, v), w): max(n, listed[v, u, w]) for (u, v, w), n in listed.items()
        }
        links, sign = (listed, ">") if directed else (Counter(once), "-")
        texts = (f"{u}{sign}{v}" + f":{w}" * weighted for u, v, w in links.elements())
        assert shown(graph, "w" * weighted) == " ".join(sorted(texts))
        for edge, cost in zip(
            graph.edges().tolist(), graph.edge_attributes.get("w", ()), strict=weighted
        ):
            assert cost == sum(n * w for (*ends, w), n in once.items() if ends == edge)


@pytest.mark.parametrize("parts", [{}, {"weighted": False}, {"link_ids": range(14)}])
@pytest.mark.parametrize("directed", [False, True, [True, False] * 7])
def test_what_is_left_has_the_links_that_are_left(parts, directed):
    for seed in range(20):
        graph, rng = (
            graph_of(random_rows(seed), directed=directed, **parts),
            np.random.default_rng(seed),
        )
        links, column = graph.links, next(iter(graph.edge_attributes), None)
        nodes, cut, failed = (rng.random(n) < 0.25 for n in (5, graph.edge_count, len(links)))
        left = pickle.loads(pickle.dumps(graph.without(nodes, cut, failed)))
        kept = np.flatnonzero(~(nodes[links.ends].any(axis=1) | cut[links.edge] | failed))
        texts = []
        for at in kept:
            u, v = links.ends[at] if links.one_way[at] else sorted(links.ends[at])
            number = f":{links.attributes['w'][at]:g}" if column else ""
            texts.append(f"{u}{'>' if links.one_way[at] else '-'}{v}{number}")
        assert shown(left, column) == " ".join(sorted(texts))
        assert left.links.ids == (links.ids and [links.ids[at] for at in kept])


def test_an_edge_costs_less_once_one_of_its_links_is_gone(read):
    graph = read("id,from,to,km\nx,a,b,5\ny,a,b,7\nz,b,c,1\n")
    left = graph.without(links=np.array([True, False, False]))
    assert [g.edge_attributes["km"].tolist() for g in (graph, left)] == [[12, 1], [7, 1]]


def test_the_two_directions_of_a_road_count_once_and_two_flows_add_up(read):
    rows = "\na,b,5\nb,a,6\nb,c,2\nc,b,2\nc,d,3\n"
    assert read("from,to,length" + rows, directed=True).edge_attributes["length"].tolist() == [
        6,
        2,
        3,
    ]
    assert read("from,to,flow" + rows, directed=True).edge_attributes["flow"].tolist() == [11, 2, 3]


def test_a_list_that_names_each_edge_from_both_ends_has_one_link_for_each(read):
    assert shown(read("a b\nb a\nb c\nc b\n")) == "a-b b-c"
    uneven = read("from,to,km\na,b,5\nb,a,6\nb,c,2\nc,b,2\n")
    assert shown(uneven, "km") == "a-b:6 b-c:2" and "--directed" in uneven.notes[-1]
    assert read("id,from,to\nx,a,b\nx,b,a\ny,b,c\n").links.ids == ["x", "y"]


@pytest.mark.parametrize("way", ["rows", "scanned", "frame"])
def test_a_table_gives_ids_kinds_and_directions(way, read, saved, monkeypatch):
    monkeypatch.setattr(edges, "_FEWEST_BYTES_TO_SCAN", 0 if way == "scanned" else 10**9)
    graph = read_graph(pd.read_csv(saved(ROADS))) if way == "frame" else read(ROADS)
    assert shown(graph, "km") == "a-b:5 b>a:7 c>b:2"
    assert (graph.links.ids, graph.links.kinds) == (["r1", "r2", "r3"], ["road", "ferry", "road"])


@pytest.mark.parametrize("heading", ["id", "ID", "link_id"])
def test_ids_that_are_numbers_are_no_clock(heading, read):
    graph = read(f"{heading},from,to\n70,a,b\n40,a,b\n90,b,c\n")
    assert "contacts" not in graph.links.attributes and graph.links.ids == [70, 40, 90]


def test_names_that_hold_numbers_of_numpy_come_back_from_text_and_json():
    """pandapower's graphs have such keys."""
    graph = nx.MultiGraph()
    for row, (one, other) in enumerate(np.array([(0, 1), (0, 1), (1, 2)])):
        graph.add_edge(one, other, key=("line", np.int64(row)))
    names = LinkNames(read_graph(graph))
    for link in range(graph.number_of_edges()):
        assert "int64" not in names.text(link)
        assert names.one(json.loads(json.dumps(names.label(link)))) == link
        assert names.one(names.text(link)) == link


def test_ids_stay_with_their_rows_and_are_unique_or_none(read):
    graph = read("id,from,to,w\np,a,a,9\nq,a,NA,9\nr,a,b,1\ns,b,c,9\n", missing="NA", min_weight=2)
    assert graph.links.ids == ["s"]
    graph = read("id,from,to\np,a,b\np,b,c\n")
    assert graph.links.ids is None and "ids of the links" in graph.notes[0]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ('*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edges\n1 2\n*Arcs\n3 2\n', None),
        ("digraph { a -> b [dir=both, id=p]; b -> c [dir=back, id=q] }", ["p", "q"]),
        (
            '<graphml><graph edgedefault="directed"><node id="a"/><node id="b"/><node id="c"/>'
            '<edge id="p" source="a" target="b" directed="false"/>'
            '<edge id="q" source="c" target="b"/></graph></graphml>',
            ["p", "q"],
        ),
        (
            '<gexf><graph><nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges>'
            '<edge id="4" source="a" target="b"/>'
            '<edge id="7" source="c" target="b" type="directed"/></edges></graph></gexf>',
            [4, 7],
        ),
        (
            '{"directed": true, "edges": [{"id": "p", "source": "a", "target": "b", '
            '"directed": false}, {"id": "q", "source": "c", "target": "b"}]}',
            ["p", "q"],
        ),
        ("Source,Target,Type,Id\na,b,Undirected,0\nc,b,Directed,1\n", [0, 1]),
        ("u,v,oneway\na,b,no\nc,b,yes\n", None),
        ("u,v,oneway\na,b,no\nb,c,-1\n", None),
        ("name,from,to,is_oneway\np,a,b,0\nq,b,c,-1\n", ["p", "q"]),
        ("u,v,direction\na,b,both\nb,c,Backward\n", None),
        ('[{"from": "a", "to": "b"}, {"from": "c", "to": "b", "arrows": "to"}]', None),
        (
            '[{"from": "a", "to": "b", "arrows": "to, from"}, {"from": "b", "to": "c", '
            '"arrows": {"to": {"enabled": false}, "from": true}}]',
            None,
        ),
    ],
)
def test_a_mixed_graph_has_a_direction_for_each_link_which_the_options_overrule(text, ids, read):
    assert (shown(read(text)), read(text).links.ids) == ("a-b c>b", ids)
    assert shown(read(text, directed=True)) == "a>b c>b"
    assert "made 1 two-way link one-way" in " ".join(read(text, directed=True).notes)
    assert shown(read(text, directed=False)) == "a-b b-c"


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("dump", [nx.cytoscape_data, nx.node_link_data, nx.adjacency_data])
def test_the_json_of_networkx_keeps_its_direction(kind, dump, read):
    graph = kind(["ab", "ba", "cb"])
    assert shown(read(json.dumps(dump(graph)))) == shown(read_graph(graph))


@pytest.mark.parametrize("form", [np.array, pd.DataFrame])
def test_a_matrix_of_three_nodes_is_not_taken_for_three_edges(form):
    graph = read_graph(form([[0, 1, 0], [0, 0, 2], [0, 0, 0]]))
    assert shown(graph, "weight") == "0>1:1 1>2:2"


@pytest.mark.parametrize(
    ("index", "ids"),
    [
        (pd.Index(["p", "q"]), ["p", "q"]),
        (pd.Index([7, 4], name="line"), [7, 4]),
        (pd.Index([7, 4]), None),  # as filtering leaves it
        (pd.Index(["p", "q"], name="owner"), None),
    ],
)
def test_the_index_of_a_frame_may_hold_the_ids(index, ids):
    graph = read_graph(pd.DataFrame({"from": [1, 1], "to": [2, 2], "km": [5, 6]}, index=index))
    assert (graph.links.ids, shown(graph, "km")) == (ids, "1-2:5 1-2:6")
    assert list(graph.links.attributes) == ["km"]


@pytest.mark.parametrize(
    "text",
    [
        "3 2\n2\n1 3\n2\n",
        "1: 2\n2: 1 3\n3: 2\n",
        ",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 4\n3 2 5\n",
        "dl n=3 format=lowerhalf data:\n0\n1 0\n0 1 0\n",
    ],
)
def test_what_is_symmetric_leads_both_ways_with_or_without_the_option(text, read):
    assert shown(read(text)) == "1-2 2-3"
    assert shown(read(text, directed=True)) == "1>2 2>1 2>3 3>2"


def test_a_matrix_keeps_the_number_of_each_direction(read):
    matrix = np.array([[0, 2, 0, 0], [3, 0, 0, 0], [0, 0, 0, 4], [0, 0, 4, 0]])
    text = pd.DataFrame(matrix).to_csv()
    for graph in (read(text), read_graph(matrix), read_graph(scipy.sparse.csr_array(matrix))):
        assert shown(graph, "weight") == "0>1:2 1>0:3 2>3:4 3>2:4"
        assert graph.edge_attributes["weight"].tolist() == [5, 4]
    assert shown(read_graph(matrix, directed=False), "weight") == "0-1:3 2-3:4"


def test_streets_come_as_osmnx_has_them_and_as_it_saves_them(read):
    streets = nx.MultiDiGraph(crs="epsg:4326")
    streets.add_nodes_from((n, {"x": f"10.{n}", "y": f"59.{n}"}) for n in (7, 8, 9))
    for u, v, length in ((7, 8, "80.5"), (8, 7, "80.5"), (7, 8, "200"), (9, 8, "30")):
        streets.add_edge(u, v, length=length, highway="residential")
    saved = written(nx.write_graphml)(streets), json.dumps(nx.node_link_data(streets))
    graphs = [read_graph(streets), *map(read, saved)]
    for graph in graphs:
        assert shown(graph, "length") == "7>8:200 7>8:80.5 8>7:80.5 9>8:30"
        assert graph.links.ids == list(streets.edges(keys=True))
        assert graph.edge_attributes["length"].tolist() == [280.5, 30]
    assert all(graph.attributes["lat"].tolist() == [59.7, 59.8, 59.9] for graph in graphs[:2])


def test_igraph_keeps_its_parallel_edges_and_their_names():
    igraph = pytest.importorskip("igraph")
    given = igraph.Graph([(0, 1), (1, 0), (2, 1)], edge_attrs={"name": ["p", "q", "r"]})
    assert (shown(read_graph(given)), read_graph(given).links.ids) == ("0-1 0-1 1-2", [*"pqr"])


def test_a_graph_can_lose_its_direction_but_not_gain_one():
    arcs = read_graph(nx.DiGraph(["ab", "ba", "cb"]))
    assert shown(read_graph(arcs, directed=False)) == "a-b b-c"
    assert shown(read_graph(nx.Graph(["ab"]), directed=True)) == "a>b b>a"
    with pytest.raises(CritnodeError, match="--directed comes too late"):
        read_graph(read_graph([(2, 1)]), directed=True)


def test_a_table_of_nodes_reorders_the_nodes_under_the_links(read, saved):
    nodes = saved("id,kind\nd,depot\nc,town\nb,town\na,port\n", "nodes.csv")
    graph = read(ROADS, nodes=nodes)
    assert (shown(graph, "km"), graph.edge_attributes["km"].tolist()) == (
        "a-b:5 b>a:7 c>b:2",
        [2, 12],
    )
    assert shown(read("a b\nc b\nc b\n", nodes=nodes, directed=True)) == "a>b c>b c>b"
    assert shown(read(ROADS, nodes=nodes, leave_out="ferry")) == "a-b c>b"
    assert read(ROADS, nodes=nodes, leave_out=["port"]).kinds == ["depot", "town", "town"]
    with pytest.raises(CritnodeError, match="did you mean 'ferry'"):
        read(ROADS, leave_out="fery")


def test_the_threshold_may_test_the_sum_over_repeated_rows(read):
    text = "from,to,minutes\na,b,2\nb,a,2\nb,c,3\nc,d,1\nc,d,1\nc,d,1\n"
    assert edges_of(read(text, min_weight="sum:4")) == edge_set("a-b")
    assert edges_of(read(text, min_weight="sum:minutes=3", directed=True)) == edge_set("b-c c-d")
    assert edges_of(read(text, min_weight="sum:rows=3")) == edge_set("c-d")


def test_the_digest_sees_what_the_checksum_leaves_out(read):
    texts = [ROADS, *(ROADS.replace(*pair) for pair in (("r1", "r9"), ("no", "yes"), ("fe", "")))]
    graphs = [read(text) for text in (*texts, ROADS.replace("5", "7").replace("7,y", "5,y"))]
    assert len({g.checksum for g in graphs}) == 1 and len({g._links_digest for g in graphs}) == 5
    assert pickle.loads(pickle.dumps(graphs[0]))._links_digest == read(ROADS)._links_digest
    assert read("a b\nb c\n")._links_digest is None


def test_plain_arcs_take_hardly_more_room_than_their_edges():
    ends = np.random.default_rng(0).integers(1000, size=(2, 20_000))
    graph = Graph.from_arrays(*ends, range(1000), directed=True)
    assert len(pickle.dumps(graph)) < 1.05 * (graph.offsets.nbytes + graph.neighbours.nbytes)


def test_a_size_line_may_count_nodes_whose_ids_have_gaps(read):
    graph = read("10 9\n" + "".join(f"{7 * n} {7 * n + 7}\n" for n in range(9)))
    assert (list(graph.labels), graph.edge_count) == (list(range(0, 70, 7)), 9)
