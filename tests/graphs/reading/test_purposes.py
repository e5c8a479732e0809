"""What the files of water, grids and roads say of their links, sources, demand and trips."""

import json
import shutil

import numpy as np
import pytest
from typer.testing import CliRunner

from critnode import CritnodeError, read_graph
from critnode.cli.app import app
from critnode.graphs import dataset_names, dataset_path
from support import needs_data

WATER = """[JUNCTIONS]
A 10 4 day
B 10 -2
C 10 9
[RESERVOIRS]
R 99
[TANKS]
T 50 1 1 8 12 0
[PIPES]
P1 A B 100 12 110 0 Open
P2 B A 100 12 110 0 CV
P3 B C 100 12 110 0 Closed
P4 A C 100 12 110 0 Closed
P5 A T 100 12 110 0 Open
[PUMPS]
U R A POWER 3
[VALVES]
V C T 150 PRV 35
[DEMANDS]
C 1 day
C 2
[STATUS]
U Closed
P5 Closed
[PATTERNS]
day 1 2
day 6
1 0.5
[CONTROLS]
LINK U OPEN AT TIME 1
LINK P3 CLOSED AT TIME 2
[RULES]
RULE 1
IF TANK T LEVEL BELOW 2
AND PIPE P5 STATUS IS OPEN
THEN PUMP U STATUS IS OPEN
AND PIPE P4 STATUS IS OPEN
[OPTIONS]
Units lps
Demand Model DDA
Demand Multiplier 2
[END]
"""
GRID = """function mpc = grid
mpc.bus = [1 3 0; 2 1 -5; 3 2 7; 4 4 9];
mpc.gen = [1 0 0 0 0 1 100 1 40; 1 0 0 0 0 1 100 1 2; 2 0 0 0 0 1 100 0 9; 3 0 0 0 0 1 100 1 0];
mpc.branch = [
1 2 0.1 0.2 0 90 0 0 0 0 1;
1 3 0.1 0.2 0 90 0 0 0 0 0;
2 1 0.1 0.2 0 90 0 0 0 0 1;
2 3 0.1 0.2 0 0 0 0 0.98 0 1;
3 4 0.1 0.2 0 90 0 0 0 0 1;
];
"""
ROADS = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 4
<FIRST THRU NODE> 3
<NUMBER OF LINKS> 4
~\tInit node\tTerm node\tCapacity (veh/h)\tLength\tSpeed limit\tlanes\t;
\t1\t3\t900\t1\t50\t1\t;
\t3\t4\t900\t5\t50\t2\t;
\t4\t3\t900\t6\t\t3\t;
\t4\t2\t900\t1\t50\t1\t;
"""
TRIPS = "<TOTAL OD FLOW> 12.5\nOrigin 1\n1 : 2; 2 :\t7.5;\nOrigin 2\n1 : 3.0; 2 : 0;\n"


def trips_of(graph):
    ends = ([graph.labels[node] for node in side] for side in graph.purpose.trips[:2])
    return list(zip(*ends, graph.purpose.trips.counts.tolist(), strict=True))


def test_water_gives_its_links_sources_and_demand(read):
    graph = read(WATER + "\0" * 9)
    assert graph.links.ids == ["P1", "P2", "P3", "P4", "P5", "U", "V"]
    assert graph.links.kinds == ["pipe"] * 5 + ["pump", "valve"] and not graph.links.one_way.any()
    assert graph.kinds == ["junction"] * 3 + ["reservoir", "tank"]
    assert (graph.purpose.unit, graph.purpose.sources.tolist()) == ("LPS", [3, 4])
    assert graph.purpose.demand.tolist() == graph.attributes["demand"].tolist() == [4, 0, 3, 0, 0]
    assert graph.attributes["mean_demand"].tolist() == [24, 0, 8, 0, 0]
    assert graph.edge_attributes["length"][0] == 200
    assert "negative at 'B'" in graph.notes[1] and "4.6 times" in graph.notes[2]


def test_only_the_links_that_nothing_opens_are_left_out_as_closed(read):
    assert "--leave-out closed drops the 2" in read(WATER).notes[0]
    assert read(WATER, leave_out="closed").links.ids == ["P1", "P2", "P4", "U", "V"]


def test_directed_water_has_one_way_pumps_and_check_valves(read):
    links = read(WATER, directed=True).links
    assert np.array(links.ids)[links.one_way].tolist() == ["P2", "U", "V"]


def test_a_demand_or_a_level_that_is_no_number_is_refused(read):
    with pytest.raises(CritnodeError, match="line 8: the level of the tank 'ID' should be"):
        read(WATER.replace("[TANKS]", "[TANKS]\nID Elevation"))
    with pytest.raises(CritnodeError, match="line 2: a demand should be a number"):
        read(WATER.replace("4 day", "day"))


def test_a_grid_gives_its_circuits_generators_and_demand(read):
    graph = read(GRID)
    assert (graph.links.ids, graph.links.kinds) == ([1, 3, 4], ["line", "line", "transformer"])
    assert (graph.kinds, graph.purpose.unit) == (["generator", "bus", "bus", "bus"], "MW")
    assert (graph.purpose.sources.tolist(), graph.purpose.demand.tolist()) == ([0], [0, 0, 7, 9])
    assert graph.attributes["generation"].tolist() == [42, 0, 0, 0]
    np.testing.assert_equal(graph.edge_attributes["rating"], [180, np.nan])
    assert read(GRID, min_weight="rating=100").links.ids == [4]


def test_each_matrix_that_code_changes_gets_a_note(read):
    graph = read(GRID + "mpc.branch(:, 3) = 1;\nmpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;\n")
    assert "branch on line 11" in graph.notes[0] and "bus on line 12" in graph.notes[1]
    assert graph.purpose.unit == ""


def test_roads_are_one_way_links_under_the_names_of_the_header(read):
    graph = read(ROADS)
    assert graph.links.one_way.all() and graph.links.ids == [1, 2, 3, 4]
    assert graph.links.kinds == ["connector", "road", "road", "connector"]
    assert graph.purpose.zones.tolist() == [True, True, False, False]
    np.testing.assert_equal(graph.links.attributes["speed"], [50, 50, np.nan, 50])
    assert graph.links.attributes["lanes"].tolist() == [1, 2, 3, 1]
    assert [graph.edge_attributes[name][2] for name in ("length", "capacity")] == [6, 900]
    assert read(ROADS, leave_out="zone").labels == [3, 4]


@pytest.mark.parametrize("header", ["", "Node \tX \tY \t;\n"])
def test_trips_and_zones_follow_the_order_of_the_file_of_nodes(header, read, saved):
    saved(TRIPS, "Town_trips_2016.tntp")
    rows = "".join(f"{node} \t{node}.5 \t \t9 \t \t;\n" for node in (4, 2, 3, 1))
    nodes = saved(header + rows, "Town_nodes_2016.tntp")
    for options in ({}, {"nodes": nodes}):
        graph = read(ROADS, "Town_network_2016.tntp", **options)
        assert [graph.attributes[axis][0] for axis in "XY"] == [4.5, 9]
        assert graph.kinds == ["junction", "zone"] * 2
        assert graph.purpose.zones.tolist() == [False, True] * 2
        assert trips_of(graph) == [(1, 2, 7.5), (2, 1, 3)]
    assert trips_of(graph.without(np.array([True, False, False, False]))) == trips_of(graph)
    assert trips_of(graph.without(np.array([False, True, False, False]))) == []


@pytest.mark.parametrize(
    ("trips", "note"),
    [
        (TRIPS.replace("7.5", "-7"), "line 3: expected `DESTINATION : TRIPS;`"),
        (TRIPS.replace("Origin 2", "Origin 8"), "node 8, which the network lacks"),
        ("", "has no line such as `Origin 1`"),
    ],
)
def test_broken_trips_are_left_out_with_the_cause(trips, note, read, saved):
    saved(trips, "Town_trips.tntp")
    graph = read(ROADS, "Town_net.tntp")
    assert graph.purpose.trips is None and any(note in each for each in graph.notes)


def test_trips_that_fall_short_of_their_total_get_a_note(read, saved):
    saved(TRIPS.partition("Origin 2")[0], "Town_trips.tntp")
    assert any("may be cut short" in note for note in read(ROADS, "Town_net.tntp").notes)


def test_info_shows_links_direction_and_kinds(saved):
    arguments = ["info", str(saved(WATER)), "--directed", "--leave-out", "closed"]
    facts = json.loads(CliRunner().invoke(app, [*arguments, "--json"]).stdout)
    assert (facts["links"], facts["one_way"], facts["purpose"]["demand"]) == (5, 3, 7)
    assert "pipe: 3, pump: 1, valve: 1" in CliRunner().invoke(app, arguments).stdout


@needs_data
@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("Net3", (97, 119, 0)),
        ("case118_ieee", (118, 186, 0)),
        ("Anaheim_net", (416, 914, 914)),
        ("Anaheim", (416, 634, 0)),
        ("Wiki-Vote", (7115, 103_689, 103_689)),
    ],
)
def test_published_links(name, sizes):
    graph = read_graph(name)
    assert (graph.node_count, len(graph.links), graph.links.one_way.sum()) == sizes


@needs_data
def test_a_data_set_finds_its_trips_in_the_cache_too(tmp_path, monkeypatch):
    assert "Anaheim_trips" not in dataset_names()
    (tmp_path / "datasets").mkdir()
    shutil.copy(dataset_path("Anaheim_trips"), tmp_path / "datasets")
    shutil.copy(dataset_path("Anaheim_net"), tmp_path)
    monkeypatch.setattr("platformdirs.user_cache_dir", lambda _: tmp_path)
    monkeypatch.setenv("CRITNODE_DATA", str(tmp_path))
    assert read_graph("Anaheim_net").purpose.trips.counts.sum() == pytest.approx(104_694.4)
