"""`check_objective`, and the switch that checks a whole run."""

import numpy as np
import pytest

import critnode
from critnode import CNP, PluginError
from own_objectives import TIERS, ByGains, ByState, ByValue, PythonDegrees


class Off(PythonDegrees):
    def delta(self, node):
        return PythonDegrees.delta(self, node) + (self.deleted.sum() == 3)


class Leaky(PythonDegrees):
    def flip(self, node):
        PythonDegrees.flip(self, node)
        self.degree[node] += 1


class WrongDelta(ByState):
    kind = Off


class NoUndo(ByState):
    kind = Leaky


class Scribbling(ByValue):
    def value(self, deleted):
        found, deleted[0] = super().value(deleted), not deleted[0]
        return found


class ScribblingGains(ByGains):
    def gains(self, deleted):
        self.network.cost[1] += 1
        return super().gains(deleted)


class Noisy(ByValue):
    def value(self, deleted):
        return np.random.default_rng().random()


FAULTS = [
    (WrongDelta, "'wrong-delta' has a wrong delta: .* from scratch it is"),
    (NoUndo, "'no-undo' has a flip that does not undo itself"),
    (Scribbling, "'scribbling' changed `deleted`"),
    (ScribblingGains, r"changed network\.cost"),
    (Noisy, "expected the same at each call"),
]


@pytest.mark.parametrize("delete", ["nodes", "edges"])
@pytest.mark.parametrize(
    "objective", [*TIERS, "pairs", "largest", "spectral-radius", {"name": "hops", "distance": 3}]
)
def test_a_sound_objective_passes_and_a_checked_run_finds_its_optimum(objective, delete):
    critnode.check_objective(objective, "florentine", delete=delete)
    problem = CNP("florentine", 1, objective=objective, delete=delete)
    checked = critnode.solve(problem, max_evaluations=80, seed=1, workers=1, check=True)
    singles = np.eye(problem.size, dtype=bool)[~problem.protected]
    assert checked.objective == pytest.approx(min(map(problem.evaluate, singles)).objective)


@pytest.mark.parametrize(("objective", "message"), FAULTS)
def test_a_fault_is_caught_by_the_trial_and_by_the_switch(objective, message):
    with pytest.raises(PluginError, match=message):
        critnode.check_objective(objective)
    with pytest.raises(PluginError, match=message):
        critnode.solve(CNP("karate", 3, objective=objective), max_evaluations=500, check=True)


def test_a_false_claim_that_it_never_rises_is_caught():
    members = {"never_rises": True, "value": lambda self, deleted: int(deleted[5])}
    with pytest.raises(PluginError, match="sets never_rises, but deleting 5 added 1"):
        critnode.check_objective(type("Rising", (ByValue,), members))


def test_a_wrong_delta_never_reaches_a_reported_curve():
    with pytest.raises(PluginError, match="deltas of objective 'wrong-delta' add up to"):
        critnode.score("karate", order=range(34), objective=WrongDelta)


def spoiling(solution, problem, rng):
    problem.cost[0] += 1
    return solution


def idle(solution, problem, rng):
    return solution


def worsening(solution, problem, rng):
    return np.zeros_like(solution)


@pytest.mark.parametrize(
    ("slots", "message"),
    [
        ({"mutation": spoiling}, r"'spoiling' changed problem\.cost"),
        ({"repair": idle}, "'idle' left a violation"),
        ({"improve": worsening}, "'worsening' turned .* expected no worse"),
    ],
)
def test_the_switch_checks_operators(slots, message):
    strategy, limits = {"name": "ga", "population": 8, **slots}, {"max_evaluations": 60, "seed": 1}
    assert critnode.solve(CNP("karate", 3), strategy, **limits).feasible
    with pytest.raises(PluginError, match=message):
        critnode.solve(CNP("karate", 3), strategy, check=True, **limits)
