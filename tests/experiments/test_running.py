"""Workers, failures, resuming and Dask, with real processes."""

import csv
import random
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from queue import Empty

import networkx as nx
import psutil
import pytest
from typer.testing import CliRunner

import critnode
from critnode import CritnodeError, run_experiment
from critnode.cli.app import app
from critnode.experiments.runner import _next_of
from critnode.experiments.store import reading, writing
from critnode.framework.running.cores import visible_cores
from support import command, dask_scheduler, pairs_without, started, wait_until

PLUGIN = """
import ctypes, os, random, subprocess, sys, time
import numpy as np
import critnode
from tools.pace import PAUSE

@critnode.register("problem")
class Knapsack(critnode.Problem):
    def __init__(self, values: str, room: int):
        self.values = np.loadtxt(values)
        self.size, self.room = len(self.values), room

    def evaluate(self, solution):
        return critnode.Score(-self.values[solution].sum(), max(solution.sum() - self.room, 0))

    def describe(self, solution):
        threads = os.environ["OMP_NUM_THREADS"]
        return {"items": solution.sum(), "seed": -1, "limits": {"threads": threads}}

@critnode.register("construct")
def careless(problem, rng):
    "Draws from the global generators, and is slow enough to be killed at work."
    time.sleep(PAUSE)
    return problem.solution_from([random.randrange(34), np.random.randint(34)])

def leave_an_orphan(*program):
    "It has a session of its own, and its id is added to the file that $ORPHANS names."
    script = '"$@" >/dev/null 2>&1 & echo $! >> "$ORPHANS"'
    subprocess.run(["sh", "-c", script, "sh", *program], start_new_session=True, check=True)

@critnode.register("construct")
def lingering(problem, rng, program: str):
    "The first run of a study ends well, and the second never."
    leave_an_orphan(program)
    if len(open(os.environ["ORPHANS"]).readlines()) > 1:
        ctypes.PyDLL(None).sleep(600)
    return problem.solution_from([0])

@critnode.register("construct")
def faulty(problem, rng, how: str):
    print("{ not for the runner")
    if how != "raises":
        leave_an_orphan("sleep", "600")
    if how == "raises":
        raise KeyError("boom")
    if how == "exits":
        sys.exit(7)
    if how == "killed":
        os.kill(os.getpid(), 9)
    ctypes.PyDLL(None).sleep(600)  # with the GIL held
"""
STUDY = """
plugins: [mine.py]
instances:
  - graph: graph.txt
    problem: {name: cnp, budget: 6, costs: [null, costs.txt]}
strategies:
  ga: {name: ga, population: 10}
  careless: careless
seeds: 12
stop: {max_evaluations: 40}
"""
RUNS = 48
CRITNODE = (sys.executable, "-m", "critnode")


def write_study(folder):
    nx.write_edgelist(nx.karate_club_graph(), folder / "graph.txt", data=False)
    (folder / "costs.txt").write_text("".join(f"{n} {1 + n % 3}\n" for n in range(34)))
    (folder / "tools").mkdir()
    (folder / "tools/pace.py").write_text("PAUSE = 0.05")
    (folder / "mine.py").write_text(PLUGIN)
    (folder / "study.yaml").write_text(STUDY)
    return folder / "study.yaml"


def answers(records):
    return [(r.instance, r.strategy, r.seed, r.objective, r.details["removed"]) for r in records]


def stored(folder):
    try:
        with closing(sqlite3.connect(f"file:{folder}/results.sqlite?mode=rw", uri=True)) as store:
            return dict(store.execute("SELECT key, seconds FROM runs"))
    except sqlite3.OperationalError:
        return {}


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path)


@pytest.fixture
def orphans(tmp_path, monkeypatch):
    """Gives, for each orphan that a run has left so far, whether it has ended."""
    (file := tmp_path / "orphans").touch()
    monkeypatch.setenv("ORPHANS", str(file))
    known = {}

    def ended():
        for pid in map(int, file.read_text().split()):
            with suppress(psutil.NoSuchProcess):
                known.setdefault(pid, None)
                known[pid] = known[pid] or psutil.Process(pid)
        return [process is None or has_ended(process) for process in known.values()]

    yield ended
    for process in filter(None, known.values()):
        with suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.fixture
def lingering(study, write):
    """A second study, whose two runs start a program of its folder."""
    write("#!/bin/sh\nexec sleep 600\n", "idle.sh").chmod(0o755)
    text = """
        plugins: [mine.py]
        instances: [{graph: karate, problem: {name: cnp, budget: 1}}]
        strategies: {lingering: {name: lingering, program: ./idle.sh}}
        seeds: 2
    """
    return write(text, "lingering.yaml")


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    return run_experiment(write_study(folder), folder / "out", workers=1)


def test_a_stored_run_is_what_solve_gives_for_its_recorded_seed(reference):
    run = reference[4]
    graph = critnode.read_graph("karate")
    assert (run.seed, run.status, len(reference)) == (5, "ok", RUNS)
    assert run.objective == pairs_without(graph.to_networkx(), run.details["removed"])
    assert run.trace[-1][2] == run.objective
    assert {"tournament", "bit-flip"} <= {part["name"] for part in run.operators}
    assert run.configuration["strategy"]["mutation"] == {"name": "bit-flip", "rate": 0.03}
    assert run.versions.keys() >= {"critnode", "python", "numpy"}


def test_each_repeat_has_its_own_seed_and_its_own_course(reference):
    repeats = reference[:12]
    assert [run.seed for run in repeats] == list(range(1, 13))
    assert len({str([point[1:] for point in run.trace]) for run in repeats}) == 12


def test_two_fresh_workers_agree_with_one_from_a_script_with_no_main_guard(study, reference):
    script = "import multiprocessing, critnode\nmultiprocessing.set_start_method('spawn')\n"
    script += "critnode.run_experiment('study.yaml', 'out', workers=2)"
    study.with_name("script.py").write_text(script)
    subprocess.run([sys.executable, "script.py"], cwd=study.parent, check=True, timeout=300)
    with reading(study.parent / "out") as store:
        records = store.records()
    assert answers(records) == answers(reference)
    problem = critnode.CNP(critnode.read_graph(study.with_name("graph.txt")), 6)
    alone = critnode.solve(
        problem, {"name": "ga", "population": 10}, max_evaluations=40, seed=5, workers=1
    )
    assert (records[4].details["removed"], records[4].graph_checksum) == (
        alone.removed,
        problem.graph.checksum,
    )


def test_killed_at_random_moments_and_resumed_equals_uninterrupted(study, reference):
    out, chance, kept = study.parent / "out", random.Random(1), {}
    for how, code in (signal.SIGKILL, -9), (signal.SIGINT, 130), (signal.SIGKILL, -9):
        with started(*CRITNODE, "run", study, "--out", out, "--workers", 1) as runner:
            wait_until(lambda: len(stored(out)) > len(kept))
            time.sleep(chance.uniform(0, 0.15))
            workers = psutil.Process(runner.pid).children()
            runner.send_signal(how)
            assert runner.wait() == code
        wait_until(lambda: all(map(has_ended, workers)))  # noqa: B023
        assert kept.items() <= stored(out).items()
        kept.update(stored(out))
    assert len(kept) < RUNS
    assert answers(run_experiment(study, out, workers=1)) == answers(reference)
    assert kept.items() <= stored(out).items()
    assert len(stored(out)) == RUNS


def test_running_again_does_only_what_is_missing_and_mixes_nothing(study):
    def run(text):
        study.write_text(text)
        totals = set()
        records = run_experiment(
            study, study.parent / "out", workers=1, on_progress=lambda _, n: totals.add(n)
        )
        return totals.pop(), records

    small = STUDY.replace("12", "1")
    assert run(small)[0] == 4
    study.with_name("mine.py").write_text(PLUGIN.replace("random.randrange(34), ", ""))
    done, records = run(small.replace("seeds: 1", "seeds: 2"))
    assert (done, len(records)) == (6, 8)  # all but the first seed of the built-in strategy
    assert {len(r.details["removed"]) for r in records if r.strategy == "careless"} == {1}
    done, records = run(small)
    assert (done, len(records)) == (0, 4)


def test_runs_that_raise_hang_or_die_become_failed_rows_and_the_others_go_on(
    study, orphans, monkeypatch
):
    monkeypatch.setenv("CRITNODE_DEBUG", "1")
    faults = "bad: {name: faulty, how: [raises, exits, killed, hangs]}"
    text = STUDY.replace("ga: {name: ga, population: 10}", faults).replace("12", "1")
    study.write_text(text.replace("[null, costs.txt]", "null") + "timeout: 1.5")
    ran = command("run", study, "--out", study.parent / "out", "--workers", 1, "--no-report")
    with (study.parent / "out/results.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert (ran.returncode, "4 of 5 runs failed" in ran.stderr) == (1, True)
    assert [row["status"] for row in rows] == ["failed"] * 4 + ["ok"]
    causes = "KeyError: 'boom' (mine.py", "code 7", "signal 9", "after 1.5 s, in faulty (mine.py"
    assert [cause in row["error"] for cause, row in zip(causes, rows, strict=False)] == [True] * 4
    assert "careless" in ran.stdout
    assert orphans() == [True] * 3
    tracebacks = (study.parent / "out/tracebacks.txt").read_text()
    assert tracebacks.startswith("bad how=raises on graph.txt")
    for frame in 'raise KeyError("boom")', "Timeout":
        assert frame in tracebacks and frame in ran.stderr


def test_a_run_s_programs_end_with_it_and_sigterm_is_ctrl_c(lingering, orphans, tmp_path):
    with started(*CRITNODE, "run", lingering, "--out", tmp_path / "out", "--workers", 1) as runner:
        wait_until(lambda: len(orphans()) == 2 and stored(tmp_path / "out"))
        assert orphans() == [True, False]
        processes = psutil.Process(runner.pid).children(recursive=True)
        runner.terminate()
        assert runner.wait() == 130
    assert orphans() == [True, True]
    assert all(map(has_ended, processes))
    with (tmp_path / "out/results.csv").open() as table:
        assert [row["status"] for row in csv.DictReader(table)] == ["ok"]


def test_the_wait_for_a_run_returns_often_enough_for_ctrl_c_on_windows():
    class Slow:
        def get(self, timeout):
            waits.append(timeout)
            if len(waits) < 3:
                raise Empty
            return "run"

    waits = []
    assert _next_of(Slow()) == "run"
    assert max(waits) < 1


def test_a_problem_with_no_graph_runs_and_its_facts_reach_the_table(study, write):
    write("5\n1\n9\n3\n7", "values.txt")
    write("""
        plugins: mine.py
        instances: [{problem: {name: knapsack, values: values.txt, room: 2}}]
        strategies: {ga: {name: ga, population: 10}}
        stop: {max_evaluations: 300}
    """)
    run_experiment(study, study.parent / "out", workers=1)
    with (study.parent / "out/results.csv").open() as table:
        [row] = csv.DictReader(table)
    columns = "objective", "items", "seed", "details.seed", "limits.threads"
    assert [row[name] for name in columns] == ["-16.0", "2", "1", "-1", "1"]


def test_a_busy_folder_is_refused(study):
    with writing(study.parent / "out"):
        ran = command("run", study, "--out", study.parent / "out")
    assert (ran.returncode, "is busy" in ran.stderr) == (2, True)


def test_a_dry_run_lists_runs_and_time_and_writes_nothing(study):
    study.write_text(STUDY.replace("max_evaluations: 40", "time_limit: 5"))
    line = "run", study, "--out", study.parent / "out", "--dry-run", "--workers", 1
    ran = CliRunner().invoke(app, list(map(str, line)))
    assert "48 of 48 runs to do\nabout 0:04:00" in ran.stdout
    assert not (study.parent / "out").exists()


# The error is that of a missing package. None in `sys.modules` gives one that 3.15 cannot print.
WITHOUT_CRITNODE = """
import runpy, sys

class Missing:
    def find_spec(name, path, target=None):
        if name == "critnode":
            raise ModuleNotFoundError("No module named 'critnode'", name=name)

sys.meta_path.insert(0, Missing)
runpy.run_module("distributed.cli.dask_worker", run_name="__main__")
"""


def test_dask_agrees_with_no_shared_files_and_outlives_no_runner(
    study, reference, lingering, orphans, tmp_path, caplog, monkeypatch
):
    """A worker is killed on the way, and another lacks critnode throughout."""
    out = tmp_path / "out"
    monkeypatch.setattr("critnode.experiments.cluster._SECONDS_FOR_A_BETTER_WORKER", 0)
    with ExitStack() as stack:
        background = stack.enter_context(ThreadPoolExecutor(1))
        address, dask_worker = stack.enter_context(dask_scheduler(tmp_path))
        loopback = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        line = "-c", WITHOUT_CRITNODE, address, *loopback, "--no-nanny"
        unfit = stack.enter_context(started(sys.executable, *line, "--local-directory", tmp_path))
        with pytest.raises(CritnodeError, match=r"no worker can load critnode \(tcp://127.*Module"):
            run_experiment(study, out, scheduler=address)
        assert caplog.text.count("gets no runs: it cannot load critnode") == 1

        shutil.rmtree(out)
        monkeypatch.setattr("critnode.experiments.cluster._SECONDS_FOR_A_BETTER_WORKER", 999)
        running = background.submit(run_experiment, study, out, scheduler=address)
        wait_until((out / "results.sqlite").exists)
        for name in "mine.py", "graph.txt", "costs.txt":
            study.with_name(name).unlink()
        shutil.rmtree(study.with_name("tools"))
        with dask_worker():
            wait_until(lambda: len(stored(out)) > 2)
        assert len(stored(out)) < RUNS
        second = psutil.Process(stack.enter_context(dask_worker()).pid)
        assert {run.status for run in running.result(timeout=200)} == {"ok"}
        assert second.children() == []

        unfit.kill()
        write_study(tmp_path)
        (tmp_path / "orphans").write_text("\n")  # so that the first run is the one that never ends
        line = "run", lingering, "--out", tmp_path / "killed", "--scheduler", address
        with started(*CRITNODE, *line):
            wait_until((tmp_path / "killed/results.sqlite").exists)
            lingering.with_name("idle.sh").unlink()
            wait_until(orphans)
            [supervisor] = second.children()
            assert orphans() == [False]
        wait_until(lambda: has_ended(supervisor))
        assert orphans() == [True]
    with reading(out) as store:
        assert answers(store.records()) == answers(reference)
    assert len(stored(out)) == RUNS


GATED = """
import os, time, critnode

@critnode.register("construct")
def gated(problem, rng, folder: str):
    "Ends only once two runs have begun, so a worker that held both would hang."
    open(os.path.join(folder, str(os.getpid())), "w").close()
    while len(os.listdir(folder)) < 2:
        time.sleep(0.02)
    return problem.solution_from([0])
"""


@pytest.mark.skipif(visible_cores() < 2, reason="a run of two threads needs two cores")
def test_a_small_dask_worker_gets_no_run_and_a_busy_one_hoards_none(write, tmp_path, monkeypatch):
    monkeypatch.setattr("critnode.experiments.cluster._SECONDS_FOR_A_BETTER_WORKER", 0)
    (gate := tmp_path / "gate").mkdir()
    write(GATED, "gated.py")
    study = write(f"""
        plugins: gated.py
        instances: [{{graph: karate, problem: {{name: cnp, budget: 1}}}}]
        strategies: {{gated: {{name: gated, folder: '{gate}'}}}}
        seeds: 2
        threads: 2
        timeout: 100
    """)
    with dask_scheduler(tmp_path) as (address, dask_worker), dask_worker(1):
        with pytest.raises(CritnodeError, match="wants 2 threads, and no worker has over 1"):
            run_experiment(study, tmp_path / "out", scheduler=address)
        line = "run", study, "--out", tmp_path / "out", "--scheduler", address, "--no-report"
        with dask_worker(2), started(*CRITNODE, *line) as runner:
            wait_until(lambda: any(gate.iterdir()))
            with dask_worker(2):
                assert runner.wait(timeout=90) == 0
