"""The key, the header and the names of a table of nodes, and the line that says what was taken."""

import networkx as nx
import pytest
from typer.testing import CliRunner

import critnode
from critnode import CritnodeError
from critnode.cli.app import app
from critnode.graphs.coordinates import coordinates_of
from graph_files import gtfs

PIPES = "from_manhole,to_manhole\n1,2\n2,3\n3,4\n"
ROWS = "1,4,40\n2,3,30\n3,2,20\n4,1,10\n"
LOADS = {1: 10, 2: 20, 3: 30, 4: 40}


def by_label(graph, values):
    return dict(zip(graph.labels, values, strict=True))


@pytest.fixture
def joined(read, saved):
    return lambda edges, nodes, **more: read(edges, nodes=saved(nodes, "nodes.csv"), **more)


@pytest.mark.parametrize(
    "header", ["OBJECTID,MANHOLE", "id,manhole_no", "FID,ref", "#,ref", ",ref", "id,bus"]
)
def test_a_counter_of_rows_is_not_the_key(header, joined):
    graph = joined(PIPES, f"{header},load\n{ROWS}")
    assert by_label(graph, graph.attributes["load"]) == LOADS


def test_a_counter_is_not_the_key_of_costs_either(read, saved):
    graph = read(PIPES)
    problem = critnode.CNP(graph, 9, costs=saved(f"OBJECTID,ref,cost\n{ROWS}", "costs.csv"))
    assert by_label(graph, problem.cost) == LOADS


def test_ids_that_count_the_rows_are_the_key_beside_a_rank(joined):
    graph = joined(PIPES, f"id,rank,load\n{ROWS}")
    assert graph.attributes["load"].tolist() == [40, 30, 20, 10] and graph.labels == [1, 2, 3, 4]


@pytest.mark.parametrize("header", ["id,ref,load\n", "one,other,load\n", ""])
def test_two_keys_that_match_alike_are_a_question(header, joined):
    with pytest.raises(CritnodeError, match=r"--node-key 1 if .* --node-key 2 if"):
        joined(PIPES, header + ROWS)
    graph = joined(PIPES, header + ROWS, node_key=2)
    assert by_label(graph, graph.attributes["load" if header else "column3"]) == LOADS


def test_a_column_that_holds_a_label_by_chance_is_no_key(joined):
    with pytest.raises(CritnodeError, match=r"holds 1 of the graph's 4 nodes.*--node-key 2"):
        joined(PIPES, "ref,floors\nM1,2\nM2,7\nM3,8\nM4,9\n")


def test_a_key_with_a_repeated_row_does_not_yield_to_a_counter(joined):
    with pytest.raises(CritnodeError, match=r"declared twice.*--node-key"):
        joined(PIPES, f"OBJECTID,MANHOLE,load\n{ROWS}5,4,40\n")


def test_a_key_needs_a_table(read):
    with pytest.raises(CritnodeError, match="needs a table of nodes"):
        read(PIPES, node_key="id")


@pytest.mark.parametrize("gap", ["\\N", "", "NA", "-", "#N/A"])
def test_rows_without_a_key_are_skipped(gap, joined):
    graph = joined("AAA,BBB\n", f"code,x\nAAA,1\n{gap},7\nBBB,2\n{gap},8\n")
    assert by_label(graph, graph.attributes["x"]) == {"AAA": 1, "BBB": 2}
    assert "skipped 2 rows" in graph.notes[0]


@pytest.mark.parametrize(
    "above",
    [
        "Details,Values,\nname,lon,people\n",
        "Town,Facts,Facts\nname,lon,people\n",
        "name,lon,people\n,degrees,persons\n",
        "name,lon,people\ntext,degrees,persons\n",
        "Our towns\nname,lon,people\n",
    ],
)
def test_a_header_may_have_two_rows(above, joined):
    graph = joined("North,Mid\n", f"{above}North,10.7,71\nMid,10.3,29\nSouth,11.4,53\n")
    assert by_label(graph, graph.attributes["people"]) == {"North": 71, "Mid": 29, "South": 53}
    assert "skipped line" in graph.notes[0]


@pytest.mark.parametrize("units", ["-,,-", "no.,no.,kW"])
def test_units_between_the_header_and_numbered_rows_are_no_header(units, joined):
    graph = joined(PIPES, f"OBJECTID,MANHOLE,load\n{units}\n{ROWS}")
    assert by_label(graph, graph.attributes["load"]) == LOADS


@pytest.mark.parametrize(
    ("header", "types"), [("key:ID,name:string,:LABEL", "abc"), ("id,name,label", "aaa")]
)
def test_a_type_is_no_name(header, types, joined):
    rows = "1,North,{}\n2,Mid,{}\n3,South,{}\n".format(*types)
    assert joined("1 2\n2 3\n", f"{header}\n{rows}").names == ["North", "Mid", "South"]


@pytest.mark.parametrize(
    ("header", "are_degrees"),
    [
        ("latitude_deg,longitude_deg", True),
        ("Latitude (°N),Longitude (°E)", True),
        ("decimalLatitude,decimalLongitude", True),
        ("LAT_WGS84,LON_WGS84", True),
        ("lat:float,lon:float", True),
        ("y_m,x_m", False),
        ("POINT_Y,POINT_X", False),
    ],
)
def test_coordinates_may_have_a_unit_in_their_heading(header, are_degrees, joined):
    found = coordinates_of(joined("A,B\n", f"id,{header}\nA,50.1,10.1\nB,50.3,10.2\n"))
    assert (found.points.tolist(), found.are_degrees) == ([[10.1, 50.1], [10.2, 50.3]], are_degrees)


@pytest.mark.parametrize(
    "command",
    [
        "info",
        "info --json",
        "score --remove 2",
        "solve --budget 1 --strategy degree --workers 1",
        "dismantle --strategy degree --workers 1",
    ],
)
def test_the_first_line_says_what_was_taken(command, saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved("Pipes\nowner,from_manhole,to_manhole\nus,1,2\nus,2,3\nus,3,4\n", "pipes.csv")
    saved(f"OBJECTID,MANHOLE,load\n{ROWS}", "holes.csv")
    done = CliRunner().invoke(app, [*command.split(), "pipes.csv", "--nodes", "holes.csv"])
    assert done.exit_code == 0
    assert done.stderr.splitlines()[0] == (
        "critnode: read 4 nodes and 3 edges from pipes.csv; the ends are 'from_manhole' and "
        "'to_manhole' (not read: 'owner'); the key of holes.csv is 'MANHOLE'"
    )


def test_a_feed_says_what_was_taken_too(saved):
    feed = saved(gtfs(nx.path_graph(3)), "feed.zip")
    first = CliRunner().invoke(app, ["info", str(feed)]).stderr.splitlines()[0]
    assert "3 nodes and 2 edges" in first and "'stop_id' of stop_times.txt" in first


def test_effects_say_that_they_are_by_value(saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(PIPES, "pipes.csv")
    saved(f"OBJECTID,MANHOLE,load\n{ROWS}", "holes.csv")
    line = "score pipes.csv --nodes holes.csv --remove 2"
    assert "pairs by value back" in CliRunner().invoke(app, f"{line} --values load").stdout
    assert "by value" not in CliRunner().invoke(app, line).stdout


def test_a_study_says_what_it_took_from_its_graph_and_its_costs(saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(PIPES, "pipes.csv")
    saved(f"OBJECTID,ref,cost\n{ROWS}", "costs.csv")
    problem = "{name: cnp, budget: 30, costs: costs.csv}"
    saved(
        f"instances: [{{graph: pipes.csv, problem: {problem}}}]\nstrategies: {{a: degree}}",
        "s.yaml",
    )
    first, second = CliRunner().invoke(app, ["run", "s.yaml", "--dry-run"]).stderr.splitlines()[:2]
    assert "4 nodes and 3 edges" in first and "the ends are 'from_manhole'" in first
    assert second.endswith("costs.csv; they are in 'cost', and the key is 'ref'")
