"""What the commands write is kept, whoever listens, and is read back."""

import json
import os
import subprocess
import sys

import pytest

from support import command

QUICK = "--strategy degree --seed 1"
TOWNS = ["Le\u00a0Havre", "=Caen", "1.10", "1.1", "a,b", "Évreux"]


@pytest.fixture
def roads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pairs = [(0, 1), (0, 2), (0, 3), (2, 4), (2, 5), (4, 5), (1, 2)]
    edges = "".join(f'"{TOWNS[one]}","{TOWNS[other]}"\n' for one, other in pairs)
    places = "".join(f'"{town}",{at},{49 + at % 2}\n' for at, town in enumerate(TOWNS))
    (tmp_path / "roads.csv").write_text("from,to\n" + edges, "utf-8")
    (tmp_path / "towns.csv").write_text("id,lon,lat\n" + places, "utf-8")
    return "roads.csv --nodes towns.csv"


@pytest.mark.parametrize("delete", ["nodes", "edges"])
@pytest.mark.parametrize("file", ["a.csv", "a.graphml", "a.geojson"])
def test_what_is_saved_is_scored_and_started_from(critnode, roads, delete, file):
    given = f"{roads} --delete {delete} --json"
    found = critnode(f"solve {given} --budget 2 --seed 1 --save {file}")
    scored = critnode(f"score {given} --remove @{file}")
    assert (scored["removed"], scored["pairs"]) == (found["removed"], found["objective"])
    again = critnode(f"solve {given} --budget 2 --start @{file} --save {file} --max-evaluations 1")
    assert again["objective"] == found["objective"]


@pytest.mark.parametrize("delete", ["nodes", "edges", "links"])
@pytest.mark.parametrize("hub", ["two\r\nlines", "\x1b[0m", "C:\\roads"])
def test_a_label_with_a_control_character_is_read_back(critnode, tmp_path, delete, hub):
    links = [{"source": hub, "target": leaf, "id": hub + leaf} for leaf in "pq"]
    nodes = [{"id": label} for label in (hub, "p", "q")]
    (tmp_path / "star.json").write_text(json.dumps({"nodes": nodes, "links": links}))
    given = f"star.json --delete {delete} --json"
    found = critnode(f"solve {given} --budget 1 --seed 1 --max-evaluations 20 --save a.csv")
    assert critnode(f"score {given} --remove @a.csv")["removed"] == found["removed"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve roads.csv --budget 1 --save a.geojson", "no coordinates"),
        ("solve roads.csv --nodes towns.csv --budget 1 --save towns.csv", "it is an input"),
        ("pareto roads.csv --protect @keep.csv --save keep.csv", "it is an input"),
        ("score roads.csv --remove @front.json", "it holds a front"),
        ("score roads.csv --remove @other.graphml", "a file that --save wrote"),
    ],
)
def test_a_file_that_cannot_serve_is_refused(critnode, roads, tmp_path, line, cause):
    (tmp_path / "keep.csv").write_text("1.1\n")
    (tmp_path / "front.json").write_text('{"points": [], "knee": {}}')
    (tmp_path / "other.graphml").write_text('<graphml><graph><node id="1.1"/></graph></graphml>')
    assert cause in critnode(line, code=2)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")  # noqa: PTH110
def test_a_failed_write_loses_neither_the_answer_nor_the_other_files(roads, tmp_path):
    (tmp_path / "full.csv").symlink_to("/dev/full")
    done = command(*f"solve {roads} --budget 1 {QUICK} --save full.csv --save b.csv --json".split())
    assert (done.returncode, json.loads(done.stdout)["removed"]) == (2, ["1.10"])
    assert "full.csv" in done.stderr
    assert "1.10" in (tmp_path / "b.csv").read_text("utf-8")


def test_nobody_listens_and_a_notebook_names_the_backend(roads, tmp_path):
    with (tmp_path / "roads.csv").open("a") as file:
        file.write("1.1,1.1\n")  # a loop, whose note comes before the search
    reader, writer = os.pipe()
    os.close(reader)
    line = f"-m critnode dismantle {roads} {QUICK} --save a.csv --plot a.png".split()
    notebook = os.environ | {"MPLBACKEND": "absent"}
    done = subprocess.run([sys.executable, *line], stdout=writer, stderr=writer, env=notebook)
    os.close(writer)
    assert done.returncode == 0
    assert {"a.csv", "a.png"} <= {file.name for file in tmp_path.iterdir()}


def test_a_fresh_process_gives_the_schema_with_every_kind():
    assert {"strategy", "move"} <= json.loads(command("schema").stdout)["$defs"].keys()
