"""Every strategy searches in the problem's encoding, or refuses it by name."""

import json
from itertools import combinations, permutations

import numpy as np
import pytest

import critnode
from critnode import CritnodeError, PluginError, Score, solve
from critnode.operators.individual import diversity
from critnode.operators.mutation.orders import insert_at, reverse_at, swap_at
from support import built_in_strategies

GENERIC = ["auto", "ga", "memetic", "lns", "multistart", "pymoo-ga", "brkga", "tabu", "vns"]


class Tour(critnode.Problem):
    encoding = critnode.Permutation()

    def __init__(self, size=7):
        self.size, self.places = size, np.random.default_rng(3).random((size, 2))

    def evaluate(self, solution):
        assert sorted(solution) == list(range(self.size))
        stops = self.places[solution]
        return Score(round(float(np.hypot(*(stops - np.roll(stops, 1, axis=0)).T).sum()), 9))


class Bowl(critnode.Problem):
    size, encoding = 4, critnode.RandomKeys()

    def evaluate(self, solution):
        return Score(float(((solution - 0.3) ** 2).sum()))


class Shuffles(critnode.Encoding):
    dtype = np.int64

    def sample(self, problem, rng):
        return rng.permutation(problem.size)


class Shares(critnode.Encoding):
    dtype = np.float64

    def sample(self, problem, rng):
        return rng.dirichlet(np.ones(problem.size))


class Dice(critnode.Encoding):
    dtype = np.int64

    def sample(self, problem, rng):
        return rng.integers(1, 7, problem.size)


class CheckedDice(Dice):
    def contains(self, genome):
        return bool(((genome >= 1) & (genome <= 6)).all())


class LowFirst(critnode.Problem):
    size = 6

    def __init__(self, encoding):
        self.encoding = encoding

    def evaluate(self, solution):
        return Score(float(solution @ np.arange(6, 0, -1)))


@pytest.fixture(scope="module")
def shortest():
    tour = Tour()
    return min(tour.evaluate(np.array([0, *rest])).objective for rest in permutations(range(1, 7)))


@pytest.mark.parametrize("strategy", [*GENERIC, "nsga2"])
def test_a_permutation_problem_needs_no_options_to_reach_its_optimum(strategy, shortest):
    result = solve(Tour(), strategy, max_evaluations=4000, target=shortest, seed=1, workers=2)
    assert result.objective == shortest


@pytest.mark.parametrize("size", [1, 2])
@pytest.mark.parametrize("strategy", GENERIC)
def test_the_smallest_permutations_are_searched_too(strategy, size):
    result = solve(Tour(size), strategy, max_evaluations=250, seed=1)
    assert sorted(result.solution) == list(range(size))


@pytest.mark.parametrize("strategy", GENERIC)
def test_random_keys_are_searched_better_than_by_sampling(strategy):
    result = solve(Bowl(), strategy, max_evaluations=2000, seed=1, workers=1)
    assert result.objective < 0.004  # the median of the best of 2,000 samples is 0.008
    assert 0 <= result.solution.min() <= result.solution.max() <= 1


@pytest.mark.parametrize(
    ("encoding", "is_valid"),
    [
        (Shuffles(), lambda solution: sorted(solution) == list(range(6))),
        (Shares(), lambda solution: solution.sum() == pytest.approx(1)),
    ],
)
def test_an_encoding_that_says_nothing_of_itself_is_kept_or_refused(encoding, is_valid):
    ran = []
    for name, spec in built_in_strategies().items():
        try:
            result = solve(LowFirst(encoding), spec, max_evaluations=300, seed=1)
        except CritnodeError as error:
            assert encoding.entry.name in str(error) or "low-first" in str(error)
        else:
            assert is_valid(result.solution), name
            ran.append(name)
    assert "auto" in ran


@pytest.mark.parametrize("strategy", [name for name in GENERIC if name != "brkga"])
def test_an_encoding_with_contains_gets_the_operators_for_vectors(strategy):
    result = solve(LowFirst(CheckedDice()), strategy, max_evaluations=4000, target=21, seed=1)
    assert result.solution.tolist() == [1] * 6
    assert solve(LowFirst(CheckedDice()), result.configuration, max_evaluations=9).feasible


def test_naming_an_encoding_vouches_for_mixing_unless_it_is_an_ordering():
    named = {"name": "ga", "encoding": Dice(), "mutation": None}
    assert solve(LowFirst(Dice()), named, max_evaluations=2000, seed=1).objective == 21
    with pytest.raises(CritnodeError, match=r"crossover.*'shuffles'"):
        solve(LowFirst(Shuffles()), {"name": "ga", "encoding": Shuffles()}, max_evaluations=9)


def test_a_subclass_of_permutation_gets_its_operators(shortest):
    class Sorted(critnode.Permutation):
        def sample(self, problem, rng):
            return np.arange(problem.size)

    tour = Tour()
    tour.encoding = Sorted()
    assert solve(tour, "lns", max_evaluations=2000, seed=1).objective == shortest


def repeats_an_item(solution, problem, rng):
    solution[0] = solution[1]
    return solution


def test_what_leaves_the_encoding_is_an_error_that_names_its_maker():
    class Bits(critnode.Strategy):
        def search(self, run, start):
            run.evaluate(run.rng.random(run.problem.size) < 0.5)

    def overshoot(solution, problem, rng):
        return solution + 1

    with pytest.raises(PluginError, match=r"'repeats-an-item'.*encoding 'permutation'"):
        solve(Tour(), {"name": "ga", "mutation": repeats_an_item}, max_evaluations=200)
    with pytest.raises(PluginError, match=r"'bits'.*encoding 'permutation'"):
        solve(Tour(), Bits(), max_evaluations=5)
    with pytest.raises(PluginError, match=r"'overshoot'.*encoding 'random-key'"):
        solve(Bowl(), {"name": "lns", "destroy": overshoot}, max_evaluations=5)


def test_slips_with_an_encoding_are_named():
    class Untyped(critnode.Encoding):
        sample = Dice.sample

    with pytest.raises(PluginError, match="encoding 'untyped' has no dtype"):
        solve(LowFirst(Untyped()))
    with pytest.raises(PluginError, match="expected an instance"):
        solve(LowFirst(critnode.Permutation))
    with pytest.raises(PluginError, match="an encoding's name"):
        critnode.register("mutation", encoding=critnode.Permutation())


@pytest.mark.parametrize("start", [[0] * 7, [0.5, 1, 2, 3, 4, 5, 6], range(1, 8)])
def test_a_start_outside_the_encoding_is_refused(start):
    with pytest.raises(CritnodeError, match="start is not in the encoding 'permutation'"):
        solve(Tour(), start=start, max_evaluations=5)


@pytest.mark.parametrize(
    "options",
    [
        {"crossover": "parameterized-uniform"},
        {"crossover": {"name": "deap", "operator": "cxTwoPoint"}},
        {"mutation": "bit-flip"},
        {"encoding": "binary"},
    ],
)
def test_parts_that_would_break_a_permutation_are_refused_before_the_run(options):
    with pytest.raises(CritnodeError) as refusal:
        solve(Tour(), {"name": "ga", **options}, max_evaluations=1)
    assert refusal.value.path[0] in options


@pytest.mark.parametrize(
    ("kind", "operator"),
    [
        *(("mutation", name) for name in ("swap", "insert", "reverse", "rearrange")),
        *(("crossover", name) for name in ("order", "partially-matched")),
        ("crossover", {"name": "pymoo", "operator": "OrderCrossover"}),
        ("mutation", {"name": "pymoo", "operator": "InversionMutation"}),
        *(("improve", name) for name in ("order-descent", "hill-climb")),
    ],
)
def test_the_parts_for_permutations_pass_the_check(kind, operator):
    critnode.check_operator(kind, operator, Tour())


def test_the_checks_know_each_encoding():
    class Loaded(CheckedDice):
        def sample(self, problem, rng):
            return np.full(problem.size, 7)

    for problem in Tour(), Bowl(), LowFirst(CheckedDice()), LowFirst(Shuffles()):
        critnode.check_problem(problem)
    with pytest.raises(PluginError, match=r"sample.*encoding 'loaded'"):
        critnode.check_problem(LowFirst(Loaded()))
    with pytest.raises(PluginError, match="encoding 'permutation'"):
        critnode.check_operator("mutation", repeats_an_item, Tour())
    with pytest.raises(PluginError, match="encoding 'checked-dice'"):
        critnode.check_operator("mutation", lambda s, p, rng: s + 1, LowFirst(CheckedDice()))


def test_the_moves_agree_with_lists_and_the_descent_ends_where_none_gains():
    tour = Tour(9)
    found = solve(tour, "order-descent", max_evaluations=10**5, seed=2)
    for one, other in permutations(range(9), 2):
        swapped, moved, turned = (found.solution.tolist() for _ in range(3))
        swapped[one], swapped[other] = swapped[other], swapped[one]
        moved.insert(other, moved.pop(one))
        stretch = slice(min(one, other), max(one, other) + 1)
        turned[stretch] = turned[stretch][::-1]
        for move, expected in (swap_at, swapped), (insert_at, moved), (reverse_at, turned):
            assert move(found.solution.copy(), one, other).tolist() == expected
            assert tour.evaluate(np.array(expected)).objective >= found.objective


def test_keys_stand_for_the_permutation_that_they_encode():
    tour, keys, rng = Tour(), critnode.RandomKeys(), np.random.default_rng(1)
    order = rng.permutation(7)
    assert keys.decode(keys.encode(order, tour, rng), tour).tolist() == order.tolist()


@pytest.mark.parametrize("encoding", [critnode.BinaryVector(), critnode.RandomKeys(), Dice()])
def test_diversity_is_the_mean_distance_over_all_pairs(encoding):
    rng = np.random.default_rng(1)
    rows = np.array([encoding.sample(Tour(), rng) for _ in range(9)])
    is_real = rows.dtype.kind == "f"
    distances = [(abs(a - b) if is_real else a != b).mean() for a, b in combinations(rows, 2)]
    assert diversity(rows) == pytest.approx(np.mean(distances))


def test_a_result_is_strict_json_whatever_describe_gives():
    class Facts(Bowl):
        def describe(self, solution):
            return {
                "count": np.int64(3),
                "grid": np.eye(2, dtype=np.float32),
                "nested": {np.int8(1): [np.True_, np.nan], (1, 2): {np.str_("a")}},
                "endless": np.array([np.inf]),
                "day": np.datetime64("2020-01-02"),
                "wide": np.longdouble(0.5),
            }

    found = json.loads(json.dumps(solve(Facts(), max_evaluations=9).to_dict(), allow_nan=False))
    assert found["count"] == 3
    assert found["grid"] == [[1, 0], [0, 1]]
    assert found["nested"] == {"1": [True, None], "(1, 2)": ["a"]}
    assert (found["endless"], found["day"], found["wide"]) == ([None], "2020-01-02", 0.5)
