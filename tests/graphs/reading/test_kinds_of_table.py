"""Tables that are no plain edge lists, in many spellings, against the graphs that made them."""

import random
import re
import shlex
from itertools import combinations, product

import networkx as nx
import pytest
from typer.testing import CliRunner

from critnode import CritnodeError
from critnode.cli.app import app
from graph_files import archive, edge_set, edges_of, lines, table, workbook, written

TREES = [
    "oak",
    "ash",
    "elm",
    "yew",
    "fir",
    "pine",
    "larch",
    "lime",
    "plane",
    "beech",
    "alder",
    "birch",
    "cedar",
    "hazel",
    "holly",
    "maple",
]
LABELS = {
    "words": TREES,
    "codes": [f"s{number:02}" for number in range(1, 17)],
    "numbers": list(range(101, 117)),
    "from one": list(range(1, 17)),
}
SEEDS = range(6)


def network(labels, seed):
    graph = nx.connected_watts_strogatz_graph(16, 4, 0.4, seed=seed)
    return nx.relabel_nodes(graph, dict(enumerate(LABELS[labels])))


def spelt(rows, seed):
    return table(rows, delimiter=",\t;"[seed % 3])


def noted(graph, pattern):
    return any(re.search(pattern, note) for note in graph.notes)


@pytest.mark.parametrize(("labels", "start"), list(product(LABELS, [20, 1_600_000_000])))
def test_the_times_of_a_contact_list_are_no_nodes(labels, start, read):
    for seed in SEEDS:
        graph, rng = network(labels, seed), random.Random(seed)
        contacts = rng.sample(2 * list(graph.edges), 2 * graph.size())
        rows = [[start + 20 * (at // 2), *ends] for at, ends in enumerate(contacts)]
        rows = [[*row, "2A", rng.choice(["2A", "3B"])] for row in rows] if seed % 2 else rows
        found = read(spelt(rows, seed))
        assert edges_of(found) == edge_set(graph.edges)
        assert noted(found, "columns 2 and 3")


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize(
    ("name", "no", "yes"), [("tie", 0, 1), ("connected", "FALSE", "TRUE"), ("weight", 0.0, 0.7)]
)
def test_among_all_pairs_a_zero_is_no_edge(labels, name, no, yes, read):
    for seed in SEEDS:
        graph = network(labels, seed)
        graph.remove_edges_from(list(graph.edges(LABELS[labels][3])))
        listed = product(graph, graph) if seed % 2 else combinations(graph, 2)
        rows = [[u, v, yes if graph.has_edge(u, v) else no] for u, v in listed]
        found = read(spelt([["from", "to", name], *rows], seed))
        assert (found.node_count, edges_of(found)) == (16, edge_set(graph.edges))
        assert noted(found, f"{len(rows) - (1 + seed % 2) * graph.size()} rows")


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("gap", ["NA", "N/A", "NULL", "NaN", "-", "None", ""])
def test_a_missing_end_is_no_hub(labels, gap, read):
    graph = network(labels, 1)
    rows = [["from", "to"], *graph.edges, *([node, gap] for node in LABELS[labels][:3])]
    found = read(table(rows))
    assert (found.node_count, edges_of(found)) == (16, edge_set(graph.edges))
    assert noted(found, "skipped 3 rows")


def test_na_is_a_country_among_countries_unless_the_user_says_otherwise(read):
    countries, numbers = "from,to\nZA,NA\nNA,AO\nAO,ZM\nBW,NA\n", "1,2\n2,NA\n3,NA\n4,5\n"
    assert edges_of(read(countries)) == edge_set("ZA-NA NA-AO AO-ZM BW-NA")
    assert edges_of(read(countries, missing="NA")) == edge_set("AO-ZM")
    assert edges_of(read(numbers)) == edge_set("1-2 4-5")
    assert edges_of(read(numbers, missing="none")) == edge_set("1-2 2-NA 3-NA 4-5")


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize(
    "header",
    ["ego friend1 friend2 friend3", "id age alter_1 alter_2 alter_3", "pupil choice.a choice.b"],
)
def test_in_a_survey_each_ego_is_joined_to_those_it_names(labels, header, read):
    names = header.split()
    for seed in SEEDS:
        rng, nodes, most = random.Random(seed), LABELS[labels], sum(n != "age" for n in names) - 1
        named = {u: rng.sample([v for v in nodes if v != u], rng.randint(1, most)) for u in nodes}
        blanks = ["NA" * (seed % 2)] * most
        rows = [[u, *[rng.randint(30, 60)] * ("age" in names), *named[u], *blanks] for u in nodes]
        found = read(spelt([names, *(row[: len(names)] for row in rows)], seed))
        assert edges_of(found) == edge_set(nx.Graph(named).edges)
        assert noted(found, "list the neighbours")


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("way", [";", ", ", "|", " ", "list"])
@pytest.mark.parametrize("header", ["tree neighbours", "source targets", "a b", ""])
def test_neighbours_in_one_cell_are_nodes(labels, way, header, read):
    graph = network(labels, 2)
    cells = {u: list(graph[u]) if way == "list" else way.join(map(str, graph[u])) for u in graph}
    text = table([header.split(), *cells.items()], delimiter="\t")
    found = read(text, header=True) if header == "a b" else read(text)
    assert edges_of(found) == edge_set(graph.edges)


def test_a_list_of_tags_on_each_edge_is_no_list_of_neighbours(read):
    text = "a,b,x;y\nb,c,y\nc,d,x;y;z\nd,a,z\n"
    for header in ("", "source,target,tags\n"):
        assert edges_of(read(header + text)) == edge_set("a-b b-c c-d a-d")


@pytest.mark.parametrize(
    "titles", [("Nodes", "Edges"), ("# nodes", "# links"), ("[Vertices]", "[Edges]"), ("", "")]
)
def test_a_section_of_nodes_stands_above_one_of_edges(titles, read):
    text = "{}\nid,label,cost\n1,Mill,4\n2,Quay,5\n3,Weir,6\n\n{}\nsource,target\n2,1\n"
    graph = read(text.format(*titles))
    assert (graph.names, edges_of(graph)) == (["Mill", "Quay", "Weir"], edge_set("Mill-Quay"))
    assert graph.attributes["cost"].tolist() == [4, 5, 6]


def test_an_archive_may_hold_a_file_of_nodes_and_one_of_edges(read):
    files = {"g/nodes.csv": "id,name\n0,Mill\n1,Quay\n2,Weir\n", "g/edges.csv": "from,to\n0,1\n"}
    graph = read(archive(files), "g.zip")
    assert (graph.node_count, edges_of(graph)) == (3, edge_set("Mill-Quay"))


@pytest.mark.parametrize(
    "write",
    [
        written(nx.write_edgelist),
        written(nx.write_edgelist, data=False),
        written(nx.write_edgelist, data=False, delimiter=","),
        written(nx.write_adjlist),
        lambda graph: table([["source", "target"], *graph.edges]),
    ],
)
@pytest.mark.parametrize("graph", [nx.grid_2d_graph(3, 4), nx.hypercube_graph(3)])
def test_a_tuple_is_one_label(write, graph, read):
    assert edges_of(read(write(graph))) == edge_set(graph.edges)


@pytest.mark.parametrize(
    "text",
    [
        "0 0 1 2 3 4\n1 2 2 3 4 5\n",
        ",0,1,2,3,4,5\n0,0,0,1,2,3,4\n1,1,2,2,3,4,5\n",
        "source,0,0,1,2,3,4\ntarget,1,2,2,3,4,5\n",
    ],
)
def test_two_long_rows_are_sources_and_targets(text, read):
    graph = read(text)
    assert edges_of(graph) == edge_set("0-1 0-2 1-2 2-3 3-4 4-5")
    assert noted(graph, "each column")


@pytest.mark.parametrize(
    "rows",
    [
        "1.23457E+17,40817\n2.34568E+17,40817\n",
        "1,23457E+17;40817\n2,34568E+17;40817\n7;8\n",
        "123456789012345000,7\n223456789012345000,7\n323456789012345000,8\n",
    ],
)
def test_ids_that_a_spreadsheet_rounded_are_refused(rows, read):
    with pytest.raises(CritnodeError, match="rounded"):
        read(("Source;Target\n" if ";" in rows else "Source,Target\n") + rows)


@pytest.mark.parametrize(
    "header", ["station_id,name,lat,lon", "id,label,x,y", "code,town,people,area", "node,x,y"]
)
def test_a_table_of_nodes_is_refused_as_such(header, read):
    rows = [[100 + at, tree, 51 + at / 7, at / 9] for at, tree in enumerate(TREES)]
    with pytest.raises(CritnodeError, match=r"table of nodes.*--nodes"):
        read(table([header.split(","), *(row[-header.count(",") - 1 :] for row in rows)]))


@pytest.mark.parametrize("name", ["g.adjlist", "g.txt"])
@pytest.mark.parametrize("options", [{}, {"format": "adjacency-list"}, {"header": True}])
def test_an_adjacency_list_may_have_a_header(name, options, read):
    graph = network("words", 3)
    found = read(lines("node neighbours", nx.generate_adjlist(graph)), name, **options)
    assert (found.node_count, edges_of(found)) == (16, edge_set(graph.edges))


@pytest.mark.parametrize("mark", ["*", "\u2013", "\u2014", "-", "NA", ""])
def test_a_mark_on_the_diagonal_is_no_entry(mark, read):
    rows = f",a,b,c,d\na,{mark},1,0,0\nb,1,{mark},1,0\nc,0,1,{mark},0\nd,0,0,0,{mark}\n"
    assert (read(rows).node_count, edges_of(read(rows))) == (4, edge_set("a-b b-c"))


def test_the_one_sheet_that_is_a_network_is_found_among_others(read):
    graph = network("words", 4)
    about = [["Survey", "Trees of the park"], ["Year", 2020], ["By", "the wardens"]]
    sizes = [["tree", "height"], *([tree, at + 0.5] for at, tree in enumerate(TREES))]
    book = workbook(About=about, Heights=sizes, Roots=list(graph.edges))
    assert edges_of(read(book)) == edge_set(graph.edges)


def test_rows_with_neither_end_are_skipped(read):
    rows = [["Vertex 1", "Vertex 2", "ID"], ["a", "b", 3], ["b", "c", 4], [None, None, 5]]
    assert edges_of(read(workbook(Edges=rows))) == edge_set("a-b b-c")


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("id,friend1,friend2\n1,2,3\n2,3,4\n3,4,1\n4,1,2\n", "1-2 1-3 2-3 2-4 3-4 1-4"),
        ("a,b\nb,c\nd\nc,a\n", "a-b b-c a-c"),
        ("from,to\na,b\nb,#N/A\n", "a-b"),
    ],
)
def test_advice_in_a_refusal_gives_the_graph_when_it_is_followed(text, edges, saved):
    def info(*options):
        return CliRunner().invoke(app, ["info", str(saved(text)), *options])

    refusal = info()
    assert refusal.exit_code
    advice = re.findall(r"--(?:columns [0-9,]+[0-9]|missing [^\s,]+)", str(refusal.exception))
    shown = re.findall(r"(\w) -- (\w)", info(*shlex.split(advice[-1])).stdout)
    assert len(shown) == min(5, len(edge_set(edges))) and edge_set(shown) <= edge_set(edges)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("from,to,advice|a,b,Y|a,c,N|a,d,N|b,c,Y|b,d,N|c,d,Y", "a-b b-c c-d"),
        ("u,v,ally,km|a,b,1,3|a,c,0,4|a,d,0,5|b,c,1,6|b,d,0,7|c,d,1,8", "a-b b-c c-d"),
        ("from,to,toll|s,x,0|s,y,4|s,z,2|t,x,1|t,y,0|t,z,3", "s-x s-y s-z t-x t-y t-z"),
        ("round,player,opponent|1,1,2|1,3,4|2,1,3|2,2,4", "1-2 3-4 1-3 2-4"),
        (
            "1600000060 1 2|1600000020 2 3|1600000080 3 1|1600000040 1 2|1600000000 2 4",
            "1-2 2-3 1-3 2-4",
        ),
        ("Stops|id,cost|a,1|b,2|c,3||Lines|src,dst|a,b|b,c", "a-b b-c"),
        ("Node: Neighbours|1: 2, 3|2: 1|3: 1", "1-2 1-3"),
        (
            "Timestamp,Name,Friend 1,Friend 2|10:01,Ann,Bob,Cid|10:02,Bob,Cid,|10:03,Cid,Ann,",
            "Ann-Bob Ann-Cid Bob-Cid",
        ),
        ("id,friend1,friend2,friend3|1,2,3,4|2,3,0,0|3,1,0,0|4,1,2,0", "1-2 1-3 1-4 2-3 2-4"),
        ('node,degree,friends|1,2,"(2, 3)"|2,2,"(1, 4)"|3,1,"(1,)"|4,1,"(2,)"', "1-2 1-3 2-4"),
        ("node,neighbours|1,2;3;4|2,1;3|3,1;2|4,1", "1-2 1-3 1-4 2-3"),
        (
            "source,target|MEK,ERK|ERK,JUN/FOS|JUN,MYC|FOS,MYC",
            "MEK-ERK ERK-JUN/FOS JUN-MYC FOS-MYC",
        ),
        ("u,v,via|ab,bo,cy|bo,cy,di|cy,di,ab|di,ab,bo", "ab-bo bo-cy cy-di ab-di"),
        (",,Source,Target|,,a,b|,,b,c", "a-b b-c"),
        ("id,parent_id,name|2,1,Bob|3,1,Cid|4,2,Dee", "1-2 1-3 2-4"),
        ("a,a,b,c,d,e|b,c,c,d,e,f", "a-b a-c b-c c-d d-e e-f"),
        ("a b {'weight': 0.9}|b c {'weight': 0.1}", "a-b b-c"),
    ],
)
def test_tables_that_invite_a_misreading(text, edges, read):
    assert edges_of(read(text.replace("|", "\n") + "\n")) == edge_set(edges)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("node,degree,rank\na,1,3\nb,2,1\nc,2,2\n", "table of nodes"),
        ("trip_id,stop_id,stop_sequence\nt,a,1\nt,b,2\n", "name the whole feed"),
        ("from,to\na,b\n,c\n,d\nb,c\n,d\n", "merged cells"),
        ("from,to\n1.23E+09,5\n1.23E+09,6\n", "rounded"),
        (workbook(ties=[["from", "to"], [1.23456789012345e17, 5]]), "rounded"),
    ],
    ids=range(5),
)
def test_tables_that_cannot_be_trusted(content, message, read):
    with pytest.raises(CritnodeError, match=message):
        read(content)
