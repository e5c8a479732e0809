"""A tuning claims no more than its runs show: seeded simulations, with the truth known."""

import re

import numpy as np
import pytest
from made_runs import read_csv
from optuna.distributions import CategoricalDistribution, FloatDistribution
from scipy import stats

import critnode
from critnode.experiments.study import planning
from critnode.experiments.tuning.importance import importance
from critnode.experiments.tuning.plan import read_plan
from critnode.experiments.tuning.proposing import Proposal
from critnode.experiments.tuning.testing import gain, verdict

TRIALS = 200
MOST_BY_CHANCE = stats.binom.ppf(0.99, TRIALS, 0.05)


def claims(leads, groups=None):
    """The verdict on `leads`, which has a row for each instance and a column for each seed."""
    pairs = {str(at): [(100 - lead, 100.0) for lead in row] for at, row in enumerate(leads)}
    found = re.search("is (better|worse) than", verdict("defaults", gain(pairs, groups), ""))
    return found and found[1]


@pytest.mark.parametrize(("instances", "seeds"), [(1, 60), (2, 30), (4, 15), (10, 6)])
@pytest.mark.parametrize("shared_by", ["instance", "seed"])
def test_no_gain_on_average_is_called_one_in_at_most_one_tuning_of_twenty(
    instances, seeds, shared_by
):
    rng, shape = np.random.default_rng(seeds), {"instance": (instances, 1), "seed": (1, seeds)}
    leads = (
        rng.normal(size=(instances, seeds)) + rng.normal(size=shape[shared_by])
        for _ in range(TRIALS)
    )
    assert sum(claims(each) is not None for each in leads) <= MOST_BY_CHANCE


def test_problems_on_one_graph_count_as_one_draw():
    rng, graphs = np.random.default_rng(1), np.arange(15).astype(str).reshape(3, 5).tolist()
    leads = (rng.normal(size=(15, 2)) + rng.normal(size=(3, 1)).repeat(5, 0) for _ in range(TRIALS))
    assert sum(claims(each, graphs) is not None for each in leads) <= MOST_BY_CHANCE
    graph = {"name": "erdos-renyi", "nodes": 9, "edges": 12, "seed": [1, 2, 3, 4, 5, 6]}
    study = {"instances": [{"graph": graph, "problem": {"name": "cnp", "budget": [1, 2]}}]}
    with planning(study | {"strategies": {"s": ["degree", "random"]}, "tune": {"runs": 50}}) as one:
        groups = read_plan(one).held_out_groups
    assert [[label.split(" cnp")[0] for label in group] for group in groups] == [
        [group[0].split(" cnp")[0]] * 2 for group in groups
    ]
    assert len(groups) == 2


@pytest.mark.parametrize("groups", [None, []], ids=["held out", "fresh seeds"])
def test_a_true_gain_is_found(groups):
    rng = np.random.default_rng(1)
    leads = (1.5 + rng.normal(size=(6, 8)) + rng.normal(0, 0.5, (6, 1)) for _ in range(50))
    assert sum(claims(each, groups) == "better" for each in leads) >= 45


def test_seeds_that_repeat_each_other_leave_students_interval_over_the_instances():
    leads = [9, -2, 4]
    expected = stats.ttest_1samp(np.divide(leads, 100), 0).confidence_interval()
    for seeds in 1, 2, 50:
        pairs = {str(x): [(100 - max(x, 0), 100 + min(x, 0))] * seeds for x in leads}
        assert gain(pairs)["interval"] == pytest.approx(expected)


def test_without_two_held_out_graphs_the_verdict_says_how_far_it_reaches():
    pairs = {"only": [(91, 100)] * 9}
    assert "too little data to say how the winner does on others" in verdict("x", gain(pairs), "")
    assert "the instances of the tuning alone" in verdict("x", gain(pairs, []), "")


SPACE = {
    "two": CategoricalDistribution(range(2)),
    "ten": CategoricalDistribution(range(10)),
    **{name: FloatDistribution(0, 1) for name in ("x", "y", "z")},
}


def judged(rng, count, standing, copied=False):
    known = {}
    for x, y, z in rng.random((count, 3)):
        values = {"two": int(rng.integers(2)), "ten": int(rng.integers(10)), "x": x, "z": z}
        values["y"] = 0.8 * x + 0.2 * y if copied else y
        known[Proposal("", None, values, SPACE)] = standing(values) + rng.normal(0, 0.1)
    return importance(known)


@pytest.mark.parametrize("count", [20, 130])
def test_the_parameter_that_decides_gets_nearly_all_the_importance(count):
    rng = np.random.default_rng(count)
    shares = [judged(rng, count, lambda values: 0.5 * values["two"])["two"] for _ in range(10)]
    assert np.mean(shares) > 0.95


def test_noise_gets_importance_in_at_most_one_tuning_of_twenty():
    rng = np.random.default_rng(1)
    shares = (judged(rng, 20, lambda _: 0.5).values() for _ in range(TRIALS))
    assert sum(map(any, shares)) <= MOST_BY_CHANCE


def test_an_optimum_inside_a_range_counts_and_a_parameter_that_only_follows_it_does_not():
    shares = judged(np.random.default_rng(1), 80, lambda v: abs(v["x"] - 0.5), copied=True)
    assert shares["x"] > 0.95


def test_two_objectives_are_tuned_by_hypervolume_and_a_crash_is_no_gain(tmp_path):
    class Line(critnode.Problem):
        size, encoding, objective_names = 1, critnode.RandomKeys(), ("left", "right")

        def evaluate(self, solution):
            return critnode.Score(solution[0], others=(1 - solution[0],))

    class Visit(critnode.Strategy):
        places: str = "none"

        def search(self, run, start):
            for place in self.places.split():
                run.evaluate(np.array([float(place)]))

    study = {
        "instances": [{"problem": Line()}],
        "strategies": {
            "mine": {"name": Visit, "places": ["0", "0.1 0.5 0.9"]},
            "end": {"name": Visit, "places": "0"},
        },
        "baseline": "end",
        "tune": {"runs": 20},
    }
    found = critnode.tune(study, tmp_path, workers=1)
    assert found.best["places"] == "0.1 0.5 0.9"
    assert "cannot be tested against the defaults: defaults crashed in 3 of 3" in found.verdict
    assert "better than the baseline end" in found.verdict
    [row] = read_csv((tmp_path / "tables/held-out.csv").read_text())
    assert float(row["baseline end"]) == pytest.approx(1.1 * 0.1)
    assert row["marks"] == "defaults crashed"
