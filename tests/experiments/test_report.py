"""The store's format, and the report of runs whose figures are known."""

import csv
import itertools
import re
import shutil
import sqlite3
import subprocess
from contextlib import closing
from html import escape
from math import exp, inf
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

from critnode import CritnodeError, report, run_experiment
from critnode.experiments.reporting.diagram import cliques
from critnode.experiments.reporting.duels import duels
from critnode.experiments.reporting.figures import quartiles, time_to
from critnode.experiments.reporting.headline import headline
from critnode.experiments.reporting.ranking import pair_rows, rank
from critnode.experiments.reporting.statistics import (
    critical_difference,
    holm,
    mann_whitney,
    wilcoxon,
)
from critnode.experiments.reporting.summary import Comparison, summary_table
from critnode.experiments.store import FORMAT, reading, writing

NAME = r"""=1+1 <img src=x onerror="document.title='run'"> $\bad{$ a_b|c & 50% 图"""
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


def store(folder, values, published=None, name="study"):
    """Store a run for each objective under each instance and strategy. None is a failed run."""
    stop = {"max_evaluations": 9, "time_limit": None}
    plan, runs = [], []
    for (instance, strategy), objectives in values.items():
        for seed, objective in enumerate(objectives, 1):
            plan.append((instance, strategy, published, str(len(plan))))
            run = {"status": "failed", "error": NAME}
            if objective is not None:
                run = {"status": "ok", "objective": objective, "feasible": True, "seconds": 9}
                run |= {"evaluations": 9, "trace": [[0.5, 2, 99], [seed, 5, objective]]}
            used = {"stop": stop, "threads": 1, "problem": {}, "strategy": {"name": strategy}}
            runs.append(run | {"key": plan[-1][-1], "seed": seed, "configuration": used})
    with writing(folder) as written:
        written.plan(name, plan)
        written.add(runs)
        return Comparison(written.records())


def ladder(instances, strategies):
    return {(f"i{i}", s): [10 + i + k] for i in range(instances) for k, s in enumerate(strategies)}


@pytest.fixture
def first_format(tmp_path):
    with closing(sqlite3.connect(tmp_path / "results.sqlite")) as database:
        database.executescript(Path(__file__).with_name("format-1.sql").read_text())
    return tmp_path


def test_a_store_of_the_first_format_still_opens(first_format):
    assert "florentine" in report(first_format).read_text(encoding="utf-8")
    with writing(first_format) as old:
        [run] = old.records()
    assert (run.objective, run.published, run.details["removed"]) == (78, 56, ["Albizzi"])


@pytest.mark.parametrize("opening", [reading, writing])
def test_a_newer_store_is_refused_untouched(first_format, opening):
    path = first_format / "results.sqlite"
    with closing(sqlite3.connect(path)) as database:
        database.execute(f"PRAGMA user_version = {FORMAT + 1}")
    before = path.read_bytes()
    with pytest.raises(CritnodeError, match="upgrade critnode"), opening(first_format):
        pass
    assert path.read_bytes() == before


def test_a_folder_without_a_sound_store_is_refused(tmp_path):
    with pytest.raises(CritnodeError, match="holds no results"):
        report(tmp_path)
    (tmp_path / "results.sqlite").write_text("something else" * 100)
    with pytest.raises(CritnodeError, match="not a database"):
        report(tmp_path)


def test_the_summary_counts_failed_runs_and_leaves_them_out_of_the_figures(tmp_path):
    table = summary_table(store(tmp_path, {("i", "s"): [10, 12, 14, None]}, published=8))
    assert dict(zip(table.header, table.rows[0], strict=True)) == {
        **{"instance": "i", "strategy": "s", "runs": 4, "feasible": 3, "best": 10, "mean": 12},
        **{"deviation": 2, "time to best (s)": 2, "published": 8},
        **{"best gap (%)": 25, "mean gap (%)": 50, "at best": 1, "at published": 0},
        "crashed": 1,
    }


def test_a_clean_sweep_gives_the_textbook_statistics(tmp_path):
    ranking = rank(store(tmp_path, ladder(8, "abc")))
    assert ranking.ranks.rows == [["a", 1, 8], ["b", 2, 0], ["c", 3, 0]]
    assert f"χ² = 16 and p = {exp(-8):.3g}" in ranking.verdict  # n(k - 1), on two degrees
    assert ranking.pairs.rows[0] == ["a", "b", 8, 0, 0, 2 / 2**8, 3 * 2 / 2**8, "yes"]


def test_holm_steps_down_and_never_decreases():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


@pytest.mark.parametrize(("count", "baseline"), [(5, None), (9, None), (20, None), (20, 0)])
def test_identical_strategies_differ_in_at_most_one_study_of_twenty(count, baseline):
    rng, findings, names = np.random.default_rng(count), 0, list(map(str, range(count)))
    for _ in range(200):
        values = 100 + rng.normal(size=(20, count))
        order = np.argsort(stats.rankdata(values, axis=1).mean(axis=0)).tolist()
        findings += any(row[-1] == "yes" for row in pair_rows(values, names, order, baseline))
    assert findings <= stats.binom.ppf(0.99, 200, 0.05)


@pytest.mark.parametrize(("count", "seeds", "kinds"), [(2, 5, 2), (3, 10, 3), (10, 15, 1000)])
def test_identical_strategies_differ_on_at_most_one_instance_of_twenty(
    tmp_path, count, seeds, kinds
):
    rng, cells = np.random.default_rng(count), itertools.product(range(100), range(count))
    values = {(f"i{i}", f"s{s}"): rng.integers(kinds, size=seeds).tolist() for i, s in cells}
    comparison = store(tmp_path, values)
    rows = duels(comparison, rank(comparison).order)[0].rows
    assert len({row[0] for row in rows if row[3] in ("better", "worse")}) <= 10


@pytest.mark.parametrize("seed", range(4))
def test_the_signed_rank_test_is_scipys_with_equal_leads_too(seed):
    leads = np.random.default_rng(seed).choice([-2.0, -1, 1, 2, 3, 4.5], 8)
    every_sign = stats.wilcoxon(leads, method=stats.PermutationMethod())
    assert wilcoxon(np.append(leads, 0)) == pytest.approx(every_sign.pvalue)


@pytest.mark.parametrize("kinds", [4, 10**9], ids=["ties", "no ties"])
def test_the_rank_sum_test_is_scipys(kinds):
    rng = np.random.default_rng(1)
    for sizes in [(5, 5), (8, 12), (9, 9), (30, 20)] * 3:
        one, other = (rng.integers(kinds, size=size) * 1.0 for size in sizes)
        assert mann_whitney(one, other)[0] == pytest.approx(stats.mannwhitneyu(one, other).pvalue)


def test_the_effect_size_is_the_share_of_pairs_won():
    one, other = np.array([1, 2, 2, inf]), np.array([2, 3, 4.0])
    won = np.mean([(a < b) + (a == b) / 2 for a in one for b in other])
    assert mann_whitney(one, other)[1] == pytest.approx(won)
    assert mann_whitney(np.zeros(3), np.ones(3)) == (0.1, 1)  # one of 20 splits, on either side


def test_the_critical_difference_is_that_of_demsars_example():
    assert critical_difference(4, 14) == pytest.approx(1.25, abs=0.005)
    assert cliques([1.9, 2.0, 2.9, 3.2], 1.25) == [(0, 2), (1, 3)]


@pytest.mark.parametrize(("count", "needed"), [(3, 7), (5, 9), (8, 11)])
def test_a_sweep_of_too_few_instances_is_called_too_little_data(tmp_path, count, needed):
    for instances, verdict in (needed - 1, "too little data"), (needed, "yes"):
        ranking = rank(store(tmp_path, ladder(instances, "abcdefgh"[:count])))
        assert {row[-1] for row in ranking.pairs.rows} == {verdict}


def test_rounding_in_a_sum_of_costs_is_a_tie(tmp_path):
    sums = {"a": [0.3] * 5, "b": [0.1 + 0.2] * 5}
    comparison = store(tmp_path, {(f"i{i}", s): sums[s] for i in range(6) for s in sums})
    ranking, table = rank(comparison), summary_table(comparison)
    assert ranking.pairs.rows == [["a", "b", 0, 6, 0, 1, 1, "no"]]
    assert duels(comparison, ranking.order)[1].rows == [["a", "b", 0, 6, 0]]
    assert (len(table.bold), {row[-1] for row in table.rows}) == (12, {5})


def test_wins_are_counted_against_the_baseline_and_the_headline_claims_no_more(tmp_path):
    low, high = [1, 2, 3, 4, 5, 6], [11, 12, 13, 14, 15, 16]
    values = {("i", "base"): high, ("i", "new"): low, ("i", "same"): high[::-1]}
    comparison = Comparison(store(tmp_path, values).records, "base")
    ranking = rank(comparison)
    seeds, wins = duels(comparison, ranking.order)
    assert wins.rows == [["new", "base", 1, 0, 0], ["same", "base", 0, 1, 0]]
    assert seeds.rows[0][3:7] == ["better", 1, pytest.approx(2 / 924), pytest.approx(4 / 924)]
    assert headline(comparison, ranking, seeds) == [
        "new has the best mean.",
        "Over the seeds, base is significantly worse than new; it cannot be told apart from same.",
    ]


def test_runs_of_two_releases_are_flagged_wherever_they_meet(tmp_path):
    store(tmp_path, {("i", "a"): [1], ("i", "b"): [2]})
    with closing(sqlite3.connect(tmp_path / "results.sqlite")) as database, database:
        database.execute("UPDATE runs SET versions = json_object('critnode', '0.' || key)")
    report(tmp_path)
    for file in "report.html", "tables/means.md", "tables/means.tex":
        assert "mix releases of critnode: 1 by 0.0, 1 by 0.1" in (tmp_path / file).read_text()
    assert ",0.1," in (tmp_path / "results.csv").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no LaTeX is installed")
def test_latex_compiles_every_table(tmp_path):
    name = f"{NAME} λ é ą"
    store(tmp_path, {(f"[{i}] {name}", s): [i, 2, None] for i in range(6) for s in (name, "*b")})
    tables = sorted(report(tmp_path).with_name("tables").glob("*.tex"))
    inputs = "".join(rf"\input{{tables/{table.name}}}" for table in tables)
    start = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "paper.tex").write_text(start + inputs + r"\end{document}")
    line = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    assert len(tables) > 5
    assert subprocess.run(line, cwd=tmp_path, capture_output=True).returncode == 0


def test_failing_does_not_pay(tmp_path):
    assert rank(store(tmp_path, {("i", "a"): [1, None], ("i", "b"): [5, 5]})).order == ["b", "a"]


@pytest.mark.parametrize(
    ("values", "verdict", "pairs"),
    [
        (ladder(5, "abc"), "too little data", 0),
        (ladder(6, "a"), "too little data", 0),
        (ladder(6, "ab"), "takes three strategies", 1),
        (ladder(6, "abcdefghi"), "the ranks differ", 8),
        ({key: [0] for key in itertools.product("uvwxyz", "abc")}, "tie on all", 3),
        ({key: [None] for key in itertools.product("uvwxyz", "abc")}, "crashed on all", 3),
    ],
)
def test_the_verdict_fits_the_data(tmp_path, values, verdict, pairs):
    ranking = rank(store(tmp_path, values))
    assert verdict in ranking.verdict
    assert len(ranking.pairs.rows) == pairs


def test_curves_follow_the_traces(tmp_path):
    runs = store(tmp_path, {("i", "s"): [10, 20, 30]}).records
    assert quartiles(runs, 1, np.array([1, 2, 5])).T.tolist() == [[inf] * 3, [99] * 3, [10, 20, 30]]
    assert [time_to(20, run) for run in runs] == [1, 2, inf]


def test_a_study_in_which_every_run_failed_has_a_report(tmp_path):
    store(tmp_path, {("i", "s"): [None, None]})
    assert "2 of the runs failed" in report(tmp_path).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    store(folder, {(NAME, NAME): [3, 4, None], (NAME, "_plain"): [5, 6, 7]}, name=NAME)
    report(folder)
    return folder


def test_names_stay_text_in_tables_and_figures(awkward):
    for file in "results.csv", "tables/summary.csv":
        with (awkward / file).open(encoding="utf-8") as table:
            assert next(csv.DictReader(table))["instance"] == f"'{NAME}"
    latex = (awkward / "tables/summary.tex").read_text(encoding="utf-8")
    assert r"\$\textbackslash{}bad\{\$ a\_b\textbar{}c \& 50\%" in latex
    markdown = (awkward / "tables/summary.md").read_text(encoding="utf-8").splitlines()
    assert len({len(re.findall(r"(?<!\\)\|", line)) for line in markdown}) == 1
    legend = "".join(ElementTree.parse(awkward / "figures/instance-1.svg").getroot().itertext())
    assert NAME[-25:] in legend
    assert "_plain" in legend


@pytest.mark.skipif(not BROWSER, reason="no Chromium or Chrome is installed")
def test_a_browser_shows_the_page_alone_with_its_pictures_and_runs_no_name(awkward, tmp_path):
    shutil.copy(awkward / "report.html", tmp_path)
    (tmp_path / "probe.html").write_text("""
        <iframe src="report.html" onload="const page = this.contentDocument;
        document.body.textContent = [page.title, page.querySelector('h3').textContent,
        [...page.images].map(image => image.naturalWidth > 0)].join(' / ')"></iframe>""")
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --dump-dom"
    line = [BROWSER, *flags.split(), "--allow-file-access-from-files"]
    line += [f"--user-data-dir={tmp_path / 'profile'}", (tmp_path / "probe.html").as_uri()]
    seen = subprocess.run(line, capture_output=True, encoding="utf-8", timeout=120).stdout
    assert escape(f"{NAME} / {NAME} / true,true", quote=False) in seen


def test_a_sweep_has_its_column_and_curve_and_facts_and_logs_are_shown(tmp_path):
    problem = {"name": "cnp", "budget": ["10%", "20%"], "epidemic": True}
    study = {
        "instances": [{"graph": "karate", "problem": problem}],
        "strategies": {"ga": {"name": "ga", "population": [4, 8]}},
        "stop": {"max_evaluations": 40},
        "baseline": "ga population=4",
        "tabulate": "epidemic_threshold",
    }
    runs = run_experiment(study, tmp_path, workers=1)
    report(tmp_path)
    with (tmp_path / "results.csv").open() as table:
        rows = list(csv.DictReader(table))
    swept = [(row["problem.budget"], row["strategy.population"]) for row in rows]
    assert swept == list(itertools.product(["10%", "20%"], "48"))
    assert rows[0]["processor"]
    threshold = runs[0].details["epidemic_threshold"]
    assert str(threshold) in (tmp_path / "tables/fact-epidemic_threshold.csv").read_text()
    for name, text in ("sweep-1", "budget (%)"), ("sweep-2", "population"), ("log-1", "diversity"):
        assert text in (tmp_path / f"figures/{name}.svg").read_text()
    with pytest.raises(CritnodeError, match="did you mean 'largest'"):
        report(tmp_path, tabulate=["larget"])
