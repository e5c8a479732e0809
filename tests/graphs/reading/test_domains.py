"""What the specifications of roads, water, grids, transit and science ask beyond plain edges."""

import io
import json
import sys
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from critnode import CritnodeError, read_graph
from graph_files import WRITERS, archive, edge_set, edges_of, mat, tntp, workbook, written

PATH = nx.path_graph([1, 2, 3])
SPARSE = nx.to_scipy_sparse_array(nx.path_graph(4), dtype=float)
BRANCH = "0.1 0.2 0 {} 0 0 0 0 {}"
STOPS = """stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
hub,Hub,51.5,-0.1,1,
h1,Hub 1,51.5,-0.1,0,hub
h2,Hub 2,51.5,-0.1,,hub
door,Door,51.5,-0.1,2,hub
a,"Mill, North",51.6,-0.2,,
b,Quay,51.7,-0.3,0,
c,Weir,51.8,-0.4,0,
"""
CALLS = "trip_id,stop_sequence,stop_id\nt,10,h1\nu,1,h2\nt,9,a\nu,2,b\nv,1,h2\nv,5,a\n"


def numbers(columns):
    return {name: column.tolist() for name, column in columns.items()}


def npz(**arrays):
    return written(lambda content, file: np.savez_compressed(file, **content))(arrays)


def test_roads_take_their_coordinates_from_the_file_beside_them(read, saved):
    saved("Node\tX\tY\t;\n1\t5\t6\t;\n2\t7\t8\t;\n3\t9\t1\t;\n", "Town_node.tntp")
    graph = read(tntp(PATH), "Town_net.tntp")
    assert numbers(graph.attributes) == {"X": [5, 7, 9], "Y": [6, 8, 1]}
    assert numbers(graph.edge_attributes) == {"capacity": [900, 900], "length": [2.5, 2.5]}


def test_roads_cut_short_give_both_counts(read):
    with pytest.raises(CritnodeError, match="3 links, but 4 are declared"):
        read(tntp(PATH).rsplit("\t3\t2", 1)[0])


def test_water_has_three_kinds_of_node_and_of_link(read):
    graph = read(
        "[PIPES]\nP1 J1 J2 800 300 110 0 Closed\n[junctions]\nJ1 10 4\nJ2 12 9\n"
        "[RESERVOIRS]\nR 99\n"
        "[TANKS]\nT 50 1 1 8 12 0\n[PUMPS]\nU R J1 POWER 3\n[VALVES]\nV J2 T 150 PRV 35\n"
        "[DEMANDS]\nJ2 1\nJ2 2\n[COORDINATES]\nJ1 1 2\nJ2 3 4\nR 5 6\nT 7 8\n[END]\n"
    )
    assert edges_of(graph) == edge_set("J1-J2 R-J1 J2-T")
    assert [numbers(graph.attributes)[key] for key in ("demand", "y")] == [
        [4, 3, 0, 0],
        [2, 4, 6, 8],
    ]
    assert "closed" in graph.notes[0]


def test_a_grid_leaves_out_what_is_out_of_service_or_commented_out(read):
    graph = read(
        "function mpc = c\nmpc.bus = [ % it's [small]\n1 3 0; 2, 1, 5\n7 1 ...\n 8/2;\n9 1 2];\n"
        f"mpc.branch = [\n1 2 {BRANCH.format(90, 1)};\n2 7 {BRANCH.format(80, 0)};\n"
        f"% 1 7 {BRANCH.format(70, 1)};\n];\nmpc.dcline = [7 9 1];\n"
        "mpc.bus_name = {\n'Mill';\n'50% Quay';\n'Weir';\n'Ford';\n};\n"
    )
    assert edges_of(graph) == edge_set([("Mill", "50% Quay"), ("Weir", "Ford")])
    assert graph.notes == (
        "the demand is no number at '7', and counts as 0",
        "left out 1 line out of service",
    )


def test_a_grid_may_be_saved_as_a_mat_file(read):
    case = {"bus": np.array([[4, 1, 9], [6, 1, 8], [7, 1, 7]]), "branch": np.array([[4, 6, 0.1]])}
    graph = read(mat(mpc=case))
    assert (numbers(graph.attributes)["demand"], edges_of(graph)) == ([9, 8, 7], edge_set("4-6"))


def test_a_feed_joins_stops_in_sequence_and_platforms_in_their_station(read, saved, tmp_path):
    files = {"stops.txt": STOPS, "stop_times.txt": CALLS}
    for name, text in files.items():
        saved(text, name)
    for graph in (read_graph(tmp_path), read(archive({f"feed/{n}": t for n, t in files.items()}))):
        assert edges_of(graph) == edge_set([("Hub", "Mill, North"), ("Hub", "Quay")])
        assert numbers(graph.attributes)["lat"] == [51.5, 51.6, 51.7, 51.8]
        assert numbers(graph.edge_attributes) == {"trips": [2, 1]}


def test_cx_has_fragments_and_cx2_has_aliases_and_defaults(read):
    first = [
        {"nodes": [{"@id": 4, "n": "a"}]},
        {"edges": [{"@id": 9, "s": 4, "t": 5}]},
        {"nodes": [{"@id": 5, "n": "b"}]},
        {"nodeAttributes": [{"po": 4, "n": "size", "v": "3"}, {"po": 5, "n": "size", "v": 7}]},
        {"cartesianLayout": [{"node": 4, "x": 1, "y": 2}, {"node": 5, "x": 3, "y": 4}]},
    ]
    nodes = [{"id": 4, "v": {"n": "a", "size": 3}, "x": 1, "y": 2}]
    second = [
        {"CXVersion": "2.0"},
        {"attributeDeclarations": [{"nodes": {"name": {"a": "n"}, "size": {"v": 7}}}]},
        {"nodes": [*nodes, {"id": 5, "v": {"n": "b"}, "x": 3, "y": 4}]},
        {"edges": [{"id": 0, "s": 4, "t": 5}]},
    ]
    for graph in (read(json.dumps(first)), read(json.dumps(second))):
        assert (edges_of(graph), numbers(graph.attributes)) == (edge_set("a-b"), {"size": [3, 7]})
        assert graph.coordinates.tolist() == [[1, -2], [3, -4]]


def test_dot_has_chains_groups_ports_defaults_and_three_kinds_of_comment(read):
    graph = read(
        '/* x -> y */ strict DiGraph "g" {\n# 1 "x"\nrankdir=LR; node [cost=2]\n'
        'a:p:n -> b -> {c "d" + "e"} [km=3] // f -> g\n'
        "subgraph s { node [cost=5]; h; a } -> i; a -> b [km=4]; j [label=<<b>Jay</b>>, cost=1] }"
    )
    assert edges_of(graph) == edge_set("a-b b-c b-de h-i a-i") and graph.names[-1] == "Jay"
    assert numbers(graph.attributes) == {"cost": [2, 2, 2, 2, 5, 2, 1]}
    assert graph.edge_attributes["km"][0] == 4


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr", "dia"])
def test_scipy_saves_each_layout_in_its_own_way(layout, read):
    saved = written(lambda matrix, file: scipy.sparse.save_npz(file, matrix))
    assert edges_of(read(saved(SPARSE.asformat(layout)))) == edge_set("0-1 1-2 2-3")


def test_the_network_is_found_among_other_arrays_or_else_asked_for(read):
    about = {
        "A": SPARSE,
        "Zeros": 0 * SPARSE,
        "aux": {"coord": np.eye(4, 2), "nodename": [*"wxyz"]},
    }
    graph = read(mat(Problem=about))
    assert (edges_of(graph), graph.coordinates[1].tolist()) == (edge_set("w-x x-y y-z"), [0, 1])
    index = np.array([[0, 1, 2, 3], [1, 2, 3, 4]])
    assert read(npz(edge_index=index, x=np.ones((5, 5)))).edge_count == 4
    two = npz(may=SPARSE.toarray(), june=np.ones((5, 5)))
    with pytest.raises(CritnodeError, match=r"--sheet may if .* --sheet june if"):
        read(two)
    assert read(two, sheet="may").edge_count == 3


def test_a_mat_file_of_version_7_3_is_hdf5(read):
    h5py = pytest.importorskip("h5py")  # it has no wheel for the newest Python

    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512) as store:
        matrix = store.create_group("Problem/A")
        matrix.attrs["MATLAB_sparse"] = 4
        matrix.update(data=SPARSE.data, ir=SPARSE.indices, jc=SPARSE.indptr)
    assert edges_of(read(b"MATLAB 7.3" + file.getvalue()[10:])) == edge_set("1-2 2-3 3-4")


def test_a_pickle_is_never_loaded(read, tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    graph = read(npz(adj=SPARSE.toarray(), more=np.array([Trap()], object)))
    assert "pickled" in graph.notes[0] and not (tmp_path / "sprung").exists()


def test_a_missing_library_is_named(read, monkeypatch):
    data = WRITERS["g.parquet"].write(PATH)
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(CritnodeError, match=r"needs pyarrow.*\[formats\]"):
        read(data)


@pytest.mark.parametrize("name", WRITERS)
def test_the_limit_on_nodes_holds_in_every_format(name, read):
    with pytest.raises(CritnodeError, match="--max-nodes"):
        read(WRITERS[name].write(WRITERS[name].graph(1)), name, max_nodes=4)


def repeated_cells():
    book = zipfile.ZipFile(io.BytesIO(WRITERS["book.ods"].write(PATH)))
    files = {name: book.read(name) for name in book.namelist()}
    row, cell = b"<table:table-row", b"<table:table-cell"
    content = files["content.xml"].replace(row, row + b' table:number-rows-repeated="90000"')
    content = content.replace(cell, cell + b' table:number-columns-repeated="300"')
    return archive(files | {"content.xml": content})


@pytest.mark.parametrize(
    "make",
    [
        repeated_cells,
        lambda: mat(A=np.zeros((600, 600))),
        lambda: npz(A=np.zeros((600, 600))),
        lambda: written(pd.DataFrame.to_parquet)(pd.DataFrame({"u": [1] * 10**6, "v": 2})),
        lambda: archive({"stops.txt": STOPS, "stop_times.txt": CALLS + "\n" * 10**7}),
        lambda: "graph {{{0}--{0}}}".format("{" + " ".join(map(str, range(999))) + "}"),
    ],
    ids=["ods", "mat", "npz", "parquet", "gtfs", "dot"],
)
def test_a_small_file_that_stands_for_a_huge_one_meets_the_limit(make, read):
    with pytest.raises(CritnodeError, match=r"--max-bytes|cells"):
        read(make(), max_bytes=10**6)


def test_the_limit_on_nesting_holds_for_dot_and_cx(read):
    for text in ("graph " + "{" * 200 + "}" * 200, '[{"nodes": ' + "[" * 200 + "]" * 200 + "}]"):
        with pytest.raises(CritnodeError, match="--max-depth"):
            read(text)


@pytest.mark.parametrize(
    "rows",
    [
        [[None, "a", "b", "c"], ["a", 0, "=1", 0], ["b", "=1", 0, 1], ["c", 0, 1, 0]],
        [["from", "to"], ["a", "b"], ["=A2", '="c"'], ["c", "d"]],
    ],
)
def test_a_formula_without_a_result_is_no_blank(rows, read):
    with pytest.raises(CritnodeError, match=r"line \d: a formula has no stored result"):
        read(workbook(ties=rows))


@pytest.mark.parametrize(
    ("name", "text", "nodes", "edges"),
    [
        ("g.sif", "SRC\tpp\tEGFR\tDST\nEGFR\tpp\tDST\n", 3, "SRC-EGFR SRC-DST EGFR-DST"),
        ("g.sif", "start pp end\nend pp c\n", 3, "start-end end-c"),
        ("g.sif", "source interaction target\na pp b\n", 2, "a-b"),
        (
            "g.mtx",
            "%%MatrixMarket matrix coordinate pattern general\n% 5 5 3\n3 3 2\n1 2\n2 3\n",
            3,
            "1-2 2-3",
        ),
        (
            "g.mtx",
            "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 inf\n2 3 nan\n",
            3,
            "1-2",
        ),
        ("g.graph", "3 2 100\n2\n1 3\n2\n", 3, "1-2 2-3"),
        ("g.graph", "3 6 100\n2 2\n1 1 3\n2\n", 3, "1-2 2-3"),
        ("g.graph", "3 2 100\n9 2\n9 1 3\n9 2\n", 3, "1-2 2-3"),
        ("g.asn", "p asn 3 2\nn 1\na 1 2 5\na 1 3 6\n", 3, "1-2 1-3"),
        ("g.gr", "p ocr 2 1 2 1\n1\n3\n2\n1 3\n2 3\n", 3, "1-3 2-3"),
        (
            "g.gml",
            "graph [ node [ ] node [ id 2 ] node [ id 3 ] edge [ source 2 target 3 ] ]",
            3,
            "2-3",
        ),
        (
            "g.gml",
            'graph [ node [ label "C:\\" id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]',
            2,
            "C:\\-2",
        ),
        ("g.gml", "graph [ node [ id 01 ] node [ id 2 ] edge [ source 1 target 2 ] ]", 2, "01-2"),
        ("g.dl", "dl n=3\nrow labels embedded\ndata:\na 0 1 0\nb 1 0 0\nc 0 0 0\n", 3, "a-b"),
        ("g.dl", "dl n=3\ncol labels embedded\ndata:\na b c\n0 1 0\n1 0 0\n0 0 0\n", 3, "a-b"),
        ("g.dl", "dl n=3 labels: a,b,c data:\n0 1 0\n1 0 0\n0 0 0\n", 3, "a-b"),
        ("g.dl", "dl nr=2 nc=2\nlabels embedded\ndata:\nb a\na 1 0\nb 0 1\n", 2, "a-b"),
    ],
)
def test_rare_forms_that_a_specification_allows(name, text, nodes, edges, read):
    graph = read(text, name)
    assert (graph.node_count, edges_of(graph)) == (nodes, edge_set(edges))


def test_a_dimacs_node_without_a_weight_has_the_weight_one(read):
    assert numbers(read("p edge 3 2\nn 1 5\ne 1 2\ne 2 3\n").attributes) == {"weight": [5, 1, 1]}


def test_a_comma_that_may_mark_thousands_is_not_taken_for_a_decimal_mark(read):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, dict(enumerate(["1,000", "900", "2,5"])), "cost")
    found = read(written(nx.write_graphml)(graph))
    np.testing.assert_equal(found.attributes["cost"], [np.nan, 900, 2.5])
    assert "thousands" in found.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 2\n1 "a" 3 4 0\n2 "b" 5 6 0\n*Edges\n1 2\n',
        'graph { a [pos="3,4!"]; b [pos="5,6"]; a -- b }',
        "graph [ node [ id 1 graphics [ x 3 y 4 ] ] node [ id 2 graphics [ x 5 y 6 ] ] ]",
        '<gexf><graph><nodes><node id="a"><viz:position x="3" y="4"/></node>'
        '<node id="b"><viz:position x="5" y="6"/></node></nodes></graph></gexf>',
        '{"nodes": [{"id": 1, "pos": [3, 4]}, {"id": 2, "position": {"x": 5, "y": 6}}],'
        ' "links": []}',
    ],
)
def test_a_formats_own_coordinates_are_kept(text, read):
    assert read(text).coordinates.tolist() == [[3, 4], [5, 6]]
