"""Links by name in every command, and answers that lead with what was lost."""

import csv
import json
import shlex
from pathlib import Path

import pytest

# Pipe 1 shares its id with a junction, and the town hangs on the twin mains 1 and 2.
TOWN = """
[JUNCTIONS]
1 0 0
2 0 10
3 0 30
4 0 60
[RESERVOIRS]
R 0
[PIPES]
1 1 2 100 1 1
2 1 2 120 1 1
=3 2 3 50 1 1
4 3 4 70 1 1
[PUMPS]
U R 1 HEAD c
[OPTIONS]
Units LPS
[COORDINATES]
R 0 0
1 1 0
2 2 0
3 3 1
4 4 1
[END]
"""
SUPPLY = "town.inp --objective supply --delete links"
QUICK = "--max-evaluations 100 --seed 1 --workers 1"


@pytest.fixture(autouse=True)
def town(critnode):
    Path("town.inp").write_text(TOWN)
    Path("twins.csv").write_text("from,to\na-1,b\na-1,b\nb,c\nc,d\n")
    Path("places.csv").write_text("id,lon,lat\na-1,0,0\nb,1,0\nc,2,1\nd,3,1\n")


def test_the_answer_leads_with_the_loss(critnode):
    lines = critnode(f"score {SUPPLY} --remove 1,=3").splitlines()
    assert lines[0].startswith("supply: 90 of 100 ")
    assert lines[0].endswith(" lost (90.0%)")
    assert lines[1] == "2 nodes are cut off: 3, 4"
    assert ["1", "=3", "2", "3", "pipe", "90"] in map(str.split, lines)
    assert critnode(f"score {SUPPLY} --remove kind=pump --json")["lost"] == 100


@pytest.mark.parametrize("file", ["a.csv", "a.graphml", "a.geojson", "a.json"])
@pytest.mark.parametrize(
    ("given", "protect", "removed"),
    [
        (SUPPLY, "kind=pump,=3,4", ["1", "2"]),
        (
            "twins.csv --nodes places.csv --delete links",
            "b--c,d--c",
            [["a-1", "b", 0], ["a-1", "b", 1]],
        ),
    ],
)
def test_parallel_links_are_saved_and_read_back(critnode, given, protect, removed, file):
    search = f"solve {given} --budget 2 --protect {protect} --json"
    found = critnode(f"{search} {QUICK}" + f" --save {file}" * (file != "a.json"))
    Path("a.json").write_text(json.dumps(found))
    assert sorted(critnode(f"score {given} --remove @{file} --json")["removed"]) == removed
    again = critnode(f"{search} {QUICK} --start @{file} --max-evaluations 1")
    assert sorted(again["removed"]) == removed
    assert "holds links" in critnode(f"score town.inp --remove @{file}", code=2)


def test_saved_nodes_do_not_pass_for_links(critnode):
    critnode("solve town.inp --budget 1 --strategy degree --save nodes.csv")
    assert "holds nodes" in critnode(f"score {SUPPLY} --remove @nodes.csv", code=2)


def test_the_table_lists_who_is_cut_off(critnode):
    critnode(f"solve {SUPPLY} --budget 1 --protect U,1,2,4 {QUICK} --save a.csv")
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    found = [(row["link"], row["node"], row["lost"]) for row in rows[:4]]
    assert found == [("'=3", "", ""), ("", "4", "60.0"), ("", "3", "30.0"), ("1", "", "")]


def test_a_front_and_an_order_show_their_losses(critnode):
    given = f"{SUPPLY} --protect kind=pump {QUICK}"
    rows = map(str.split, critnode(f"pareto {given} --max-budget 1").splitlines())
    assert ["1", "90", "90.0%", "10", "knee", "+=3"] in rows
    assert "90.0%" in critnode(f"dismantle {given} --save order.csv")
    assert critnode(f"score {SUPPLY} --order order.csv --json")["curve"][0] == 10


def test_the_page_has_sources_losses_and_bows(critnode):
    critnode(f"solve {SUPPLY} --budget 2 --protect U,=3,4 {QUICK} --plot a.html")
    text = Path("a.html").read_text("utf-8").split('type="application/json">')[1]
    data = json.loads(text.partition("</script>")[0])
    names, after = data["names"], data["steps"][1]
    assert [names[spot] for spot in data["sources"]] == ["R"]
    assert {names[spot]: lost for spot, lost in after["losses"]} == {"2": 10, "3": 30, "4": 60}
    assert data["items"]["links"] == [2, 2]
    assert data["items"]["bows"][0] == -data["items"]["bows"][1] != 0


def test_the_notes_say_what_else_to_ask(critnode, monkeypatch):
    notes = []
    for module in "purpose", "problem_options":
        monkeypatch.setattr(f"critnode.cli.{module}.note", notes.append)
    critnode("solve town.inp --budget 1 --objective pairs --max-evaluations 50 --json")
    (note,) = notes
    command = shlex.split(note.rpartition(": ")[2])
    assert critnode(shlex.join(command[1:]))["removed"] == ["U"]
    assert "which are 2 links" in critnode("score town.inp --delete edges --remove 1,2")
    assert "5 links are 4 edges" in notes[1]


def test_sources_add_up_and_their_file_is_not_overwritten(critnode):
    Path("wells.csv").write_text("d\n")
    given = "twins.csv --objective supply --sources a-1 --sources @wells.csv"
    assert critnode(f"score {given} --remove b --json")["cut_off"] == ["b"]
    assert "it is an input" in critnode(f"solve {given} --budget 1 --save wells.csv", code=2)


def test_yaml_names_links_and_kinds(critnode):
    Path("p.yaml").write_text(
        "{name: cnp, budget: 100, objective: supply, delete: links, costs: length, "
        "protect: [{kind: pump}, 3--2]}"
    )
    assert critnode(f"solve town.inp --problem p.yaml {QUICK} --json")["removed"] == ["4"]


@pytest.mark.parametrize(("flag", "is_noted"), [("", True), ("--directed", False)])
def test_strong_pairs_says_when_no_link_has_a_direction(critnode, flag, is_noted):
    said = critnode(f"score twins.csv --objective strong-pairs --remove nobody {flag}", code=2)
    assert ("no link is one-way" in said) == is_noted
