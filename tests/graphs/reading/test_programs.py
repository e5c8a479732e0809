"""What timetables, Cytoscape, Graphviz, MATLAB and spreadsheets mean by what they write."""

import io
import json

import igraph
import networkx as nx
import numpy as np
import pytest

from critnode import CritnodeError, read_graph
from graph_files import archive, edge_set, edges_of, mat, matpower, old_workbook, written


def test_a_trip_with_a_headway_counts_each_journey(read):
    files = {
        "stops.txt": "stop_id\nA\nB\nC\n",
        "stop_times.txt": "trip_id,stop_id,stop_sequence\n"
        "t,A,1\nt,B,2\nu,B,1\nu,C,2\nv,B,1\nv,C,2\n",
        "frequencies.txt": "trip_id,start_time,end_time,headway_secs\n"
        "t,6:00:00,22:00:00,300\nt,22:00:00,24:10:00,3600\n",
        "calendar.txt": "service_id\n",
    }
    graph = read(archive(files))
    journeys = len(range(6 * 3600, 22 * 3600, 300)) + 3
    assert graph.edge_attributes["trips"].tolist() == [journeys, 2]
    assert "'calendar.txt' was not read; `trips` adds up all days" in graph.notes[0]


def test_of_a_collection_from_cytoscape_the_first_network_is_read(read):
    sizes = [{"po": 0, "n": "size", "v": size, "s": owner} for size, owner in ((3, 50), (9, 60))]
    aspects = [
        {"nodes": [{"@id": at, "n": name} for at, name in enumerate("abcd")]},
        {"edges": [{"@id": 10 + at, "s": at, "t": at + 1} for at in range(3)]},
        {"nodeAttributes": sizes},
        {"cySubNetworks": [{"@id": 50, "nodes": [0, 1], "edges": [10]}]},
        {"cySubNetworks": [{"@id": 60, "nodes": "all", "edges": "all"}]},
    ]
    graph = read(json.dumps(aspects))
    assert (graph.names, edges_of(graph)) == (["a", "b"], edge_set("a-b"))
    assert graph.attributes["size"][0] == 3 and "holds 2 networks" in graph.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        '[{"nodes": [{"id": 1, "x": 0, "y": 0}, {"id": 2, "x": 0, "y": 100}]}]',
        '<graph><node id="1"><graphics x="0" y="0"/></node>'
        '<node id="2"><graphics x="0" y="100"/></node></graph>',
        '<graphml><graph><node id="1"><data><y:Geometry x="0" y="0"/></data></node>'
        '<node id="2"><data><y:Geometry x="0" y="100"/></data></node></graph></graphml>',
        'Creator "yFiles"\ngraph [ node [ id 1 graphics [ x 0 y 0 ] ] '
        "node [ id 2 graphics [ x 0 y 100 ] ] ]",
        '{"elements": {"edges": [], "nodes": [{"data": {"id": 1}, "position": {"x": 0, "y": 0}},'
        '{"data": {"id": 2}, "position": {"x": 0, "y": 100}}]}}',
    ],
    ids=["cx", "xgmml", "yed", "gml", "cyjs"],
)
def test_what_is_lower_on_a_screen_is_lower_on_the_map(text, read):
    assert read(text).coordinates.tolist() == [[0, 0], [0, -100]]


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("graph{a--b; c--d; b--c[style=invis]}", "a-b c-d"),
        ('graph{a--b; edge[style="bold,invis"]; b--c}', "a-b"),
        ("graph{subgraph a{subgraph s{x}} subgraph b{subgraph s{y} -- z}}", "y-z"),
        ("graph{subgraph s{x} subgraph s{y} -- z}", "x-z y-z"),
        ("graph{<<b>x</b>> -- <<i>x</i>>}", "<b>x</b>-<i>x</i>"),
        ('digraph "a"+"b" {a->b}', "a-b"),
    ],
)
def test_dot_is_read_as_graphviz_draws_it(text, edges, read):
    graph = read(text)
    assert edges_of(graph) == edge_set(edges)
    assert ("1 invisible edge" in " ".join(graph.notes)) == ("invis" in text)


def test_the_names_that_igraph_writes_in_dot_are_kept(tmp_path):
    igraph.Graph.TupleList([("Ann", "Bob"), ("Bob", "Cy")]).write_dot(str(tmp_path / "g.dot"))
    assert edges_of(read_graph(tmp_path / "g.dot")) == edge_set("Ann-Bob Bob-Cy")


def test_a_closed_switch_is_a_link_and_other_tables_are_named(read):
    more = "mpc.switch = [\n2 3 0 0 1 90 1;\n1 4 0 0 0 90 1;\n];\nmpc.branchdc = [1 3];\n"
    graph = read(matpower(nx.Graph([(1, 2), (3, 4)])) + more)
    assert (edges_of(graph), graph.links.ids) == (edge_set("1-2 2-3 3-4"), ["1", "2", "sw1"])
    assert "the table 'branchdc' was not read" in graph.notes


def test_matlab_counts_nodes_in_doubles_and_may_leave_a_name_empty(read):
    names = np.array(["a", "b", "", "d", "e"], object)
    edges = np.array([[1.0, 2], [2, 3], [3, 4]])
    graph = read(mat(edges=edges, num_nodes=5.0, labels=names, extra=np.ones(3)))
    assert (graph.names, graph.notes) == ([*"ab3de"], ("the array 'extra' was not read",))


def test_a_cell_array_of_version_7_3_gives_names(read):
    h5py = pytest.importorskip("h5py")
    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512) as store:
        store["A"] = np.eye(4, k=1) + np.eye(4, k=-1)
        cells = store.create_dataset("labels", (1, 4), h5py.ref_dtype)
        cells.attrs["MATLAB_class"] = np.bytes_("cell")
        for at, name in enumerate(["Ann", "Bø", "Cy", "Di"]):
            text = store.create_dataset(
                f"#refs#/{at}", data=np.array([[ord(c)] for c in name], "u2")
            )
            text.attrs["MATLAB_class"] = np.bytes_("char")
            cells[0, at] = text.ref
    assert edges_of(read(b"MATLAB 7.3" + file.getvalue()[10:])) == edge_set("Ann-Bø Bø-Cy Cy-Di")


def in_xls(rows):
    import xlwt

    return old_workbook([[xlwt.Formula("1") if c == "=" else c for c in row] for row in rows])


def in_ods(rows):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow

    book, sheet = OpenDocumentSpreadsheet(), Table(name="ties")
    for cells in rows:
        sheet.addElement(row := TableRow())
        for cell in cells:
            text = {"valuetype": "string", "stringvalue": cell}
            row.addElement(TableCell(**{"formula": "of:=1"} if cell == "=" else text))
    book.spreadsheet.addElement(sheet)
    return written(lambda content, file: content.write(file))(book)


@pytest.mark.parametrize("write", [in_xls, in_ods])
def test_a_formula_without_a_result_is_no_blank_in_any_workbook(write, read):
    with pytest.raises(CritnodeError, match="line 2: a formula has no stored result"):
        read(write([[*"-abc"], [*"a0=0"], [*"b=01"], [*"c010"]]))


def test_an_error_in_an_old_workbook_is_named(read):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("ties")
    for at, cell in enumerate(["from", "to", "a", "b", "b"]):
        sheet.write(at // 2, at % 2, cell)
    sheet.row(2).set_cell_error(1, "#REF!")
    with pytest.raises(CritnodeError, match="line 3: an end is the spreadsheet error #REF!"):
        read(written(lambda content, file: content.save(file))(book))
