"""The searches by a problem's state, on a problem with no graph, against dynamic programming."""

from typing import NamedTuple

import numba
import numpy as np
import pytest

import critnode
from critnode import PluginError
from support import ROOT

RNG = np.random.default_rng(1)
WEIGHTS = RNG.integers(5, 40, 25)
VALUES, CAPACITY = WEIGHTS + RNG.integers(15, size=25), int(WEIGHTS.sum()) // 3
SEARCHES = "flip-anneal", "multistart", "tabu"


def best_value():
    best = np.zeros(CAPACITY + 1, int)
    for weight, value in zip(WEIGHTS, VALUES, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    return best[-1]


class Bag:
    def __init__(self, packed, excess):
        self.packed, self.excess = packed, excess

    def delta(self, item):
        return VALUES[item] if self.packed[item] else -VALUES[item]

    def violation_delta(self, item):
        more = -WEIGHTS[item] if self.packed[item] else WEIGHTS[item]
        return max(self.excess + more, 0) - max(self.excess, 0)

    def flip(self, item):
        self.excess += -WEIGHTS[item] if self.packed[item] else WEIGHTS[item]
        self.packed[item] = not self.packed[item]


class Knapsack(critnode.Problem):
    size = len(WEIGHTS)

    def __init__(self, bag=Bag):
        self._bag, self._scorings = bag, 0

    def evaluate(self, solution):
        self._scorings += 1
        return critnode.Score(-VALUES[solution].sum(), max(WEIGHTS[solution].sum() - CAPACITY, 0))

    def state(self, solution):
        return self._bag(solution, WEIGHTS[solution].sum() - CAPACITY)


@pytest.mark.parametrize("name", [*SEARCHES, "auto"])
def test_it_reaches_the_optimum_or_nearly_by_deltas(name):
    problem = Knapsack()
    result = critnode.solve(problem, name, max_evaluations=60_000, seed=1, workers=1)
    assert result.feasible and -result.objective >= best_value() * (
        1 if name in ("flip-anneal", "auto") else 0.99
    )
    assert problem._scorings < result.evaluations / 20


def test_a_compiled_state_takes_the_same_way_as_one_in_python():
    example = critnode.load_plugin(ROOT / "examples/knapsack/knapsack.py").Knapsack
    fields = [("packed", numba.bool_[::1]), ("excess", numba.int64)]
    jitted = numba.experimental.jitclass(fields)(type("Jitted", (Bag,), {}))
    problems = Knapsack(), example(VALUES, WEIGHTS, CAPACITY), Knapsack(jitted)
    results = [critnode.solve(p, "tabu", max_evaluations=3000, seed=1) for p in problems]
    assert len({(r.objective, r.solution.tobytes(), r.evaluations) for r in results}) == 1


def test_descent_ends_where_no_flip_and_no_swap_gains():
    problem = Knapsack()
    for seed in range(5):
        result = critnode.solve(problem, "flip-descent", seed=seed)
        score, ones = problem.evaluate(result.solution), np.flatnonzero(result.solution)
        swaps = [[one, zero] for one in ones for zero in np.flatnonzero(~result.solution)]
        for bits in [*range(problem.size), *swaps]:
            trial = result.solution.copy()
            trial[bits] ^= True
            assert score <= problem.evaluate(trial)


def test_annealing_needs_no_state():
    plain = type("Plain", (Knapsack,), {"state": lambda self: "Ohio"})()
    result = critnode.solve(plain, "flip-anneal", max_evaluations=8000, seed=1)
    assert result.feasible and -result.objective >= 0.98 * best_value()
    assert plain._scorings <= 8100


@pytest.mark.parametrize("name", SEARCHES)
def test_what_a_state_raises_inside_a_kernel_comes_out(name):
    class Failing(Bag):
        def flip(self, item):
            raise KeyError("lost")

    with pytest.raises(PluginError, match=r"'knapsack' raised KeyError: 'lost' \(test_flips.py"):
        critnode.solve(Knapsack(Failing), name, max_evaluations=2000, seed=1)


def test_a_missing_violation_delta_is_caught():
    critnode.check_problem(Knapsack())
    with pytest.raises(PluginError, match="wrong violation_delta"):
        critnode.check_problem(Knapsack(type("Free", (Bag,), {"violation_delta": None})))


def test_a_compiled_state_that_is_defined_again_runs_its_new_code():
    def problem_with(sign):
        class Bits(NamedTuple):
            bits: np.ndarray

            @numba.njit
            def delta(self, item):
                return -sign if self.bits[item] else sign

            @numba.njit
            def flip(self, item):
                self.bits[item] = not self.bits[item]

        class Counting(critnode.Problem):
            size = 9

            def evaluate(self, solution):
                return critnode.Score(sign * int(solution.sum()))

            def state(self, solution):
                return Bits(solution)

        return Counting()

    found = [critnode.solve(problem_with(sign), "flip-descent", seed=1) for sign in (1, -1)]
    assert [result.objective for result in found] == [0, -9]
