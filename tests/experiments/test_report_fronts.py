"""Studies of several objectives: the indicators, and what is ranked by them."""

import itertools
from math import inf

import numpy as np
import pytest
from made_runs import by_title, run, runs

from critnode import CritnodeError, TradeOff
from critnode.experiments.reporting.duels import duels
from critnode.experiments.reporting.fronts import front_tables
from critnode.experiments.reporting.headline import headline
from critnode.experiments.reporting.indicators import Indicators
from critnode.experiments.reporting.ranking import rank
from critnode.experiments.reporting.summary import Comparison, means_table, summary_table
from critnode.experiments.study import load_study

WHOLE = [[10, 4], [30, 2], [110, 0]]  # scaled: (0, 1), (0.2, 0.5), (1, 0)


def said(comparison):
    ranking = rank(comparison)
    return " ".join(headline(comparison, ranking, duels(comparison, ranking.order)[0]))


def test_the_indicators_of_a_small_front_are_those_worked_out_on_paper():
    comparison = Comparison(runs({("i", "whole"): [WHOLE], ("i", "end"): [[[10, 4]]]}))
    whole, end = by_title(summary_table(comparison))
    assert whole["hypervolume"] == pytest.approx(0.2 * 0.1 + 0.8 * 0.6 + 0.1 * 1.1)
    assert end["hypervolume"] == pytest.approx(1.1 * 0.1)
    assert (whole["IGD+"], end["IGD+"]) == pytest.approx((0, (0 + 0.5 + 1) / 3))
    assert (whole["points"], end["points"]) == (3, 1)
    *_, scales = front_tables(comparison, comparison, {"i": ["pairs", "cost"]})
    assert scales.rows == [
        ["i", "pairs", 10, 110, pytest.approx(120), 3],
        ["i", "cost", 0, 4, pytest.approx(4.4), 3],
    ]


@pytest.mark.parametrize(("objectives", "error"), [(3, 1e-9), (5, 1e-9), (6, 0.01)])
def test_the_hypervolume_is_that_of_inclusion_and_exclusion(objectives, error):
    points = np.random.default_rng(objectives).normal(size=(5, objectives)) * 1000
    scaled = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    volume = sum(
        (-1) ** (size + 1) * np.prod(1.1 - np.max(boxes, axis=0))
        for size in range(1, 6)
        for boxes in itertools.combinations(scaled, size)
    )
    assert Indicators([points]).hypervolume(points) == pytest.approx(volume, rel=error)


def test_one_point_loses_to_a_whole_front_though_its_first_objective_is_the_best():
    comparison = Comparison(runs({("i", "point"): [[[9, 4]]] * 5, ("i", "whole"): [WHOLE] * 5}))
    assert said(comparison).startswith(
        "whole has the best mean hypervolume. "
        "Over the seeds, whole is significantly better than point."
    )
    table = summary_table(comparison)
    assert table.bold == {(1, table.header.index("hypervolume"))}


def test_an_infeasible_front_comes_last_and_sets_no_scale():
    records = [run("i", "wild", [[-1e6, -1e6]], feasible=False), run("i", "whole", WHOLE)]
    records += [run("i", "poor", [[110, 4], [5, inf]]), run("j", "wild", WHOLE, feasible=False)]
    comparison = Comparison(records)
    assert rank(comparison).order == ["whole", "poor", "wild"]
    volumes = front_tables(comparison, comparison, {})[0]
    assert volumes.rows == [
        ["i", None, pytest.approx(0.61), pytest.approx(0.01)],
        ["j", None, None, None],
    ]


def test_fronts_of_one_and_the_same_point_tie():
    comparison = Comparison(runs({("i", name): [[[3, 3]]] * 4 for name in "ab"}))
    assert said(comparison).startswith("a and b share the first place.")


def test_each_instance_of_a_mixed_study_is_ranked_by_its_own_measure():
    outcomes = {
        ("two", "a"): [WHOLE],
        ("two", "b"): [[[9, 4]]],
        ("one", "a"): [5],
        ("one", "b"): [6],
    }
    comparison = Comparison(runs(outcomes))
    assert rank(comparison).ranks.rows == [["a", 1, 2], ["b", 2, 0]]
    assert means_table(comparison).rows == [["one", 5, 6]]
    assert "1 of 2 instances with several objectives" in said(comparison)


def test_the_trade_off_is_a_problem_of_a_study_and_refuses_a_search_for_one_optimum():
    instances = [{"graph": "karate", "problem": {"name": "trade-off", "max_budget": [3, "20%"]}}]
    fitting = {"a": "auto", "n": "nsga2", "s": {"name": "sweep", "using": "degree"}}
    series = load_study({"instances": instances, "strategies": fitting}).series
    assert [type(one.instance.problem) for one in series] == [TradeOff] * 6
    with pytest.raises(CritnodeError, match="'anneal' does not fit the problem 'trade-off'"):
        load_study({"instances": instances, "strategies": {"one": "anneal"}})
