"""`solve`, `score` and `pareto`, as a user types them."""

import json
import os
import select
import signal
import subprocess
import sys

import networkx as nx
import pytest

from support import pairs_within, pairs_without

KARATE = nx.karate_club_graph()
SHORT = "--max-evaluations 2000 --seed 1 --workers 1"


def test_solve_gives_the_promised_fields(critnode):
    result = critnode(f"solve karate --budget 15% {SHORT} --json")
    assert result["objective"] == pairs_without(KARATE, result["removed"]) == 45
    assert (result["feasible"], result["seed"], result["strategy"]) == (True, 1, "auto")
    assert {"bound", "optimal", "seconds"} <= result.keys()
    assert len(result["removed"]) == 5


def test_solve_shows_the_ranking_and_the_graph_before_and_after(critnode):
    lines = [line.split() for line in critnode(f"solve towns.csv --max-size 2 {SHORT}").split("\n")]
    for line in "1 Bonn, DE 8", "pairs 10 2", "largest 5 2", "fragmentation 0 0.8":
        assert line.split() in lines


@pytest.mark.parametrize(("budget", "pairs"), [(0, 10), (5, 0), (99, 0)])
def test_budgets_at_the_ends_have_their_plain_answer(critnode, budget, pairs):
    result = critnode(f"solve towns.csv --budget {budget} --json")
    assert (result["objective"], result["optimal"]) == (pairs, True)


def test_costs_and_protection_change_the_answer(critnode, tmp_path):
    (tmp_path / "costs.csv").write_text('01,9\n02,1\n"Bonn, DE",9\n[b],9\n05,9\n')
    line = f"solve towns.csv --budget 1 {SHORT} --json"
    assert critnode(line)["removed"] == ["Bonn, DE"]
    assert critnode(f"{line} --costs costs.csv")["removed"] == ["02"]
    assert critnode(f"""{line} --protect '02,"Bonn, DE"'""")["removed"] == ["[b]"]


def test_score_replays_a_result(critnode, tmp_path):
    result = critnode(f"solve karate --budget 4 --hops 2 --epidemic {SHORT} --json")
    (tmp_path / "result.json").write_text(json.dumps(result))
    facts = critnode("score karate --remove @result.json --hops 2 --epidemic --json")
    assert facts.items() <= result.items()
    assert facts["pairs_within_hops"] == result["objective"]
    assert result["objective"] == pairs_within(KARATE, facts["removed"], 2)
    assert {"nodes", "edges", "components", "largest", "pairs"} <= facts.keys()


def test_score_shows_labels_as_the_file_spells_them(critnode):
    shown = critnode("score towns.csv --remove 02,[b] --hops 2 --epidemic")
    lines = [line.split() for line in shown.splitlines()]
    for line in "1 02 3", "2 [b] 3", "pairs within 2 hops 7 0", "epidemic threshold 0.57735 inf":
        assert line.split() in lines


def test_pareto_gives_the_front_and_its_knee(critnode):
    found = critnode(f"pareto towns.csv {SHORT} --json")
    assert [(p["budget"], p["objective"]) for p in found["front"]] == [(0, 10), (1, 2), (2, 0)]
    assert found["knee"] == {"budget": 1, "objective": 2, "removed": ["Bonn, DE"]}
    assert "a budget of 1 takes pairs from 10 to 2" in critnode(f"pareto towns.csv {SHORT}")


def test_pictures_and_files_are_written_beside_the_json(critnode, tmp_path):
    critnode(
        f"solve towns.csv --budget 1 {SHORT} --json --plot a.png --save a.csv --save a.graphml"
    )
    critnode(f"pareto towns.csv {SHORT} --json --plot b.svg --save b.csv")
    written = {file.name for file in tmp_path.iterdir() if file.stat().st_size}
    assert written == {"towns.csv", "a.png", "a.csv", "a.graphml", "b.svg", "b.csv"}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve karate", "exactly one of --budget K and --max-size L"),
        ("solve karate --budget 2 --max-size 3", "exactly one of"),
        ("solve karate --budget -1", "cannot be negative"),
        ("solve karate --budget 2.5", "whole number"),
        ("solve karate --max-size 0", "max_size should be a whole number from 1"),
        ("solve karate --budget 2 --time-limit 0", "time_limit should be above 0"),
        ("solve karate --budget 2 --strategy multistrat", "did you mean 'multistart'"),
        ("solve karate --max-size 3 --hops 2", "--hops goes with --budget"),
        ("solve karate --budget 2 --hops 0", "hops should be"),
        ("solve karate --budget 2 --costs absent.csv", "absent.csv"),
        ("solve karate --budget 2 --protect 99", "unknown node '99'"),
        ("solve karate --max-size 2 --protect 0,1,2", "infeasible"),
        ("solve karate --budget 2 --time-limit 999 --plot a.jpg", "should end in"),
        ("solve karate --budget 2 --time-limit 999 --save no/a.csv", "there is no folder"),
        ("solve towns.csv --budget 2 --save ./towns.csv", "it is an input"),
        ("pareto karate --time-limit 999 --save a.graphml", "should end in .csv"),
        ("pareto karate --max-budget -3", "cannot be negative"),
        ("score towns.csv --remove 2", "unknown node '2'"),
        ("score towns.csv --remove @absent.txt", "absent.txt"),
    ],
)
def test_a_mistake_exits_2_with_its_cause(critnode, line, cause):
    assert cause in critnode(line, code=2)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_so_far():
    screen, terminal = os.openpty()
    line = "-m critnode solve lesmis --budget 9 --time-limit 9999 --workers 1 --json"
    search = subprocess.Popen(
        [sys.executable, *line.split()],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "150"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        drawn = b""
        while b"Ctrl-C" not in drawn:
            assert select.select([screen], [], [], 300)[0]
            drawn += os.read(screen, 4096)
        search.send_signal(signal.SIGINT)
        result = json.loads(search.communicate(timeout=300)[0])
    finally:
        search.kill()
        os.close(screen)
        os.close(terminal)
    assert (result["stopped_by"], search.returncode) == ("interrupt", 0)
    assert result["objective"] == pairs_without(nx.les_miserables_graph(), result["removed"])


def test_a_plain_solve_imports_no_heavy_library():
    program = (
        "import sys, critnode\n"
        "critnode.solve(critnode.CNP(critnode.read_graph('karate'), 3), max_evaluations=50)\n"
        "print(*{'matplotlib', 'pymoo', 'highspy', 'deap.tools'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert done.stdout.split() == []


def test_pareto_shows_display_names_and_where_to_get_the_nodes(critnode, tmp_path):
    (tmp_path / "line.net").write_text(
        '*Vertices 3\n1 "Ayr"\n2 "Bude"\n3 "Cork"\n*Edges\n1 2\n2 3\n'
    )
    assert "+Bude" in critnode(f"pareto line.net {SHORT}")
    table = critnode(f"pareto karate --max-budget 8 {SHORT}")
    assert ", +" in table
    assert "--save" in table


@pytest.mark.parametrize(
    ("line", "notes"),
    [
        ("solve towns.csv --budget 10%", ["10% of 5 nodes rounds down to a budget of 0"]),
        ("solve karate --budget 3 --time-limit 1e-9", ["a higher --time-limit"]),
        ("pareto karate --time-limit 1e-9", ["a higher --time-limit"]),
        ("solve towns.csv --budget 0", []),
        ("solve towns.csv --budget 20%", []),
    ],
)
def test_an_empty_answer_is_explained(critnode, monkeypatch, line, notes):
    said = []
    for module in "solve", "output":
        monkeypatch.setattr(sys.modules[f"critnode.cli.{module}"], "note", said.append)
    critnode(f"{line} {SHORT}")
    assert len(said) == len(notes)
    assert all(note in message for note, message in zip(notes, said, strict=True))


def test_edges_are_priced_by_a_column_and_replayed_from_the_json(critnode, tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,km\na,b,1\nb,c,9\nc,d,2\nd,e,3\n")
    (tmp_path / "people.csv").write_text("town,value\na,1\nb,2\nc,3\nd,4\ne,5.5\n")
    asked = "roads.csv --delete edges --costs km --values people.csv --objective largest"
    result = critnode(f"solve {asked} --budget 3 --protect d,c {SHORT} --json")
    assert (result["removed"], result["objective"], result["cost"]) == ([["d", "e"]], 10, 3)
    (tmp_path / "found.json").write_text(json.dumps(result))
    assert critnode(f"score {asked} --remove @found.json --json")["objective"] == 10
    assert "holds edges" in critnode("score roads.csv --remove @found.json", code=2)
    assert "c - d" in critnode(f"pareto {asked} {SHORT}")


def test_any_registered_problem_is_solved_by_name_or_from_a_file(critnode, tmp_path):
    (tmp_path / "p.yaml").write_text("{name: cc-cnp, max_index: 1}")
    assert critnode(f"solve towns.csv --problem p.yaml {SHORT} --json")["removed"] == ["Bonn, DE"]
    (tmp_path / "e.yaml").write_text(
        "{name: cnp, budget: 1, delete: edges, protect: [['01', '02']]}"
    )
    assert critnode(f"solve towns.csv --problem e.yaml {SHORT} --json")["objective"] == 4
    assert critnode(f"solve towns.csv --problem cnp --budget 1 {SHORT} --json")["objective"] == 2
    assert "needs a GRAPH" in critnode("solve --problem cnp --budget 1", code=2)
    assert "takes no --hops" in critnode("solve towns.csv --problem p.yaml --hops 2", code=2)
