"""An output folder is enough to run its study again."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest
from typer.testing import CliRunner

import critnode
from critnode import CritnodeError, run_experiment
from critnode.cli.app import app
from critnode.experiments import rerunning
from critnode.experiments.agreement import compare
from critnode.experiments.records import Record
from critnode.experiments.runner import opened
from critnode.experiments.store import reading
from critnode.experiments.study import load_study, planning
from critnode.experiments.study_copy import damage, read_manifest

FILES = {
    "paper/mine.py": """
        import pathlib, critnode, yaml
        from answers import nodes_in

        @critnode.register("construct")
        def listed(problem, rng, file: str):
            more = pathlib.Path(__file__).with_name("more.txt")
            return problem.solution_from(nodes_in(file) + nodes_in(more))
    """,
    "paper/answers.py": "def nodes_in(file): return [int(n) for n in open(file).read().split()]",
    "paper/more.txt": "1",
    "paper/answer.txt": "3",
    "paper/private.txt": "no part of the study",
    "paper/cases.csv": "graph,budget,costs\n../graphs/ring.txt,2,costs.txt",
    "paper/costs.txt": "1\n1\n1\n1\n1\n",
    "graphs/ring.txt": "1 2\n2 3\n3 4\n4 5\n5 1",
    "far/path.txt": "1 2\n2 3\n3 4\n4 5\n5 6",
    "paper/study.yaml": """
        plugins: mine.py
        instances:
          - {table: cases.csv, problem: cnp}
          - {graph: 'HOME/far/*.txt', problem: {name: cnp, budget: 2}}
        strategies:
          listed: {name: listed, file: answer.txt}
          ga: {name: ga, population: 4}
          timed: {name: constructive, construct: degree, stop: {time_limit: 100}}
        stop: {max_evaluations: 10}
        seeds: 2
    """,
}


@pytest.fixture
def study(write, tmp_path):
    home = tmp_path / "home"
    return [write(t.replace("HOME", home.as_posix()), f"home/{n}") for n, t in FILES.items()][-1]


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def keys(study):
    return {(s.instance.label, s.strategy): s.jobs[0].key for s in study.series}


def copied(source, out):
    """Start a study and do none of its runs. Returns their keys."""
    study = load_study(source, out)
    with opened(out, study.setup, 1, None):
        return keys(study)


def restored(out):
    """The keys of the runs that a rerun would do."""
    manifest = read_manifest(out)
    assert damage(out, manifest) == []
    with rerunning._restored(out / "study-copy", manifest) as inputs:
        return keys(load_study(inputs))


def invoke(*line):
    return CliRunner().invoke(app, ["rerun", *map(str, line)])


def test_a_moved_folder_runs_again_without_the_originals_and_tells_what_differs(study, tmp_path):
    runs = run_experiment(study, study.parent / "out", workers=1)
    assert (runs[0].details["removed"], len(runs)) == ([1, 3], 12)
    folder = Path(shutil.move(study.parent / "out", tmp_path / "sent"))
    shutil.rmtree(tmp_path / "home")
    before = contents(folder)
    assert b"PyYAML==" in before[folder / "study-copy/requirements.txt"]
    assert not any(file.name == "private.txt" for file in before)

    ran = invoke(folder, "--workers", 1)
    assert (ran.exit_code, "Changed" in ran.stdout, contents(folder)) == (0, False, before)
    assert "8 runs compared exactly: 4 of 4" in ran.stdout
    assert "4 runs under a time limit, compared by their means" in ran.stdout

    with closing(sqlite3.connect(folder / "results.sqlite")) as store, store:
        store.execute("UPDATE runs SET versions = json_set(versions, '$.numpy', '0.1')")
        store.execute("UPDATE runs SET objective = 9, graph_checksum = '' WHERE rowid = 1")
    ran = invoke(folder, "--out", tmp_path / "sent-rerun")
    assert ran.exit_code == 1
    for said in "numpy was 0.1", "graph differs in '../graphs/ring", "objective was 9, and is 1":
        assert said in ran.stdout
    assert (tmp_path / "sent-rerun/agreement.csv").read_text().count(",false,") == 1

    shutil.copytree(folder, tmp_path / "twin")
    for out in folder, folder / "study-copy/new", tmp_path / "twin":
        assert "choose a new folder" in str(invoke(folder, "--out", out).exception)
    (folder / "study-copy/files/graphs/ring.txt").write_text("1 2")
    (folder / "study-copy/files/far/path.txt").unlink()
    with pytest.raises(CritnodeError, match=r"path\.txt is missing.*\n.*ring\.txt has changed"):
        rerunning.rerun(folder, tmp_path / "new", tolerance=0)


def test_the_copy_follows_a_study_that_changes_in_its_own_folder(study, write):
    folder, before = study.parent, contents(study.parent)
    study.write_text(
        study.read_text().replace(f"'{folder.parent.as_posix()}/far/*.txt'", "'**/*.el'")
    )
    write("1 2\n2 3\n3 4", "home/paper/line.el")
    first = copied(study, folder)
    assert copied(study, folder) == first == restored(folder)
    write("4", "home/paper/other.txt")
    study.write_text(study.read_text().replace("answer.txt", "other.txt"))
    assert first != copied(study, folder) == restored(folder)
    assert [file.parent for file in folder.rglob("answer.txt")] == [folder]
    assert all(file.read_bytes() == data for file, data in before.items() if file != study)


def test_a_road_network_takes_its_trips_along_and_a_list_its_direction(write, tmp_path):
    rows = "".join(f"{u} {v} 1 1 1 ;\n" for u, v in [(1, 3), (3, 2), (2, 4), (4, 1)])
    head = "<NUMBER OF NODES> 4\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 4\n<END OF METADATA>\n"
    write(head + rows, "home/town_net.tntp")
    write("Origin 1\n2 : 7;\nOrigin 2\n1 : 5;\n", "home/town_trips.tntp")
    write("a b\nb c\nc a\nc d\nd e\n", "home/calls.txt")
    text = """
        instances:
          - {graph: town_net.tntp, problem: {name: cnp, budget: 1, objective: trips}}
          - graph: calls.txt
            read: {directed: true}
            problem: {name: cnp, budget: 0, objective: strong-pairs}
        strategies: {swaps: guided-swaps}
        stop: {max_evaluations: 30}
        seeds: 1
    """
    study = write(text, "home/study.yaml")
    assert [run.objective for run in run_experiment(study, tmp_path / "out", workers=1)] == [5, 3]
    shutil.rmtree(tmp_path / "home")
    ran = invoke(tmp_path / "out", "--workers", 1)
    assert ran.exit_code == 0 and "2 runs compared exactly: 2 of 2" in ran.stdout


def test_a_huge_graph_goes_by_its_checksum(study, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("critnode.experiments.inputs.MOST_BYTES_OF_A_FILE", 10)
    first, out = copied(study, tmp_path / "out"), tmp_path / "out"
    assert "ring.txt is too large to be copied" in caplog.text
    lines = damage(out, read_manifest(out))
    assert any("ring.txt was too large to be copied; put it there" in line for line in lines)
    shutil.copytree(tmp_path / "home", out / "study-copy/files", dirs_exist_ok=True)
    assert restored(out) == first


@pytest.mark.parametrize("has_objects", [False, True])
def test_a_mapping_is_kept_with_the_parts_of_its_session(study, tmp_path, monkeypatch, has_objects):
    monkeypatch.chdir(study.parent)
    graph = nx.cycle_graph(5) if has_objects else Path("../graphs/ring.txt")
    with critnode.framework.registry.isolated():
        critnode.load_plugin("mine.py")
        strategies = {"listed": {"name": "listed", "file": "answer.txt"}}
        if has_objects:
            cell = "import critnode\n@critnode.register('construct')\ndef mine(problem, rng): ..."
            exec(cell, {"__name__": "__main__"})
            strategies["cell"] = "mine"
        instances = [{"graph": graph, "problem": {"name": "cnp", "budget": 2}}]
        first = copied({"instances": instances, "strategies": strategies}, tmp_path / "out")
    monkeypatch.chdir(tmp_path)
    shutil.rmtree(tmp_path / "home")
    assert (tmp_path / "out/study-copy/objects.pickle").exists() == has_objects
    assert restored(tmp_path / "out") == first


def test_a_shipped_study_is_copied_and_its_data_sets_go_by_name(tmp_path):
    assert copied("quickstart", tmp_path) == restored(tmp_path)
    manifest = read_manifest(tmp_path)
    assert list(manifest.files) == ["files/quickstart.yaml"]
    assert critnode.read_graph("karate").checksum in manifest.graphs.values()


def test_a_tuning_keeps_the_files_of_candidates_that_it_never_draws(study, tmp_path):
    text = study.read_text().replace("answer.txt", "[answer.txt, private.txt]")
    study.write_text(text + "tune: {runs: 50}")
    with planning(study) as planner, opened(tmp_path / "out", planner.sources.setup(1), 1, None):
        assert "private.txt" in read_manifest(tmp_path / "out").names


def test_a_manifest_cannot_have_a_file_outside_the_copy_deleted(study, tmp_path):
    copied(study, tmp_path / "out")
    manifest = json.loads((path := tmp_path / "out/study-copy/manifest.json").read_text())
    manifest["files"]["../../home/paper/private.txt"] = {"sha256": ""}
    path.write_text(json.dumps(manifest))
    with pytest.raises(CritnodeError, match=r"manifest\.json is damaged .*outside the folder"):
        copied(study, tmp_path / "out")


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_the_store_of_an_earlier_release_resumes_and_gains_its_copy(write, tmp_path, release):
    (out := tmp_path / "out").mkdir()
    with closing(sqlite3.connect(out / "results.sqlite")) as database:
        database.executescript(Path(__file__).with_name(f"release-{release}.sql").read_text())
    with pytest.raises(CritnodeError, match=r"holds no copy of its study.*`critnode run STUDY"):
        rerunning.rerun(out, tmp_path / "new", tolerance=0)
    with reading(out) as store:
        before, tracebacks = store.records(), store.tracebacks()
    write("1 2\n2 3\n3 4\n4 1\n1 5\n", "ring.txt")
    write("node,cost\n1,1\n2,2\n3,1\n4,2\n5,1\n", "costs.csv")
    study = write("""
        instances: [{graph: ring.txt, problem: {name: cnp, budget: 1, costs: costs.csv}}]
        strategies: {ga: {name: ga, population: 4}}
        stop: {max_evaluations: 12}
    """)
    [run] = run_experiment(study, out, workers=1)
    assert (run.seconds, run.details["removed"], tracebacks) == (before[-1].seconds, [1], {})
    assert list(restored(out)) == [(run.instance, "ga")]


def runs(objectives, rules, **facts):
    run = Record(
        "i", "s", None, 0, "ok", None, 0, True, None, 1, 10, "finished", None, {"stop": rules}
    )
    return [replace(run, **{"seed": n, "objective": x} | facts) for n, x in enumerate(objectives)]


COUNTED, TIMED = {"max_evaluations": 10}, {"time_limit": 1}
WHOLE, PART = [[0, 9], [1, 4], [2, 0]], [[0, 9]]


@pytest.mark.parametrize(
    ("stored", "rerun", "difference"),
    [
        (runs([0.3], COUNTED), runs([0.1 + 0.2], COUNTED), None),
        (runs([1000], COUNTED), runs([1001], COUNTED), "objective was 1000, and is 1001"),
        (runs([1000], {}), runs([1001], {}), "objective was"),
        (runs([1], COUNTED), runs([1], COUNTED, evaluations=9), "evaluations was 10"),
        (runs([1], COUNTED), runs([1], COUNTED, details={"removed": [2]}), "what is removed"),
        (runs([0], COUNTED, front=WHOLE), runs([0], COUNTED, front=PART), "another front"),
        (runs([1, 1], COUNTED), runs([1], COUNTED), "1 of the stored runs are no part"),
        (runs([100], TIMED), runs([104], TIMED), None),
        (runs([100], {}, stopped_by="time_limit"), runs([104], {}), None),
        (runs([100], TIMED), runs([94], TIMED), "the mean was 100, and is 94"),
        (runs([80, 100, 120], TIMED), runs([90, 110, 130], TIMED), None),
        (runs([99, 100, 101], TIMED), runs([109, 110, 111], TIMED), "the mean was 100"),
        (runs([1], TIMED), runs([1], TIMED, feasible=False), "1 runs were feasible, and 0 are"),
        (runs([1], TIMED), runs([None], TIMED, status="failed", error="x"), "failed only now: x"),
        (runs([0], TIMED, front=WHOLE), runs([0], TIMED, front=PART), "the mean was"),
    ],
)
def test_counted_runs_agree_exactly_and_timed_ones_by_their_means(stored, rerun, difference):
    [finding] = compare(stored, rerun, 0.05)
    assert difference in finding.difference if difference else finding.difference is None
