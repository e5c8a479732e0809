"""A crash is called a crash, and a run that overran its time limit is marked."""

import pytest
from made_runs import by_title, read_csv, run, runs

from critnode.experiments.records import Runs
from critnode.experiments.reporting.duels import duels
from critnode.experiments.reporting.headline import headline
from critnode.experiments.reporting.ranking import rank
from critnode.experiments.reporting.summary import Comparison, means_table, summary_table


def judged(records, baseline=None):
    comparison = Comparison(records, baseline)
    ranking = rank(comparison)
    seeds, wins = duels(comparison, ranking.order)
    return ranking, seeds, wins, " ".join(headline(comparison, ranking, seeds))


@pytest.mark.parametrize("baseline", [None, "rival"])
@pytest.mark.parametrize(("instances", "seeds"), [(1, 8), (9, 1), (9, 8)])
@pytest.mark.parametrize("others", [["ours"], ["ours", "twin"]])
def test_a_strategy_that_always_crashed_is_not_beaten(others, instances, seeds, baseline):
    each = {"rival": [None] * seeds} | dict.fromkeys(others, [5] * seeds)
    records = runs({(f"i{i}", name): each[name] for i in range(instances) for name in each})
    ranking, duelled, wins, said = judged(records, baseline)
    assert f"rival crashed in {instances * seeds} of {instances * seeds} runs" in said
    assert "significantly" not in said
    assert "the ranks differ" not in ranking.verdict
    assert ranking.ranks.rows[-1] == ["rival", None, None, instances]
    assert {row[-1] for row in ranking.pairs.rows if "rival" in row} <= {"crashed"}
    assert {row[3] for row in duelled.rows if "rival" in row} == {"opponent crashed"}
    assert {row["wins"] for row in by_title(wins)} == {0}


def test_crashes_in_some_seeds_neither_decide_a_test_nor_pay():
    """`flaky` is ahead wherever it has a result."""
    flaky = {(f"i{i}", "flaky"): [1, 1, 1, 1, None if i < 2 else 1] for i in range(9)}
    ranking, duelled, wins, said = judged(runs(flaky | {(i, "sure"): [2] * 5 for i, _ in flaky}))
    assert ranking.ranks.rows == [["flaky", 11 / 9, 7, 2], ["sure", 16 / 9, 2, 0]]
    assert ranking.pairs.rows == [["flaky", "sure", 7, 0, 0, 2 / 2**7, 2 / 2**7, "yes"]]
    assert (ranking.tested_ranks, ranking.tested_instances) == ({"flaky": 1, "sure": 2}, 7)
    assert [row[3] for row in duelled.rows] == ["crashed"] * 2 + ["better"] * 7
    assert wins.rows == [["flaky", "sure", 7, 0, 0, 2]]
    assert "on which neither of a pair crashed, flaky is significantly better than sure" in said
    assert "flaky crashed in 2 of 45 runs" in said


def test_a_lead_that_comes_of_a_crash_is_owned_up_to():
    *_, said = judged(runs({("i", "a"): [1, None], ("i", "b"): [5, 5], ("i", "c"): [6, 6]}))
    assert said.startswith("b has the best mean of those that did not crash.")


def test_an_infeasible_run_is_a_poor_result_and_no_crash():
    *_, said = judged(runs({("i", "a"): ["infeasible"] * 5, ("i", "b"): [5] * 5}))
    assert said == "b has the best mean. Over the seeds, b is significantly better than a."


@pytest.mark.parametrize(
    ("limit", "own", "seconds", "overran"),
    [
        (0.2, None, 4, True),
        (0.2, None, 0.45, False),  # what finishing may take
        (100, None, 110, False),
        (100, None, 111, True),
        (100, {"time_limit": 1}, 2, True),
        (None, {"time_limit": 1, "share": "30%"}, 2, True),
        (1, {"time_limit": 100}, 2, True),
        (None, "a parameter of the user's", 1e6, False),
        (1, None, None, False),
    ],
)
def test_an_overrun_goes_by_the_tighter_limit(limit, own, seconds, overran):
    configuration = {"stop": {"time_limit": limit}, "strategy": {"stop": own}}
    assert run("i", "s", 1, seconds=seconds, configuration=configuration).overran is overran


def test_each_form_of_a_table_marks_the_cell_and_csv_keeps_its_number():
    records = runs(
        {("i", "slow"): [1], ("i", "ok"): [2], ("i", "=x"): [None]}, stop={"time_limit": 1}
    )
    records[0] = run("i", "slow", 1, stop={"time_limit": 0.2}, seconds=4.0)
    means = means_table(Comparison(records))
    assert read_csv(means.as_csv()) == [
        {
            "instance": "i",
            "slow": "1.0",
            "ok": "2.0",
            "'=x": "",
            "marks": "slow overran; =x crashed",
        }
    ]
    assert "| i | **1**† | 2 | crashed‡ |" in means.as_markdown()
    assert (
        r"\textbf{1}\textsuperscript{\dag} & 2 & crashed\textsuperscript{\ddag}" in means.as_latex()
    )
    assert r"overran its time limit by more than 10\%" in means.as_latex()
    assert [row["overran"] for row in by_title(summary_table(Comparison(records)))] == [
        1,
        None,
        None,
    ]
    results = read_csv(Runs(records).table().as_csv())
    assert [row["overran"] for row in results] == ["true", "false", "false"]
    assert (
        "slow overran the time limit in 1 of 1 run, at worst with 4 s of 0.2" in judged(records)[-1]
    )
