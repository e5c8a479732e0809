"""Tuning, on a strategy whose best parameters are known."""

import csv
import signal
import sqlite3
import sys
from contextlib import closing, suppress

import numpy as np
import pytest

import critnode
from critnode import CritnodeError, tune
from critnode.experiments import read_strategy
from critnode.experiments.study import planning
from critnode.experiments.tuning.plan import read_plan
from critnode.experiments.tuning.racing import Block, Candidate, race
from critnode.experiments.tuning.testing import gain, verdict
from support import dask_scheduler, started, wait_until

PLUGIN = """
import time, numpy as np, critnode

@critnode.register("problem")
class Echo(critnode.Problem):
    def __init__(self, scale: float):
        self.size, self.scale, self.encoding = 1, scale, critnode.RandomKeys()

    def evaluate(self, solution):
        return critnode.Score(self.scale * (1 + solution[0]))

@critnode.register("construct")
def aim(problem, rng, x: float = 0.9, idle: int = 1):
    time.sleep(0.004)
    return np.array([abs(x - 0.3) + 0.05 * rng.random()])

@critnode.register("construct")
def miss(problem, rng):
    return np.array([0.7 + 0.05 * rng.random()])
"""
STUDY = """\
plugins: mine.py
instances: [{problem: {name: echo, scale: [1, 10, 1e3, 1e4, 1e6, 1e7]}}]
strategies:
  mine:
    name: constructive
    construct: [{name: aim, x: {between: [0, 1]}, idle: {between: [1, 99], log: true}}, miss]
tune: {runs: 240}
"""


@pytest.fixture(scope="module")
def tuned(tmp_path_factory):
    folder, counts = tmp_path_factory.mktemp("tuned"), []
    (folder / "mine.py").write_text(PLUGIN)
    (folder / "study.yaml").write_text(STUDY)
    found = tune(
        folder / "study.yaml", folder, workers=1, on_progress=lambda n, _: counts.append(n)
    )
    return found, folder, counts


def test_the_best_value_is_found_within_the_budget_and_written_for_solve(tuned):
    found, folder, counts = tuned
    chosen = found.best["construct"]
    assert chosen["x"] == pytest.approx(0.3, abs=0.04)
    assert type(chosen["idle"]) is int
    assert counts == sorted(counts)
    assert 180 < len(found.runs) == counts[-1] <= 240
    critnode.load_plugin(folder / "mine.py")
    assert read_strategy(folder / "best.yaml") == found.best


def test_the_winner_meets_the_defaults_on_instances_that_no_race_saw(tuned):
    found, folder, _ = tuned
    tested = {run.instance for run in found.runs if run.strategy in ("tuned", "defaults")}
    raced = {run.instance for run in found.runs if run.strategy.startswith("#")}
    assert (len(tested), len(raced), tested & raced) == (2, 4, set())
    assert 0 < found.interval[0] < found.gain < found.interval[1]
    assert found.importance["construct[aim].x"] > found.importance["construct[aim].idle"]
    assert "the winner is better than the defaults" in (folder / "report.html").read_text()
    with (folder / "results.csv").open() as table:
        assert "strategy.construct.x" in next(csv.reader(table))


def stored(folder):
    with suppress(sqlite3.OperationalError):
        path = f"file:{folder}/results.sqlite?mode=rw"
        with closing(sqlite3.connect(path, uri=True)) as store:
            return dict(store.execute("SELECT key, seconds FROM runs"))
    return {}


def test_killed_on_two_workers_and_resumed_on_dask_it_finds_the_same(tuned, tmp_path):
    found, folder, _ = tuned
    study, out = folder / "study.yaml", tmp_path / "out"
    with started(sys.executable, "-m", "critnode", "tune", study, "--out", out) as process:
        wait_until(lambda: len(stored(out)) > 150)
        process.send_signal(signal.SIGKILL)
    kept = stored(out)
    with dask_scheduler(tmp_path) as (address, dask_worker), dask_worker():
        again = tune(study, out, scheduler=address)
    assert (again.best, again.interval) == (found.best, found.interval)
    assert kept.items() <= stored(out).items()


def test_a_part_from_a_cell_is_tuned_on_fresh_seeds_and_no_gain_is_admitted(tmp_path):
    def idle(problem, rng, level: int = 1):
        return problem.solution_from([0])

    study = {
        "instances": [{"graph": "karate", "problem": {"name": "cnp", "budget": 1}}],
        "strategies": {
            "mine": {"name": "constructive", "construct": {"name": idle, "level": [1, 2]}}
        },
        "tune": {"runs": 30},
    }
    found = tune(study, tmp_path, workers=1)
    assert found.verdict.startswith("On fresh seeds, the winner is no better than the defaults")
    seeds = [{r.seed for r in found.runs if r.strategy.startswith(first)} for first in "#t"]
    assert seeds[0].isdisjoint(seeds[1])


def test_a_race_drops_the_poor_early_and_no_large_instance_outvotes_the_small():
    rng = np.random.default_rng(1)
    field = [Candidate(str(at), "", None) for at in range(10)]

    def run(candidates, block):
        for one in candidates:
            small = int(one.label) + rng.normal(0, 0.5)
            one.results[block] = -1e9 * (one.label == "9") + small if block.seed == 2 else small

    assert race(field, lambda turn: Block(turn, turn), run, 80, 1)[0] is field[0]
    assert max(len(one.results) for one in field[5:]) <= 3


def test_the_interval_of_the_gain_covers_the_truth_in_nineteen_cases_of_twenty():
    rng, covered = np.random.default_rng(1), 0
    for _ in range(300):
        test = gain({str(scale): scale * rng.normal(10, 1, (6, 2)) for scale in (1, 1000)})
        covered += "no better" in verdict("defaults", test, "")
    assert 275 <= covered <= 295


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("[0, 1]", "[1, 0]", "line 6: .*x.between: should be two numbers, the lower first"),
        ("[1, 99]", "[1.5, 99]", "should be whole numbers"),
        ("[1, 99]", "[0, 99]", "has to lie above 0"),
        ("log:", "logs:", "did you mean 'log'"),
        ("miss]", "mis]", "did you mean 'miss'"),
        ("{runs: 240}", "{run: 240}", "line 7: tune.run: .*did you mean 'runs'"),
        ("240", "9", "should be at least 14"),
        ("240", "240, held_out: [echo]", "unknown instance 'echo'"),
        ("tune: {runs: 240}", "", "needs the key 'tune'"),
        ("    construct: [", "    # [", "has nothing to tune"),
        ("constructive", "ga\n    population: {between: [0, 9]}", "population: should be greater"),
    ],
)
def test_a_mistake_is_named_before_any_run(write, tmp_path, right, wrong, message):
    write(PLUGIN, "mine.py")
    with pytest.raises(CritnodeError, match=message):
        tune(write(STUDY.replace(right, wrong)), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_run_points_to_tune_and_the_defaults_leave_out_what_is_tuned(write, tmp_path):
    write(PLUGIN, "mine.py")
    with pytest.raises(CritnodeError, match="critnode tune"):
        critnode.run_experiment(write(STUDY), tmp_path)
    with planning("tune-ga") as planner:
        plan = read_plan(planner)
    assert plan.defaults["ga"].value["mutation"] == {"name": "bit-flip"}
    graphs = [
        {plan.instances[at][0].case.graph for at in side} for side in (plan.training, plan.held_out)
    ]
    assert graphs[0].isdisjoint(graphs[1])
