"""The log, and the credit that operators get."""

import numpy as np
import pytest

import critnode
from critnode import CNP, Score, solve

KARATE = CNP("karate", 5)


class Zeros(critnode.Problem):
    size = 300

    def __init__(self):
        self.calls = 0

    def evaluate(self, solution):
        self.calls += 1
        return Score(int(solution.sum()))


def idle(solution, problem, rng):
    return solution


def clear_one(solution, problem, rng):
    solution[rng.choice(np.flatnonzero(solution))] = False
    return solution


def set_one(solution, problem, rng):
    solution[rng.choice(np.flatnonzero(~solution))] = True
    return solution


def statistics(result):
    return {part.name: part for part in result.operators}


def test_a_row_says_which_part_wrote_it_and_when_at_any_depth():
    def noting(solution, problem, rng, *, run):
        run.record(deleted=int(solution.sum()))
        run.record(seconds="mine")
        return solution

    inner = {"name": "multistart", "improve": noting, "starts": 2}
    strategy = {"name": "memetic", "improve": inner}
    result = solve(KARATE, strategy, max_evaluations=100, seed=1, workers=2)
    rows = [row for row in result.log if "deleted" in row]
    assert {row["part"] for row in rows} == {"noting"}
    assert 0 < rows[0]["seconds"] < rows[-1]["seconds"] <= result.seconds
    assert 0 < rows[0]["evaluations"] < rows[-1]["evaluations"] <= 100
    assert any(row["seconds"] == "mine" for row in result.log)
    assert any(row["part"] == "memetic" for row in result.log)


def test_a_long_log_is_thinned_evenly_and_keeps_its_ends_and_its_rare_rows():
    class Chatty(critnode.Strategy):
        def search(self, run, start):
            run.evaluate(np.zeros(run.problem.size, bool))
            for step in range(45_002):
                run.record(step=step)
                if step == 12_345:
                    run.record(rare=True)
            for step in range(30_000):
                run.record(**{f"key{step}": 1})

    log = solve(Zeros(), Chatty(), max_evaluations=5).log
    assert [row["step"] for row in log if "step" in row] == [*range(0, 45_002, 8), 45_001]
    assert sum("rare" in row for row in log) == 1
    assert len(log) < 16_000


@pytest.mark.parametrize("name", ["ga", "pymoo-ga", "brkga", "memetic"])
def test_a_population_logs_its_best_mean_and_diversity(name):
    result = solve(Zeros(), {"name": name, "population": 20}, max_evaluations=6000, seed=1)
    rows = [row for row in result.log if row["part"] == name]
    assert [row["generation"] for row in rows] == list(range(len(rows)))
    assert all(result.objective <= row["best"] <= row["mean"] <= row["worst"] for row in rows)
    assert rows[-1]["mean"] < rows[0]["mean"]
    assert 0 <= rows[-1]["diversity"] < rows[0]["diversity"] < 1


@pytest.mark.parametrize(
    "strategy",
    [
        {"name": "ga", "population": 20, "mutation": idle},
        {"name": "ga", "population": 20, "encoding": "random-key", "mutation": idle},
        {"name": "ga", "population": 20, "improve": idle},
        {"name": "memetic", "mutation": idle, "effort": 20},
    ],
)
def test_an_operator_that_does_nothing_never_succeeds_though_it_has_a_hand_in_gains(strategy):
    parts = statistics(solve(Zeros(), strategy, max_evaluations=600, seed=1, workers=1))
    assert parts["idle"].calls > 0
    assert parts["idle"].successes == 0
    assert max(part.successes or 0 for part in parts.values()) > 0


def test_successes_count_exactly_the_outputs_that_beat_their_input_at_no_cost():
    problem = Zeros()
    strategy = {"name": "lns", "destroy": [clear_one, set_one, idle], "reaction": 0}
    parts = statistics(solve(problem, strategy, max_evaluations=200, seed=1))
    assert parts["clear-one"].calls - 1 <= parts["clear-one"].successes <= parts["clear-one"].calls
    assert parts["set-one"].successes == parts["idle"].successes == 0
    assert parts["sample"].successes is parts["metropolis"].successes is None
    assert problem.calls == 201  # the answer is scored once more


def test_forgetting_old_solutions_spares_a_population(monkeypatch):
    def successes():
        result = solve(KARATE, {"name": "ga", "population": 10}, max_evaluations=1500, seed=1)
        return {name: part.successes for name, part in statistics(result).items()}

    remembered = successes()
    monkeypatch.setattr("critnode.framework.running.operator_success._HANDLED", 200)
    monkeypatch.setattr("critnode.framework.running.operator_success._TRIALS", 20)
    assert successes() == remembered


def test_a_local_search_is_judged_against_its_own_start():
    strategy = {"name": "multistart", "construct": "random", "improve": "flip-descent", "starts": 3}
    parts = statistics(solve(KARATE, strategy, max_evaluations=10**5, seed=1))
    assert parts["flip-descent"].successes == parts["flip-descent"].calls == 3


def test_a_row_names_the_strategy_that_auto_chose():
    result = solve(KARATE, {"name": "auto", "using": "tabu"}, max_evaluations=200, seed=1)
    assert {row["part"] for row in result.log} == {"tabu"}


def test_a_construction_gets_no_credit_for_what_annealing_finds_later():
    result = solve(
        CNP("lesmis", 20), {"name": "anneal", "construct": "random"}, max_evaluations=300, seed=1
    )
    assert statistics(result)["random"].improvements == 1 < len(result.trace)
