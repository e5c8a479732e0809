"""Profiles, time to target, published values and ablation, and a page that has them all."""

import re
from dataclasses import replace
from math import inf

import numpy as np
import pytest
from made_runs import by_title, read_csv, run, runs, store_in
from matplotlib.text import Text
from scipy import stats

from critnode import report
from critnode.experiments.reporting import canvas
from critnode.experiments.reporting.ablation import ablation_tables, worths
from critnode.experiments.reporting.profiles import profiles, profiles_table, ratios_to_best
from critnode.experiments.reporting.published import published_tables
from critnode.experiments.reporting.ranking import pair_rows
from critnode.experiments.reporting.summary import Comparison, operators_table
from critnode.experiments.reporting.targets import targets_table

PARTS = {"s": {"s-x": "crossover x", "s-y": "mutation y"}}


@pytest.mark.parametrize(
    ("values", "ratios"),
    [
        ([4, 6, inf], [1, 1.5, inf]),
        ([-10, -9, 5], [1, 1.1, 2.5]),
        ([0, 0, 3, 6], [1, 1, 2, 3]),
        ([0, inf], [1, inf]),
        ([inf, inf], [inf, inf]),
    ],
)
def test_a_ratio_is_one_for_the_best_and_rises_whatever_the_sign(values, ratios):
    assert ratios_to_best({"s": values})["s"].tolist() == pytest.approx(ratios)


def test_a_profile_counts_each_instance_alike_and_a_crash_within_no_factor():
    outcomes = {("i", "a"): [100, 104, 150, None], ("i", "b"): [101] * 4}
    comparison = Comparison(runs(outcomes | {("j", "a"): [7], ("j", "b"): [70]}))
    a, b, timed, _ = profiles_table(comparison, profiles(comparison)).rows
    # within 1, 1.01, 1.05, 1.1, 2, 10, 100, and at all
    assert a == ["result", "a", 62.5, 62.5, 75, 75, 87.5, 87.5, 87.5, 87.5]
    assert b == ["result", "b", 0, 50, 50, 50, 50, 100, 100, 100]
    assert timed == ["time to target", "a", *[62.5] * 8]


@pytest.mark.parametrize(
    ("stop", "stopped_by", "expected"),
    [
        ({"max_evaluations": 100}, "max_evaluations", ["evaluations", 50, (50 + 50 + 100) / 2]),
        ({"max_evaluations": 100, "time_limit": 9}, "max_evaluations", ["evaluations", 50, 100]),
        ({"max_evaluations": 100, "time_limit": 1}, "time_limit", ["seconds", 0.5, 1]),
        ({"time_limit": 1}, "finished", ["seconds", 0.5, (0.5 + 0.5 + 1) / 2]),
    ],
)
def test_time_to_target_is_in_the_unit_of_the_budget(stop, stopped_by, expected):
    records = runs({("i", "s"): [3, 3, 4]}, stop=stop, stopped_by=stopped_by)
    assert targets_table(Comparison(records)).rows == [["i", "s", 3, 3, 2, *expected]]


def test_each_paper_has_its_column_and_its_counts():
    outcomes = {("i", "s"): [9, 13], ("j", "s"): [0.1 + 0.2] * 2, ("k", "s"): [8, None]}
    papers = {"i": {"Wu": 10, "s": 12}, "j": {"Wu": 0.3, "s": None}, "k": {"Wu": 7, "s": 8}}
    beside, counts = published_tables(Comparison(runs(outcomes)), papers)
    assert beside.header == ["instance", "Wu", "s (published)", "s"]
    assert beside.rows == [["i", 10, 12, 9], ["j", 0.3, None, 0.1 + 0.2], ["k", 7, 8, 8]]
    assert beside.bold == {(0, 3), (1, 1), (1, 3), (2, 1)}
    assert [row[1:] for row in counts.rows] == [
        ["Wu", "best", 1, 1, 0, 1],  # better, equal, worse, crashed
        ["Wu", "mean", 0, 1, 1, 1],
        ["s", "best", 1, 1, 0, 0],
        ["s", "mean", 1, 0, 0, 1],
    ]


def test_each_setting_of_an_operator_has_a_row():
    old = {"kind": "destroy", "name": "scatter", "calls": 5, "seconds": 0.1, "improvements": 1}
    used = [old | {"settings": "most=1"}, old | {"settings": "most=4", "calls": 7}]
    table = operators_table(Comparison(runs({("i", "s"): [1, 2]}, operators=used)))
    assert [row[3:5] for row in table.rows] == [["most=1", 10], ["most=4", 14]]
    assert "settings" not in operators_table(Comparison([run("i", "s", 1, operators=[old])])).header


def ablated(outcomes):
    return by_title(ablation_tables(*worths(Comparison(runs(outcomes)), PARTS))[0])


def test_a_part_is_judged_over_its_instances_or_else_over_the_seeds_as_scipy_would():
    whole, without = [90, 92, 94, 91, 93], [99, 104, 100, 96, 101]
    losses = np.array([1, 2, 3, 4, 5, 6, 7, 20])
    outcomes = {("own", "s"): whole, ("own", "s-y"): without, ("own", "s-x"): [None] * 5}
    for i, loss in enumerate(losses.tolist()):
        outcomes |= {(f"i{i}", "s"): [(100 - loss) * 10**i], (f"i{i}", "s-x"): [100 * 10**i]}
    x, y = ablated(outcomes)
    assert (x["instances"], x["over"], y["instances"], y["over"]) == (8, "instances", 1, "seeds")
    for row, loss, interval, p in (
        (x, 6, stats.ttest_1samp(losses, 0), stats.wilcoxon(losses).pvalue),
        (y, 8, stats.ttest_ind(without, whole, equal_var=False), 2 / 252),
    ):
        found = row["loss (%)"], row["from (%)"], row["to (%)"], row["p"]
        assert found == pytest.approx((loss, *interval.confidence_interval(), p))
        assert (row["p (Holm)"], row["the part"]) == (2 * x["p"], "helps")


@pytest.mark.parametrize(
    ("without", "verdict"),
    [
        ([1, 2, 3, 4], "hurts"),
        (["infeasible"] * 4, "helps"),
        ([4, 6, 7, 9], "no effect shown"),
        ([1], "too little data"),
        ([9, 9, 9, None], "crashed"),
    ],
)
def test_the_verdict_on_a_part_fits_the_data(without, verdict):
    [row] = ablated({("i", "s"): [5, 6, 7, 8], ("i", "s-x"): without})
    assert row["the part"] == verdict


@pytest.mark.parametrize(("instances", "seeds"), [(1, 5), (8, 1)])
def test_idle_parts_are_found_in_at_most_one_study_of_twenty_and_a_useful_one_mostly(
    instances, seeds
):
    rng, findings = np.random.default_rng(seeds), {0: 0, 4: 0}
    for effect in [0] * 150 + [4] * 20:
        outcomes = {
            (f"i{i}", name): (50 + effect * (name == "s-x") + rng.normal(size=seeds)).tolist()
            for i in range(instances)
            for name in ("s", "s-x", "s-y")
        }
        verdicts = [one.verdict for one in worths(Comparison(runs(outcomes)), PARTS)[0]]
        findings[effect] += verdicts[0] == "helps" if effect else {*verdicts} != {"no effect shown"}
    assert findings[0] <= stats.binom.ppf(0.99, 150, 0.05)
    assert findings[4] >= 15


def test_a_true_lead_over_instances_is_found():
    rng = np.random.default_rng(1)
    studies = (100 + rng.normal(size=(20, 3)) - [1.5, 0, 0] for _ in range(50))
    rows = (pair_rows(values, list("abc"), [0, 1, 2])[0] for values in studies)
    assert sum(row[-1] == "yes" and row[2] > row[4] for row in rows) >= 45


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    """The folder of a report with every section, and the texts of each figure by its name."""
    folder, texts, odd = tmp_path_factory.mktemp("full"), {}, "<b>$x_1$"
    facts = {"weight_of_edges": 7, "weight_repair_greedy": 0.75, "weight_repair_by-effect": 0.25}
    facts |= {f"weight_destroy_{name}": 0.5 for name in ("scatter", odd)}
    log = [{"part": "lns", "evaluations": at} | facts for at in (1, 9)]
    outcomes = {("i", "s"): [1], ("i", "slow"): [2], ("i", "s-x"): [0], ("i", "s-y"): [3]}
    for count in 2, 4:
        outcomes |= {
            (f"of {count}", "s"): [[[1] * count]],
            (f"of {count}", "slow"): [[[2] * count]],
        }
    used = [{"kind": "destroy", "name": "ball", "calls": 5, "seconds": 0.1, "improvements": 1}]
    records = [
        run(r.instance, "slow", r.front, stop={"time_limit": 0.1}, operators=used)
        if r.strategy == "slow"
        else r
        for r in runs(outcomes)
    ]
    records[0] = replace(records[0], read_log=lambda: log)
    settings = {"published": {"i": {odd: 1}}, "objectives": {"of 2": ["pairs", odd]}}
    store_in(folder, records, ablation={"s": {"s-x": odd, "s-y": "y"}}, **settings)

    def note_texts(figure, path):  # rendering is slow, and other tests do it
        texts[path.stem] = texts.get(path.stem) or {t.get_text() for t in figure.findobj(Text)}
        path.touch()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(canvas, "write_figure", note_texts)
        report(folder, tabulate=["seconds"])
    return folder, texts, odd


def test_variants_stay_out_of_ranks_duels_and_profiles(full):
    folder, texts, _ = full
    ranks = read_csv((folder / "tables/ranks.csv").read_text())
    assert [(row["strategy"], row["first or tied"]) for row in ranks] == [("s", "3"), ("slow", "0")]
    for name in "seeds", "wins", "profiles", "means", "targets":
        assert "s-x" not in (folder / f"tables/{name}.csv").read_text()
    assert {"s", "slow (overran)"} <= texts["profiles"]
    assert "s-x" in (folder / "tables/summary.csv").read_text()


def test_every_table_that_names_a_strategy_says_that_it_overran(full):
    tables = (file for file in (full[0] / "tables").iterdir() if file.stem != "overruns")
    naming = {f.name: text for f in tables if "slow" in (text := f.read_text(encoding="utf-8"))}
    assert len(naming) == 3 * 14
    assert [name for name, text in naming.items() if "overran" not in text] == []


def test_the_page_shows_each_section_and_keeps_names_as_text(full):
    folder, texts, odd = full
    page = (folder / "report.html").read_text(encoding="utf-8")
    sections = {"fronts", "published", "ablation", "profiles", "weights", "overruns"}
    assert sections <= set(re.findall(r'id="(\w+)"', page))
    assert "slow overran the time limit in 3 of 3 runs" in page
    assert odd not in page
    assert {"pairs", odd} <= texts["instance-2"]
    assert "objective 4" in texts["instance-3"]
    assert f"{odd} (over seeds)" in texts["ablation"]


def test_weights_have_their_own_figure_and_leave_that_of_the_logs_alone(full):
    _, texts, odd = full
    assert {"scatter", odd, "s: lns, destroy", "by-effect", "s: lns, repair"} <= texts["weights-1"]
    assert [text for text in texts["log-1"] if text.startswith("lns")] == ["lns: weight_of_edges"]
