"""GeoJSON lines and points, and the formats that are refused by name."""

import json
import sqlite3

import networkx as nx
import pytest

import critnode
from critnode import CritnodeError, read_graph
from graph_files import archive, edge_set, edges_of

GRID = nx.grid_2d_graph(3, 4)


def place(node):
    return [10 + node[0] / 4, 50 + node[1] / 4]


def name(node):
    return "J{}{}".format(*node)


def feature(kind, coordinates, **properties):
    geometry = coordinates and {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(features, **more):
    return json.dumps({"type": "FeatureCollection", "features": list(features), **more})


def streets(properties=lambda u, v: {}):
    """Every other one is drawn backwards, and each has a bend."""
    for at, (u, v) in enumerate(GRID.edges):
        path = [place(u), [20 + at, 40], place(v)][:: (-1) ** at]
        yield feature("LineString", path, km=at + 0.5, **properties(u, v))


def drawn(graph):
    points = list(zip(graph.attributes["lon"], graph.attributes["lat"], strict=True))
    return {frozenset((points[u], points[v])) for u, v in graph.edges()}


DRAWN = {frozenset(tuple(place(node)) for node in edge) for edge in GRID.edges}
NAMED = edge_set(nx.relabel_nodes(GRID, name).edges)


@pytest.mark.parametrize(
    "keys", ["source target", "start_node_name end_node_name", "u v", "bus0 bus1"]
)
def test_lines_are_joined_by_their_named_ends(keys, read):
    graph = read(
        collection(streets(lambda *ends: dict(zip(keys.split(), map(name, ends), strict=True))))
    )
    assert (edges_of(graph), drawn(graph)) == (NAMED, DRAWN)
    assert sorted(graph.edge_attributes["km"]) == [at + 0.5 for at in range(GRID.size())]


def test_lines_without_names_are_joined_where_they_end(read):
    graph = read(collection(streets()))
    assert (graph.node_count, drawn(graph), graph.notes) == (12, DRAWN, ())
    assert "10.25 50.5" in graph.labels


def test_house_numbers_are_no_ends(read):
    numbers = iter(range(100, 10_000, 49))
    text = collection(streets(lambda u, v: {"from_no": next(numbers), "to_no": next(numbers)}))
    graph = read(text)
    assert (graph.node_count, drawn(graph)) == (12, DRAWN) and "--columns 2,3" in graph.notes[0]
    assert read(text, columns="2,3").node_count == 2 * GRID.size()


@pytest.mark.parametrize(
    "facts",
    [
        lambda u, v: {"from_elev": 10 + sum(u), "to_elev": 10 + sum(v)},
        lambda u, v: {"source": "survey", "dest": "Bergen"},
        lambda u, v: {"from_town": f"T{u[1] // 2}", "to_town": f"T{v[1] // 2}"},
    ],
)
def test_facts_that_meeting_lines_share_are_no_ends(facts, read):
    graph = read(collection(streets(facts)))
    assert (graph.node_count, drawn(graph)) == (12, DRAWN)


def test_a_feature_on_each_line_is_refused_by_name(read):
    with pytest.raises(CritnodeError, match=r"GeoJSON sequence.*ogr2ogr"):
        read("\n".join(map(json.dumps, streets())))


@pytest.mark.parametrize("is_named", [True, False])
def test_points_are_a_table_of_nodes(is_named, read, saved):
    lines = list(streets(lambda u, v: {"from": name(u), "to": name(v)} if is_named else {}))
    points = [feature("Point", place(node), name=name(node), people=sum(node)) for node in GRID]
    apart = read(collection(lines), nodes=saved(collection(points), "points.geojson"))
    for graph in (apart, read(collection(points + lines))):
        assert (edges_of(graph), drawn(graph)) == (NAMED, DRAWN)
        assert graph.attributes["people"].tolist() == list(map(sum, GRID))


@pytest.mark.parametrize("delete", ["nodes", "edges", "links"])
def test_our_own_map_reads_back(delete, read, saved, tmp_path):
    # Two nodes share a place, one has none, and one has no edge.
    nodes = "id,name,lon,lat\n07,Mill,1,50\nb,Quay,2,51\nc,Weir,2,51\nd,Ford,,\ne,Isle,4,52\n"
    edges = "id,from,to\np,07,b\nq,07,b\nr,b,c\ns,c,d\nt,07,c\n"
    graph = read(edges, nodes=saved(nodes, "nodes.csv"))
    result = critnode.solve(critnode.CNP(graph, 1, delete=delete), "random", seed=1, workers=1)
    critnode.save(result, tmp_path / "map.geojson")
    again = read_graph(tmp_path / "map.geojson")
    assert (again.checksum, again.names) == (graph.checksum, graph.names)
    assert again.links.ids == (graph.links.ids if delete == "links" else None)


@pytest.mark.parametrize("axes", ["lon,lat", "x,y"])
def test_our_own_map_cuts_degrees_at_180_and_warns_of_others(axes, read, saved, tmp_path, caplog):
    nodes = saved(f"id,{axes}\na,170,10\nb,-150,30\nc,-140,30\n", "nodes.csv")
    graph, file = read("from,to\na,b\nb,c\n", nodes=nodes), tmp_path / "map.geojson"
    critnode.save(critnode.solve(critnode.CNP(graph, 1), "random", seed=1, workers=1), file)
    line = json.loads(file.read_text())["features"][0]["geometry"]["coordinates"]
    cut = [[[170, 10], [180, 15]], [[-180, 15], [-150, 30]]]
    assert line == ([[170, 10], [-150, 30]] if axes == "x,y" else cut)
    assert ("may not be degrees" in caplog.text) == (axes == "x,y")
    assert read_graph(file).checksum == graph.checksum


def test_the_parts_of_a_line_go_on_across_the_date_line_or_are_links_of_their_own(read):
    across = [[[178, 1], [180, 2]], [[-180, 2], [-178, 3]]]
    apart = [[[-178, 3], [-177, 3]], [[5, 5], [6, 6]]]
    graph = read(collection(feature("MultiLineString", parts) for parts in (across, apart)))
    assert edges_of(graph) == edge_set([("178 1", "-178 3"), ("-178 3", "-177 3"), ("5 5", "6 6")])


def test_what_is_not_joined_or_not_read_gets_a_note(read):
    paths = [[[0, 0], [1, 0], [2, 0]], [[1, 0], [1, 1]], [[2.0001, 0], [3, 0]]]
    others = [feature("Polygon", [[[0, 0], [1, 0], [0, 1], [0, 0]]]), feature("", None)]
    graph = read(collection([*(feature("LineString", path) for path in paths), *others]))
    assert (graph.node_count, graph.edge_count) == (6, 3)
    for part in ("'1 0', lines touch", "2 dead ends", "1 Polygon", "1 feature without a geometry"):
        assert part in " ".join(graph.notes)


def test_projected_coordinates_are_no_degrees(read):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
    assert list(read(collection(streets(), crs=crs)).attributes) == ["x", "y"]


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ([feature("Point", [1, 2])], "has no lines; give points to --nodes"),
        (
            [feature("LineString", [[1, 2], [2, 3]]), feature("LineString", [[1, 2]])],
            "feature 2 has",
        ),
        ([feature("LineString", [[1, "north"], [2, 3]])], "feature 1 has a malformed"),
    ],
)
def test_a_map_that_is_no_network_says_why(features, message, read):
    with pytest.raises(CritnodeError, match=message):
        read(collection(features))


@pytest.mark.parametrize("key", ["name", "bus_id"])
@pytest.mark.parametrize("ends", ["start_node_name end_node_name", "f_bus t_bus", "near far"])
def test_links_in_json_name_their_ends_as_a_table_does(key, ends, read):
    links = [dict(zip(ends.split(), edge, strict=True), length=5) for edge in ("AB", "BC")]
    graph = read(json.dumps({"nodes": [{key: n} for n in "ABCD"], "links": links, "pumps": [1]}))
    assert (graph.labels, edges_of(graph)) == ([*"ABCD"], edge_set("A-B B-C"))
    assert list(graph.edge_attributes) == ["length"] and "'pumps' was not read" in graph.notes[0]


def test_json_with_two_pairs_of_ends_takes_the_option_that_its_note_advises(read):
    links = [{"p": a, "q": b, "r": b, "s": c} for a, b, c in ("ABC", "BCD", "CDA", "DAC")]
    text = json.dumps({"nodes": [{"id": name} for name in "ABCD"], "links": links})
    assert "--columns" in " ".join(read(text).notes)
    assert edges_of(read(text, columns="r,s")) == edge_set("B-C C-D D-A A-C")


def geopackage():
    database = sqlite3.connect(":memory:")
    database.executescript("PRAGMA application_id = 0x47504B47; CREATE TABLE pipes (fid)")
    content = database.serialize()
    database.close()
    return content


SHAPES = (9994).to_bytes(4, "big") + bytes(96)
OTHERS = {
    "GeoPackage.*ogr2ogr": geopackage(),
    "is a shapefile.*ogr2ogr": SHAPES,
    "holds a shapefile": archive({"pipes.shp": SHAPES, "pipes.dbf": b"\x03"}),
    "pandapower.*write_graphml": json.dumps(
        {"_module": "pandapower.auxiliary", "_class": "pandapowerNet"}
    ),
    "PSS/E": "0, 100.00, 33, 0, 0, 60.00 / PSS(R)E-33\n\n\n1,'BUS 1', 138.0\n",
    "PSS/E case": "0, 100.00\nours\n\n1,'BUS 1', 138.0\n0 / END OF BUS DATA\n",
    "SNDlib": "?SNDlib native format; type: network; version: 1.0\nNODES (\n a ( 1 2 )\n)\n",
    "SNDlib network": '<?xml version="1.0"?>\n<network xmlns="http://sndlib.zib.de/network"/>',
}


@pytest.mark.parametrize("named", OTHERS)
def test_other_formats_are_refused_by_name(named, read, saved):
    with pytest.raises(CritnodeError, match=named):
        read(OTHERS[named])
    with pytest.raises(CritnodeError, match=named):
        read("1 2\n", nodes=saved(OTHERS[named], "nodes"))


def test_a_table_that_only_mentions_another_format_is_read(read):
    assert read("# from/to, out of PSS/E and SNDlib\nfrom,to\na,b\n").edge_count == 1
