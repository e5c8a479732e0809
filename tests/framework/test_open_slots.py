"""A user's slots serve the problem of the run, and names for hybrids."""

import numpy as np
import pytest

import critnode
from critnode import CNP, CritnodeError, Operator, PluginError, Score, Stop, slot, solve

KARATE = CNP("karate", 4)


class Largest(critnode.Problem):
    size = KARATE.size

    def evaluate(self, solution):
        return Score(KARATE.describe(solution)["largest"], max(solution.sum() - 4, 0))


class ByProxy(critnode.Strategy):
    inner: Operator = slot("construct", "anneal")

    def search(self, run, start):
        run.evaluate(self.inner(run.child(Stop(max_evaluations=100), problem=KARATE)))


class Direct(critnode.Strategy):
    inner: Operator = slot("construct", "anneal")

    def search(self, run, start):
        run.evaluate(self.inner(run))


def used(result):
    return {part.name for part in result.operators}


@pytest.mark.parametrize("options", [{}, {"inner": "corehd"}, {"inner": "memetic"}])
def test_a_slot_may_hold_what_fits_only_the_proxy(options):
    result = solve(Largest(), ByProxy(**options), max_evaluations=200, seed=1)
    assert result.feasible
    assert "corehd" in used(result)
    assert "sample" not in used(result)


def test_one_slot_chooses_its_default_for_each_problem_that_it_serves():
    class Both(critnode.Strategy):
        inner: Operator = slot("construct", "degree", "sample")
        steps: list[Operator] = slot("repair", "greedy", many=True)

        def search(self, run, start):
            proxy = run.child(Stop(), KARATE)
            run.evaluate(self.inner(run))
            run.evaluate(self.steps[0](proxy, self.inner(proxy)))

    assert used(solve(Largest(), Both(), max_evaluations=9)) == {"degree", "sample", "greedy"}


def test_a_misfit_is_refused_by_name_when_it_is_called_and_before_a_study(tmp_path):
    refusal = "inner: strategy 'anneal' does not fit the problem 'largest'"
    with pytest.raises(CritnodeError, match=refusal):
        solve(Largest(), Direct(), max_evaluations=9)
    critnode.register("strategy")(Direct)
    critnode.register("problem", "widest")(Largest)
    study = {
        "instances": [{"problem": "widest"}],
        "strategies": {"mine": "direct"},
        "stop": {"max_evaluations": 9},
    }
    with pytest.raises(CritnodeError, match="'anneal' does not fit"):
        critnode.run_experiment(study, tmp_path)


def test_a_default_that_surely_fits_goes_before_one_that_may():
    class Outer(Direct):
        inner: Operator = slot("construct", Direct, "sample")

    assert used(solve(Largest(), Outer(), max_evaluations=9)) == {"sample"}


@pytest.mark.parametrize("inner", ["anneal", "ga", "two-exchange", "corehd-like"])
def test_a_part_in_an_improve_slot_takes_none_as_its_start(inner):
    class Passing(critnode.Strategy):
        inner: Operator = slot("improve")

        def search(self, run, start):
            run.evaluate(self.inner(run, start, stop=run.share(0.5)))

    critnode.register_hybrid("corehd-like", {"name": "constructive", "construct": "corehd"})
    assert solve(KARATE, Passing(inner=inner), max_evaluations=200, seed=1).feasible


def test_a_hybrid_runs_as_its_configuration_under_its_own_name_and_can_be_varied():
    spec = {"name": "ga", "population": 6, "improve": "two-exchange", "mutation": None}
    critnode.register_hybrid("polished", spec)
    named, plain = (solve(KARATE, one, max_evaluations=300, seed=1) for one in ("polished", spec))
    assert named.strategy == "polished"
    assert named.configuration == plain.configuration | {"name": "polished"}
    assert [point[1:] for point in named.trace] == [point[1:] for point in plain.trace]
    critnode.register_hybrid("rough", {"name": "polished", "improve": None})
    varied = solve(KARATE, {"name": "rough", "mutation": "bit-flip"}, max_evaluations=50)
    assert varied.configuration["population"] == 6
    assert "bit-flip" in used(varied)
    assert "two-exchange" not in used(varied)
    with pytest.raises(CritnodeError, match="improve: improve 'two-exchange' does not fit"):
        solve(Largest(), "polished", max_evaluations=9)


@pytest.mark.parametrize(
    ("name", "spec", "reason"),
    [
        ("mine", {"name": "ga", "populaton": 5}, "did you mean 'population'"),
        ("mine", "corehd", "built on a strategy"),
        ("ga", "memetic", "cannot be strategy 'ga'"),
    ],
)
def test_a_faulty_hybrid_is_refused_when_it_is_named(name, spec, reason):
    with pytest.raises(CritnodeError, match=reason):
        critnode.register_hybrid(name, spec)


def test_a_newer_built_in_gives_way_to_a_plugin_and_our_defaults_still_mean_ours():
    class Sorting(critnode.Problem):
        size, encoding = 5, critnode.Permutation()

        def evaluate(self, solution):
            return Score(int(np.abs(solution - np.arange(5)).sum()))

    @critnode.register("mutation")
    def swap(solution, problem, rng):
        raise RuntimeError("mine")

    with pytest.raises(PluginError, match="mine"):
        solve(Sorting(), {"name": "lns", "destroy": "swap"}, max_evaluations=9)
    result = solve(Sorting(), "lns", max_evaluations=200, seed=1)
    assert result.configuration["destroy"][0] == {"name": "critnode.swap"}
    assert solve(Sorting(), result.configuration, max_evaluations=200, seed=1).objective == 0
