"""Each format's dialects, and the faults that users of other tools reported."""

import json

import numpy as np
import pytest

from critnode import CritnodeError, register
from critnode.graphs import Format, as_graph
from graph_files import edge_set, edges_of

GML = "graph [ node [ id 1 {} ] node [ id 2 ] edge [ source 1 target {} ] ]"
GRAPHML = "<graphml>\n{}<graph>\n<node id='a'>{}</node><node id='b'/>\n{}</graph></graphml>"
GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="directed">
<attributes class="node"><attribute id="0" title="cost"><default>1</default></attribute>
</attributes><nodes><node id="x" label="Ann"><attvalues><attvalue for="0" value="2.5"/></attvalues>
</node><node id="y" label="Bob"/></nodes><edges><edge source="x" target="y"/></edges></graph></gexf>
"""
BANNER = "%%MatrixMarket matrix coordinate real general\n"
DIALECTS = {
    "gml with repeated edges": (GML.format("", "2 ] edge [ source 2 target 1"), 2, "1-2"),
    "gml beyond ascii": (GML.format('label "Zoë&#233;&amp;"', 2), 2, "Zoëé&-2"),
    "gml in latin-1": (GML.format('label "Zoë"', 2).encode("latin-1"), 2, "Zoë-2"),
    "gml from igraph": ('Creator "igraph"\nVersion 1\n' + GML.format('name "a"', 2), 2, "a-2"),
    "gexf 1.3": (GEXF, 2, "Ann-Bob"),
    "graphml with groups": (
        GRAPHML.format("", "<graph><node id='c'/></graph>", "<edge source='c' target='b'/>"),
        3,
        "b-c",
    ),
    "pajek with two sections": ("*Vertices 4\n*Arcs\n1 2 1\n*Edges\n2 3 1\n", 4, "1-2 2-3"),
    "pajek lists": ('*vertices 3\n1 "a\n2 b\n*Arcslist :1 "x"\n1 2 3\n', 3, "a-b a-3"),
    "pajek matrix": ("*Vertices 3\n*Matrix\n0 1 0\n1 0 2\n0 2 0\n", 3, "1-2 2-3"),
    "pajek of two modes": ("*Vertices 3 1\n*Matrix\n0 1\n", 3, "1-3"),
    "dimacs from 0": ("p edge 3 1\ne 0 2\n", 3, "0-2"),
    "dimacs arcs of length 0": ("c road\np sp 3 2\na 1 2 0\na 2 1 0\n", 3, "1-2"),
    "dimacs listing edges twice": ("p col 2 1\ne 1 2\ne 2 1\n", 2, "1-2"),
    "metis with weights": ("% c\n3 2 011\n5 2 9\n6 1 9 3 8\n7 2 8\n", 3, "1-2 2-3"),
    "metis without its last blank row": ("4 2\n2\n1 3\n2", 4, "1-2 2-3"),
    "matrix market with a stored 0": (BANNER + "3 3 2\n1 2 -1e-3\n2 3 0\n", 3, "1-2"),
    "matrix market without a size": (BANNER + "1 2 0.5\n2 3 0.5\n", 3, "1-2 2-3"),
    "matrix market with a hidden size": (BANNER + "%4 4 2\n1 2 1\n2 3 1\n", 4, "1-2 2-3"),
    "matrix market of two modes": (BANNER + "1 2 1\n1 1 1\n", 3, [("row-1", "column-1")]),
    "konect of two modes": ("% bip unweighted\n1 1\n", 2, [("row-1", "column-1")]),
    "dl lower half": ("DL N=3 FORMAT=LOWERHALF DIAGONAL=ABSENT\nDATA:\n1\n0 1\n", 3, "1-2 2-3"),
    "dl upper half": ("dl n = 2, format = upperhalf\nlabels:\na,b\ndata:\n0 1\n0\n", 2, "a-b"),
    "dl embedded": ("dl n=2\nlabels embedded\ndata:\na b\nb 1 0\na 0 0\n", 2, "a-b"),
    "dl lists": ("dl n=4 format=nl1\nlabels embedded:\ndata:\na b c\nB c\n", 4, "a-b a-c b-c"),
    "dl of 2 levels": ("dl n=3 nm=2\ndata:\n0 1 0 0 0 0 0 0 0\n!\n0 0 0 0 0 1 0 0 0", 3, "1-2 2-3"),
    "dl of two modes": ("dl nr=1 nc=2\nrow labels:\na\ncol labels:\nx y\ndata:\n0 1", 3, "a-y"),
    "sif with several targets": ("a pp b c\nd\n", 4, "a-b a-c"),
    "adjacency with commas": ("ann: bob, cy\nbob: ann\ndi:\n", 4, "ann-bob ann-cy"),
    "adjacency of a ring": ("0 1 3\n1 0 2\n2 1 3\n3 0 2\n", 4, "0-1 1-2 2-3 3-0"),
    "adjacency under a count": ("3\n0 1 2\n1 0\n2 0\n", 3, "0-1 0-2"),
    "adjacency from gephi": ("a;b;c;d\nb;c\nc\nd\ne\n", 5, "a-b a-c a-d b-c"),
    "json by name": ({"nodes": [{"name": "a"}, {"name": "b"}], "links": [["a", "b"]]}, 2, "a-b"),
    "json by position": ({"nodes": ["a", "b"], "links": [{"source": 0, "target": 1}]}, 2, "a-b"),
    "json from vis.js": ({"nodes": [{"id": 5}, 1], "edges": [{"from": 1, "to": "5"}]}, 2, "1-5"),
    "json graph": ({"graph": {"nodes": {"a": {}, "b": {}}, "edges": [["a", "b"]]}}, 2, "a-b"),
    "json edges alone": ([{"Source": "a", "Target": {"id": "b"}}], 2, "a-b"),
}  # fmt: skip


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialects(dialect, read):
    content, nodes, edges = DIALECTS[dialect]
    graph = read(json.dumps(content) if isinstance(content, dict | list) else content)
    assert (graph.node_count, edges_of(graph)) == (nodes, edge_set(edges))


@pytest.mark.parametrize(
    ("text", "key", "values"),
    [
        (GML.format("cost 2.5", 2), "cost", [2.5, np.nan]),
        (GEXF, "cost", [2.5, 1]),
        (
            GRAPHML.format("<key id='k' attr.name='cost'/>", "<data key='k'>3</data>", ""),
            "cost",
            [3, np.nan],
        ),
        ("*Vertices 2\n1 a 0 0 box cost 4\n*Edges\n1 2\n", "cost", [4, np.nan]),
        ("*Network n\n*Vertices 2\n*Edges\n1 2\n*Vector mass\n*Vertices 2\n7\n8", "mass", [7, 8]),
        ("p edge 2 1\nn 1 5\nn 2 6\ne 1 2\n", "weight", [5, 6]),
        ("2 1 10\n5 2\n6 1\n", "weight", [5, 6]),
        ('{"nodes": [{"id": 1, "Cost": 2, "seen": true}], "links": []}', "Cost", [2]),
    ],
)
def test_numeric_attributes_stay(text, key, values, read):
    attributes = read(text).attributes
    assert list(attributes) == [key]
    np.testing.assert_array_equal(attributes[key], values)


def test_the_id_tells_apart_nodes_of_one_name(read):
    graph = read('*Vertices 3\n1 "Bank"\n2 "Bank"\n3 "Oval"\n*Edges\n1 3\n2 3\n')
    assert (list(graph.labels), graph.names) == ([1, 2, 3], ["Bank", "Bank", "Oval"])


def test_listing_an_edge_from_both_ends_is_no_parallel_edge(read):
    assert read("3\n0: 1\n1: 0 2\n2: 1\n").notes == read("3 2\n2\n1 3\n2\n").notes == ()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.gml", "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: node '1' is declared twice"),
        ("g.gml", GML.format("\n", 9), "line 2: an edge ends at the undeclared node '9'"),
        ("g.gml", "graph [ ]", "holds no nodes"),
        ("g.graphml", GRAPHML.format("", "", "<edge source='a'/>"), "line 4: an edge lacks"),
        ("g.graphml", GRAPHML.format("", "", "<hyperedge/>"), "line 4: a hyperedge"),
        ("g.net", "*Vertices 2\n*Edges\n1 3\n", "line 3: node 3 is outside 1 to 2"),
        ("g.net", '*Vertices 3\n1 "a"\n', "line 2: there is no \\*Edges"),
        ("g.net", '1 "a"\n2 "b"\n', "expected `\\*Vertices N`.*--format"),
        ("g.col", "p edge 3 2\ne 1 2\ne 1 x\n", "line 3: a node should be a whole number"),
        ("g.cnf", "p cnf 3 2\n1 -2 0\n", "line 1: expected the line `p edge"),
        ("g.graph", "3 2\n2\n1 3\n1\n", "line 3: node 2 lists node 3, which does not list it"),
        ("g.mtx", BANNER + "2 2 1\n1 3 1\n", "line 3: entry 1 3 is outside"),
        ("g.dl", "dl n=2\ndata:\n0 1\n1\n", "line 4: there are 3 values"),
        ("g.sif", "a pp b\nb pp\n", "line 2: expected a node, a type"),
        ("g.json", '{"nodes": [1], "links": [[1, 2]]}', "link 1 ends at the undeclared node '2'"),
        ("g.json", '{"nodes": [1, 2]}', "no `links` or `edges`"),
        ("g.txt", "2\n0: 1\n1: 0 2\n", "line 3: an edge ends at the undeclared node '2'"),
        ("g.txt", "# Nodes: 9 Edges: 9\n1 2\n", "line 2: there are 1 edges.*--format edge-list"),
        ("g.txt", "% sym unweighted\n% 9 9 9\n1 2\n", "line 3: there are 1 edges"),
        ("g.csv", "<!DOCTYPE html>\n<html lang=en>\n", "is a web page"),
        ("g.gdf", "nodedef>name\na\n", "is a GDF file"),
    ],
)
def test_a_malformed_file_gives_its_line_and_cause(name, text, message, read):
    with pytest.raises(CritnodeError, match=message):
        read(text, name)


@pytest.mark.parametrize("extension", ["graph", "net", "mtx", "gr", "gml", "json", "sif", "xlsx"])
def test_a_plain_edge_list_is_read_under_any_extension(extension, read):
    assert edges_of(read("1 2\n2 3\n3 4\n", f"g.{extension}")) == edge_set("1-2 2-3 3-4")


def test_a_format_of_the_users_own_is_found_by_extension_and_by_name(read):
    @register("format")
    class Walks(Format):
        extensions = ("walk",)

        def read(self, source):
            walks = [text.split(">") for _, text in source.lines()]
            return as_graph([walk[i : i + 2] for walk in walks for i in range(len(walk) - 1)])

    assert edges_of(read("a>b>c\n", "g.walk")) == edge_set("a-b b-c")
    assert read("a>b>c\n", format="walks").edge_count == 2


def test_pajek_takes_a_backslash_for_an_escape_only_as_networkx_writes_one(read):
    lines = [r'1 "a \"b\" c\\d" 0.0 0.0 ellipse', r'2 "C:\" 0.1 0.2 box', r'3 "\\host"']
    graph = read("\n".join(["*Vertices 3", *lines, "*Edges", "1 2"]), "g.net")
    assert list(graph.names) == ['a "b" c\\d', "C:\\", r"\\host"]
