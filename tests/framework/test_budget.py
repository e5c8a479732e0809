"""The stopping rules, alone, nested and across threads."""

import itertools
import math
import signal

import numpy as np
import pytest

from critnode import CritnodeError, Operator, PluginError, Score, Stop, Strategy, slot, solve
from critnode.framework.running import clock
from support import Ones


def ones(count):
    return np.arange(Ones.size) < count


def scripted(search, **parameters):
    """A strategy that is one function of the run."""
    return type("Scripted", (Strategy,), {"search": lambda _, run, start: search(run)})(
        **parameters
    )


def descend(run):
    """Twelve ones, eleven, and so on to none; then none for ever."""
    for count in itertools.count(Ones.size, -1):
        run.evaluate(ones(count))


def wander(run):
    while True:
        run.evaluate(run.rng.random(run.problem.size) < 0.5)


class Counting(Ones):
    def __init__(self):
        self.seen = []

    def evaluate(self, solution):
        self.seen.append(solution.tobytes())
        return super().evaluate(solution)


class Twice(Strategy):
    improve: Operator = slot("improve", None)

    def search(self, run, start):
        for _ in range(2):
            self.improve(run, ones(Ones.size))


@pytest.mark.parametrize(
    ("limits", "rule", "evaluations", "objective"),
    [
        ({"max_evaluations": 1}, "max_evaluations", 1, 12),
        ({"max_evaluations": 5}, "max_evaluations", 5, 8),
        ({"target": 9}, "target", 4, 9),
        ({"target": 0}, "target", 13, 0),
        ({"stagnation": 7}, "stagnation", 20, 0),
        ({"max_evaluations": 5, "target": 3, "stagnation": 9}, "max_evaluations", 5, 8),
    ],
)
def test_the_first_rule_that_is_met_ends_the_search(limits, rule, evaluations, objective):
    result = solve(Ones(), scripted(descend), **limits)
    assert (result.stopped_by, result.evaluations) == (rule, evaluations)
    assert [point.objective for point in result.trace] == list(range(12, objective - 1, -1))


@pytest.mark.parametrize(("limits", "seconds"), [({"time_limit": 3}, 3), ({"target": -1}, 10)])
def test_the_time_limit_fires_and_is_ten_seconds_by_default(monkeypatch, limits, seconds):
    problem = Counting()
    monkeypatch.setattr(clock, "now", lambda: len(problem.seen))
    result = solve(problem, scripted(wander), **limits)
    assert (result.stopped_by, result.evaluations) == ("time_limit", seconds)


def test_the_clock_stands_still_while_compiling(monkeypatch):
    time = [clock.perf_counter()]
    monkeypatch.setattr(clock, "perf_counter", lambda: time[0])
    monkeypatch.setattr(clock, "_lost", (0.0, 0.0))
    started = clock.now()
    for step in clock.pause, clock.pause, clock.resume, clock.resume:
        step()
        time[0] += 1
    assert clock.now() - started == pytest.approx(1)


def test_an_infeasible_solution_meets_no_target_and_loses_to_a_feasible_one():
    class AtLeastTen(Ones):
        def evaluate(self, solution):
            return Score(solution.sum(), max(10 - solution.sum(), 0))

    result = solve(AtLeastTen(), scripted(descend), target=5, max_evaluations=20)
    assert (result.objective, result.feasible, result.stopped_by) == (10, True, "max_evaluations")


def test_only_a_floor_or_a_proof_makes_a_result_optimal():
    def proving(run):
        run.prove(6)
        descend(run)

    floored = type("Floored", (Ones,), {"floor": 4})()
    assert solve(floored, scripted(descend)).bound == 4
    assert solve(Ones(), scripted(proving)).optimal
    assert solve(Ones(), scripted(proving), max_evaluations=5).gap == 0.25
    assert not solve(Ones(), scripted(descend), max_evaluations=50).optimal


def test_a_handler_in_a_search_cannot_swallow_the_end_of_the_budget():
    def careless(run):
        try:
            wander(run)
        except Exception:
            pytest.fail("the search went on")

    assert solve(Ones(), scripted(careless), max_evaluations=3).evaluations == 3


def test_compiled_work_is_counted_up_to_the_limit():
    def batches(run):
        run.offer(ones(3))
        while not run.done:
            wanted.append(run.allowance(40))
            run.spend(40)

    wanted = []
    assert solve(Ones(), scripted(batches), max_evaluations=100).evaluations == 100
    assert wanted == [40, 40, 20]


def test_the_best_is_a_copy_that_the_search_cannot_spoil():
    def spoiling(run):
        run.evaluate(solution := ones(2))
        solution[:] = True

    result = solve(Ones(), scripted(spoiling))
    assert (result.objective, result.stopped_by) == (2, "finished")


def test_a_start_is_never_lost():
    assert solve(Ones(), scripted(descend), start=ones(1), max_evaluations=3).objective == 1


def test_ctrl_c_gives_the_best_so_far():
    def interrupted(run):
        run.evaluate(ones(5))
        signal.raise_signal(signal.SIGINT)
        descend(run)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    result = solve(Ones(), scripted(interrupted))
    signal.signal(signal.SIGINT, previous)
    assert (result.objective, result.stopped_by) == (5, "interrupt")


@pytest.mark.parametrize(("outer", "spent"), [(100, 8), (6, 6), (3, 3)])
def test_a_nested_search_has_its_own_limit_within_the_outer_one(outer, spent):
    inner = scripted(descend, stop={"max_evaluations": 4})
    result = solve(Ones(), Twice(improve=inner), max_evaluations=outer)
    assert (result.evaluations, result.objective) == (spent, 13 - min(spent, 4))


def test_a_nested_search_with_no_limit_hands_back_when_it_stalls():
    result = solve(Ones(), Twice(improve=scripted(descend)), max_evaluations=10**6)
    assert (result.evaluations, result.stopped_by) == (2 * 1013, "finished")


def test_a_run_on_another_problem_spends_the_budget_but_keeps_its_solutions():
    def detour(run):
        run.evaluate(ones(7))
        descend(run.child(Stop(), Ones()))

    result = solve(Ones(), scripted(detour), max_evaluations=30)
    assert (result.objective, result.evaluations) == (7, 30)


def test_parallel_jobs_share_the_budget_and_threads_change_nothing():
    found = []
    for workers in 1, 3:
        problem, search = Counting(), scripted(lambda run: run.parallel([wander] * 3))
        result = solve(problem, search, max_evaluations=90, seed=1, workers=workers)
        assert result.evaluations == 90
        found.append((sorted(problem.seen), result.solution.tolist()))
    assert found[0] == found[1]
    assert len(set(problem.seen)) > 60  # each job has a seed of its own


def test_a_job_that_reaches_the_target_ends_the_others():
    def stuck(run):
        while True:
            run.evaluate(ones(12))

    search = scripted(lambda run: run.parallel([stuck, descend]))
    assert solve(Ones(), search, target=2, time_limit=600, workers=2).stopped_by == "target"


def test_a_job_that_raises_ends_the_others():
    search = scripted(lambda run: run.parallel([wander, lambda run: {}["boom"]]))
    with pytest.raises(PluginError, match="KeyError: 'boom'"):
        solve(Ones(), search, time_limit=600, workers=2)


def test_progress_is_reported_as_a_share_of_the_budget(monkeypatch):
    problem, reports = Counting(), []
    monkeypatch.setattr(clock, "now", lambda: len(problem.seen))
    solve(problem, scripted(descend), max_evaluations=4, on_progress=reports.append)
    assert [report.fraction for report in reports] == [0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize(
    "limit",
    [
        {"time_limit": 0}, {"time_limit": math.inf}, {"time_limit": "5"}, {"max_evaluations": 2.5},
        {"max_evaluations": True}, {"stagnation": 0}, {"target": math.nan}, {"seed": -1},
        {"workers": 0},
    ],
    ids=str,
)  # fmt: skip
def test_a_limit_that_makes_no_sense_is_refused_by_name(limit):
    with pytest.raises(CritnodeError, match=f"{next(iter(limit))} should be"):
        solve(Ones(), "ga", **limit)
