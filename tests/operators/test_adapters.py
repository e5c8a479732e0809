"""DEAP's and pymoo's own operators in our slots."""

import json
import random

import numpy as np
import pytest
from deap import tools
from pymoo.operators.crossover.pntx import TwoPointCrossover

import critnode
from critnode import CritnodeError, Score
from support import command


class Watched(critnode.Problem):
    """The fewest ones. It remembers what it was shown."""

    size = 30

    def __init__(self):
        self.seen = []

    def evaluate(self, solution):
        self.seen.append(solution.copy())
        return Score(int(solution.sum()))


def shown_to(seed=1, **slots):
    problem = Watched()
    strategy = {"name": "ga", "population": 10, "mutation": None, **slots}
    critnode.solve(problem, strategy, max_evaluations=60, seed=seed)
    return np.array(problem.seen)


def deap(operator, **options):
    return {"name": "deap", "operator": operator, "options": options}


def pymoo(operator, **options):
    return {"name": "pymoo", "operator": operator, "options": options}


@pytest.mark.parametrize(
    "slots",
    [
        {"crossover": deap("cxTwoPoint")},
        {"mutation": deap("mutFlipBit", indpb=0.1)},
        {"selection": deap("selTournament", tournsize=4)},
        {"crossover": pymoo("PointCrossover", n_points=3)},
        {"mutation": pymoo("BitflipMutation", prob_var=0.1)},
        {"encoding": "random-key", "crossover": pymoo("SBX", eta=3), "mutation": pymoo("PM")},
        {"encoding": "random-key", "mutation": deap("mutGaussian", mu=0, sigma=1, indpb=0.2)},
        {"name": "pymoo-ga", "crossover": deap("cxUniform", indpb=0.3)},
    ],
    ids=str,
)
def test_each_takes_effect_and_follows_the_seed(slots):
    state, seen = random.getstate(), shown_to(**slots)
    assert random.getstate() == state
    assert np.array_equal(seen, shown_to(**slots))
    ours = {key: value for key, value in slots.items() if isinstance(value, str)}
    assert not np.array_equal(seen, shown_to(**ours))


@pytest.mark.parametrize(
    ("named", "given"),
    [
        (deap("cxTwoPoint"), deap(tools.cxTwoPoint)),
        (pymoo("TwoPointCrossover"), pymoo(TwoPointCrossover())),
        (pymoo("TwoPointCrossover", prob=1), pymoo(TwoPointCrossover, prob=1)),
    ],
)
def test_the_object_does_as_its_name(named, given):
    assert np.array_equal(shown_to(crossover=named), shown_to(crossover=given))


@pytest.mark.parametrize(
    "mutation", [deap("mutFlipBit", indpb=1), pymoo("BitflipMutation", prob_var=1.0)]
)
def test_options_reach_the_operator(mutation):
    def all_ones(fitter, other, problem, rng):
        return np.ones_like(fitter)

    assert not shown_to(crossover=all_ones, mutation=mutation)[10:].any()


@pytest.mark.parametrize(
    ("slots", "message"),
    [
        ({"crossover": deap("cxTwoPiont")}, "did you mean 'cxTwoPoint'"),
        ({"crossover": deap("mutFlipBit")}, "unknown deap crossover"),
        ({"crossover": deap("os.getcwd")}, "unknown deap crossover"),
        ({"crossover": deap("random")}, "unknown deap crossover"),
        ({"mutation": pymoo("Population")}, "unknown pymoo mutation"),
        ({"mutation": deap("mutFlipBit")}, "indpb"),
        ({"mutation": pymoo("BitflipMutation", prob_vra=0.1)}, "did you mean 'prob_var'"),
        ({"mutation": pymoo("PM")}, "PM does not work .* 'binary'"),
        ({"crossover": pymoo("SBX")}, "SBX does not work .* 'binary'"),
        ({"crossover": pymoo("DEX")}, "does not take 2 parents"),
        ({"crossover": pymoo(TwoPointCrossover(), prob=1)}, "takes no options"),
        ({"selection": deap("selRoulette")}, "we minimise"),
    ],
)
def test_what_cannot_work_is_refused_before_the_run(slots, message):
    problem = Watched()
    with pytest.raises(CritnodeError, match=message):
        critnode.solve(problem, {"name": "ga", **slots}, max_evaluations=200)
    assert not problem.seen


def test_a_yaml_file_names_them(tmp_path):
    (tmp_path / "mixed.yaml").write_text(
        "name: ga\n"
        "crossover: {name: pymoo, operator: TwoPointCrossover}\n"
        "mutation: {name: deap, operator: mutFlipBit, options: {indpb: 5e-2}}\n"
    )
    line = "solve karate --budget 3 --strategy mixed.yaml --max-evaluations 150 --json"
    result = json.loads(command(*line.split(), cwd=tmp_path).stdout)
    assert result["configuration"]["mutation"] == deap("mutFlipBit", indpb=0.05)
    assert {"deap", "pymoo"} <= {used["name"] for used in result["operators"]}


@pytest.mark.parametrize("library", ["deap", "pymoo"])
def test_an_own_operator_that_draws_from_numpy_follows_the_seed_and_leaves_its_state(library):
    from pymoo.core.mutation import Mutation

    class ForPymoo(Mutation):
        def _do(self, problem, genomes, **_):
            return genomes ^ (np.random.random(genomes.shape) < 0.1)  # noqa: NPY002

    def for_deap(genome):
        return (np.array(genome) ^ (np.random.random(len(genome)) < 0.1),)  # noqa: NPY002

    mutation = {"name": library, "operator": for_deap if library == "deap" else ForPymoo()}
    strategy = {"name": "ga", "population": 10, "mutation": mutation}
    logs = []
    for outside in 1, 2:
        np.random.seed(outside)  # noqa: NPY002
        result = critnode.solve(critnode.CNP("lesmis", 9), strategy, max_evaluations=200, seed=1)
        logs.append([(row["mean"], row["diversity"]) for row in result.log])
        assert np.random.random() == np.random.RandomState(outside).random()  # noqa: NPY002
    assert logs[0] == logs[1]
