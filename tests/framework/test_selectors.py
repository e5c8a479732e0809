"""Selectors among the operators of a list, and the memory that an operator may keep."""

import numpy as np
import pytest

import critnode
from critnode import CNP, PluginError, check_operator, solve
from critnode.experiments.sweeps import variants
from critnode.operators.selectors import bandit, roulette
from support import Ones


class Long(Ones):
    size = 2000


def drop(solution, problem, rng, count: int = 1):
    solution[np.flatnonzero(solution)[:count]] = False
    return solution


def fitter(fitter, other, problem, rng):
    return fitter


USEFUL_AND_IDLE = [drop, {"name": drop, "count": 0}]
LISTS = {
    "destroy": {"name": "lns", "destroy": USEFUL_AND_IDLE, "reaction": 0.1},
    "mutation": {"name": "ga", "population": 4, "crossover": fitter, "mutation": USEFUL_AND_IDLE},
    "improve": {"name": "memetic", "crossover_rate": 0, "effort": 1, "improve": USEFUL_AND_IDLE},
}


@pytest.mark.parametrize("slot", LISTS)
@pytest.mark.parametrize(
    ("selector", "least", "most"),
    [("uniform", 0.4, 0.6), ("roulette", 0.65, 0.9), ("bandit", 0.8, 1)],
)
def test_a_selector_finds_the_useful_operator_and_logs_its_weights(slot, selector, least, most):
    strategy = LISTS[slot] | {"selector": selector}
    result = solve(Long(), strategy, max_evaluations=500, seed=1, workers=1)
    calls = {part.settings: part.calls for part in result.operators if part.name == "drop"}
    assert least < calls[""] / (calls[""] + calls["count=0"]) < most
    weights = [[row[f"weight_{slot}_drop{end}"] for end in ("", "(count=0)")] for row in result.log]
    assert weights[0] == [0.5, 0.5] and np.sum(weights, axis=1) == pytest.approx(1, abs=1e-3)
    assert least < np.mean(weights, axis=0)[0] < most


def test_the_rules_follow_their_formulas():
    assert roulette([3, 1], [9, 9], least_share=0.2) == pytest.approx([0.7, 0.3])
    assert bandit([1, 0.5, 0.1], [50, 50, 0]) == [0, 0, 1]
    # 1 + sqrt(2 ln 100 / 96) is 1.31, and 0.5 + sqrt(2 ln 100 / 4) is 2.02.
    assert bandit([0.2, 0.1], [96, 4], exploration=1) == [0, 1]
    assert bandit([0.2, 0.1], [96, 4], exploration=0.3) == [1, 0]


def test_a_selector_of_ones_own_is_a_function():
    @critnode.register("selector")
    def only(rewards, draws, place: int = 0):
        return np.arange(len(rewards)) == place

    check_operator("selector", "only", Ones())
    strategy = LISTS["mutation"] | {"selector": {"name": "only", "place": 1}}
    result = solve(Long(), strategy, max_evaluations=50, seed=1)
    assert [part.settings for part in result.operators if part.name == "drop"] == ["count=0"]


@pytest.mark.parametrize("weights", [None, [1], [0] * 6, [-1, *[1] * 5], [np.nan] * 6, "abcdef"])
def test_weights_that_are_none_name_the_selector(weights):
    def odd(rewards, draws):
        return weights

    with pytest.raises(PluginError, match=r"selector 'odd' returned .* expected 6 finite weights"):
        check_operator("selector", odd, Ones())


def test_every_slot_of_the_ga_takes_a_list():
    lists = {
        "construct": ["random", "degree"],
        "crossover": ["backbone", "path-relinking"],
        "mutation": ["bit-flip", "scatter"],
        "repair": ["greedy", "by-effect"],
        "improve": [{"name": "anneal", "stop": {"max_evaluations": 2}}, "two-exchange"],
        "selection": ["best", "tournament"],
        "replacement": ["worst", "quality-and-distance"],
    }
    result = solve(
        CNP("karate", 5), {"name": "ga", "population": 8, **lists}, max_evaluations=600, seed=1
    )
    named = {spec if isinstance(spec, str) else spec["name"] for v in lists.values() for spec in v}
    assert named <= {part.name for part in result.operators}
    assert len(variants("strategy", result.configuration)) == 1


def test_in_an_experiment_a_list_in_the_ga_is_a_sweep_unless_a_selector_is_named():
    ga = {"name": "ga", "mutation": ["bit-flip", "scatter"]}
    assert [v.value["mutation"] for v in variants("strategy", ga)] == ga["mutation"]
    swept = variants("strategy", ga | {"selector": ["uniform", "bandit"]})
    assert [v.value["mutation"] for v in swept] == [ga["mutation"]] * 2


def test_the_annealers_moves_follow_a_selector():
    def first_only(rewards, draws):
        return [1, 0]

    strategy = {"name": "anneal", "moves": ["shift", "delete"]}
    fixed, chosen = (
        solve(CNP("lesmis", 12), strategy | more, max_evaluations=500, seed=1).log
        for more in ({}, {"selector": first_only})
    )
    assert "weight_moves_shift" not in fixed[-1] and chosen[-1]["weight_moves_shift"] == 1
    assert [row["acceptance_shift"] for row in fixed] != [row["acceptance_shift"] for row in chosen]


@pytest.mark.parametrize("name", ["ga", "lns", "memetic", "anneal"])
def test_a_default_selector_is_no_part_of_a_runs_identity(name):
    assert "selector" not in str(solve(CNP("karate", 5), name, max_evaluations=1).configuration)


def counts(solution, problem, rng, *, run, tag: int = 0):
    run.memory["calls"] = run.memory.get("calls", 0) + 1
    run.record(tag=tag, calls=run.memory["calls"])
    solution[run.memory["calls"] % problem.size] = False
    return solution


def test_a_memory_is_an_operators_own_and_lasts_for_one_search():
    inner = {"name": "tabu", "mutation": counts, "stop": {"max_evaluations": 3}}
    strategy = {"name": "lns", "destroy": {"name": counts, "tag": 1}, "improve": inner}
    built = critnode.framework.build("strategy", strategy)
    for _ in range(2):
        log = solve(Long(), built, max_evaluations=40, seed=1).log
        for tag in 0, 1:
            calls = [row["calls"] for row in log if row.get("tag") == tag]
            assert len(calls) > 5 and calls == list(range(1, len(calls) + 1))


def test_a_memory_repeats_on_threads():
    strategy = {"name": "memetic", "effort": 1, "improve": counts}
    first, second = (solve(Long(), strategy, max_evaluations=200, seed=1, workers=3) for _ in "12")
    assert np.array_equal(first.solution, second.solution)
    assert max(row.get("calls", 0) for row in first.log) > 10


def test_another_problem_has_another_memory():
    def sized(solution, problem, rng, *, run):
        assert run.memory.setdefault("problem", problem) is problem
        return solution

    strategy = {"name": "multistart", "improve": {"name": "band", "using": sized}, "starts": 3}
    result = solve(CNP("lesmis", 5), strategy, max_evaluations=200, seed=1)
    assert [part.calls for part in result.operators if part.name == "sized"] == [3]


def test_the_check_accepts_the_runs_memory_and_no_other():
    check_operator("mutation", counts, Ones())
    calls = []

    def hoards(solution, problem, rng):
        calls.append(1)
        return np.arange(problem.size) == len(calls) % 11

    def lends(solution, problem, rng, *, run):
        table = run.memory.setdefault("table", solution)
        table[0] ^= True
        return table

    with pytest.raises(PluginError, match=r"no memory but `run\.memory`"):
        check_operator("mutation", hoards, Ones())
    with pytest.raises(PluginError, match="changed an array that it had returned"):
        check_operator("mutation", lends, Ones())


def test_on_progress_sees_the_best_solution_and_still_unpacks_into_four():
    seen, problem = [], CNP("karate", 5)
    solve(problem, "lns", time_limit=0.25, seed=1, on_progress=seen.append)
    *_, objective = last = seen[-1]
    assert len(last) == 4 and seen[0].best is None
    assert problem.evaluate(last.best.solution).objective == last.objective == objective
