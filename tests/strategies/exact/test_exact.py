"""The exact strategy and the written models, against brute force and proven optima."""

import json
import signal
import subprocess
import sys
from functools import cache

import highspy
import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CCCNP, CNP, CritnodeError
from critnode.strategies import listing
from critnode.strategies.exact import proof, relaxation
from support import command, needs_data, pairs_without, random_graph, sizes_without, subsets

MODELS = ["cuts", "compact", "paper"]
# What each limit bounds, from the sizes of the components.
READINGS = {
    "max_size": lambda sizes: max(sizes, default=0),
    "max_index": lambda sizes: max(sizes, default=1) - 1,
    "max_component_pairs": lambda sizes: max(map(pairs, sizes), default=0),
    "max_total_pairs": lambda sizes: sum(map(pairs, sizes)),
}
KINDS = ["budget", *READINGS]
COSTS = [
    lambda rng, n: None,
    lambda rng, n: rng.integers(0, 4, n).tolist(),
    lambda rng, n: (rng.integers(1, 30, n) / 10).tolist(),
    lambda rng, n: rng.random(n).tolist(),
    lambda rng, n: (10 ** rng.uniform(-9, 9, n)).tolist(),
    lambda rng, n: (1 + 1e-7 * rng.random(n)).tolist(),  # differences that HiGHS cannot see
]


@pytest.fixture(autouse=True)
def no_listing(monkeypatch):
    """It would prove the small budgets before the models are put to the test."""
    monkeypatch.setattr(listing, "work", lambda _: np.inf)


def pairs(size):
    return size * (size - 1) // 2


@cache
def removals(seed):
    graph = random_graph(seed)
    return graph, [(gone, sizes_without(graph, gone)) for gone in subsets(graph)]


@cache
def case(seed, kind):
    """A random problem and its optimum by brute force."""
    graph, outcomes = removals(seed)
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    costs = COSTS[seed % len(COSTS)](rng, len(graph))
    cost = np.array(costs or [1] * len(graph))
    protect = set(rng.choice(len(graph), rng.integers(3), replace=False).tolist())
    allowed = [(cost[list(gone)].sum(), sizes) for gone, sizes in outcomes if not gone & protect]
    given = {"costs": costs, "protect": list(protect)}
    if kind == "budget":  # exactly what some set costs, so that rounding matters
        budget = rng.choice(cost, rng.integers(1, 4), replace=False).sum().item()
        fitting = (sizes for spent, sizes in allowed if spent <= budget * (1 + 1e-9))
        return CNP(graph, budget, **given), min(map(READINGS["max_total_pairs"], fitting))
    limit = int(rng.integers(2, 7 if "pairs" in kind else 5))
    optimum = min(spent for spent, sizes in allowed if READINGS[kind](sizes) <= limit)
    return CCCNP(graph, **{kind: limit}, **given), optimum


def unaided(problem, model="cuts", **limits):
    """With no warm start, the proof has to find the optimum too."""
    strategy = {"name": "exact", "model": model, "warm_start": None}
    return critnode.solve(problem, strategy, seed=1, workers=1, **limits)


def assert_proves(result, optimum):
    assert result.optimal
    assert result.stopped_by == "optimal"
    assert result.objective == result.bound == pytest.approx(optimum, rel=1e-9, abs=0)


def read_and_solved(file):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(file)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", KINDS)
def test_agrees_with_brute_force(kind, model):
    for seed in range(30):
        problem, optimum = case(seed, kind)
        assert_proves(unaided(problem, model), optimum)


@pytest.mark.parametrize("kind", KINDS)
def test_cuts_and_reductions_lose_no_optimum_where_rounding_finds_none(kind, monkeypatch):
    """Rounding finds most optima at once, which would hide a branch that is closed wrongly."""
    monkeypatch.setattr(proof.Proof, "_round", lambda *_: None)
    for seed in range(30):
        problem, optimum = case(seed, kind)
        assert_proves(unaided(problem), optimum)


@pytest.mark.parametrize("model", MODELS)
def test_a_bound_is_valid_wherever_the_run_stops(model):
    gaps = []
    for seed in range(12):
        for kind in ("budget", "max_size", "max_total_pairs"):
            problem, optimum = case(seed, kind)
            for evaluations in (1, 15, 40, 90):
                result = unaided(problem, model, max_evaluations=evaluations)
                assert result.feasible
                assert result.evaluations <= evaluations
                assert result.bound <= optimum * (1 + 1e-9 * result.optimal)
                gaps.append(result.gap)
    assert sum(0 < gap < 1 for gap in gaps) > 20


def test_wrong_answers_from_highs_give_no_false_proof(monkeypatch):
    honest, rng = relaxation._numbers, np.random.default_rng(0)
    monkeypatch.setattr(
        relaxation, "_numbers", lambda given, n: honest(given, n) + rng.normal(0, 0.05, n)
    )
    for seed in range(6):
        for kind in ("budget", "max_size"):
            problem, optimum = case(seed, kind)
            assert_proves(unaided(problem), optimum)


@pytest.mark.parametrize("seed", range(4))
def test_cuts_agree_with_highs_on_graphs_beyond_brute_force(seed, tmp_path):
    graph = (
        nx.powerlaw_cluster_graph(20, 2, 0.5, seed)
        if seed % 2
        else nx.gnm_random_graph(20, 32, seed)
    )
    for problem in (CNP(graph, 5), CCCNP(graph, 3), CCCNP(graph, max_total_pairs=12)):
        critnode.write_model(problem, tmp_path / "model.mps", "compact")
        assert_proves(
            unaided(problem), round(read_and_solved(tmp_path / "model.mps").getObjectiveValue())
        )


def test_the_optima_of_separate_components_add_up():
    parts = [nx.petersen_graph(), nx.path_graph(2), nx.complete_graph(6), nx.cycle_graph(9)] * 5
    problem = CCCNP(nx.disjoint_union_all(parts), 2, costs=[0.1] * 135)
    assert_proves(unaided(problem), 5 * (4 + 0 + 4 + 3) / 10)


@needs_data
@pytest.mark.parametrize(
    ("problem", "limit", "optimum"),
    [(CNP, k, value) for k, value in {7: 327, 8: 282, 9: 214, 10: 169, 15: 61, 20: 20}.items()]
    + [(CCCNP, size, value) for size, value in {3: 21, 4: 17, 5: 15, 8: 12, 10: 11}.items()],
)
def test_proves_the_papers_cases(problem, limit, optimum):
    assert_proves(unaided(problem(critnode.read_graph("krebs"), limit)), optimum)


@needs_data
@pytest.mark.parametrize(
    ("name", "budget", "optimum"), [("BA2500", 100, 3704), ("FF250", 50, 194), ("FF500", 110, 257)]
)
def test_proves_published_optima(name, budget, optimum):
    assert_proves(unaided(CNP(critnode.read_graph(name), budget)), optimum)


def test_the_defaults_prove_with_no_limit_given():
    graph = nx.florentine_families_graph()
    optimum = min(pairs_without(graph, gone) for gone in subsets(graph) if len(gone) == 3)
    result = critnode.solve(CNP(graph, 3), "exact", seed=1, workers=1)
    assert_proves(result, optimum)
    assert result.configuration["warm_start"]["name"] == "auto"


def hard():
    return CNP(nx.random_regular_graph(4, 120, seed=1), 30)


def test_the_same_seed_and_evaluations_give_the_same_run():
    first, second = (
        critnode.solve(hard(), "exact", max_evaluations=3000, seed=5, workers=1) for _ in range(2)
    )
    assert (first.removed, first.bound, first.evaluations) == (second.removed, second.bound, 3000)
    assert 0 < first.bound < first.objective
    assert not first.optimal


def test_a_time_limit_ends_it_with_a_gap():
    result = critnode.solve(hard(), "exact", time_limit=0.3, seed=1, workers=1)
    assert (result.stopped_by, result.feasible, result.optimal) == ("time_limit", True, False)
    assert result.gap > 0


def test_ctrl_c_stops_highs_in_the_middle_of_an_lp(monkeypatch):
    resume, statuses = highspy.Highs.run, []

    def interrupted(highs):
        resume(highs)
        statuses.append(highs.getModelStatus().name)
        if statuses[-1] == "kIterationLimit":
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(highspy.Highs, "run", interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell may ignore it
    try:
        result = unaided(hard(), max_evaluations=10_000)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (result.stopped_by, result.feasible) == ("interrupt", True)
    assert 0 < result.bound < result.objective
    assert statuses.count("kIterationLimit") == 1


def test_it_fits_another_strategys_slot():
    problem, optimum = case(0, "budget")
    strategy = {"name": "multistart", "improve": {"name": "exact", "warm_start": None}}
    assert_proves(critnode.solve(problem, strategy, seed=1, workers=1), optimum)


@pytest.mark.parametrize("model", ["paper", "compact"])
def test_a_listed_model_that_is_too_large_is_refused_with_its_size(model, tmp_path):
    problem = CNP(nx.cycle_graph(5000), 10)
    with pytest.raises(CritnodeError, match=r"12,502,500 variables and up to [\d,]+ rows.*'cuts'"):
        unaided(problem, model)
    with pytest.raises(CritnodeError, match=r"too large.*the strategy 'exact'"):
        critnode.write_model(problem, tmp_path / "big.lp", model)
    assert not list(tmp_path.iterdir())


def test_problems_that_the_models_do_not_describe_are_refused(tmp_path):
    class Largest(CNP):
        def evaluate(self, solution):
            return critnode.Score(super().evaluate(solution).objective + 1)

    graph = nx.path_graph(9)
    for problem, cause in [
        (CNP(graph, 2, hops=2), "hops"),
        (Largest(graph, 2), "own `measure` or `evaluate`"),
    ]:
        with pytest.raises(CritnodeError, match=cause):
            critnode.solve(problem, {"name": "exact", "model": "compact"})
        with pytest.raises(CritnodeError, match=cause):
            critnode.write_model(problem, tmp_path / "model.lp")
    with pytest.raises(CritnodeError, match="own `measure` or `evaluate`"):
        critnode.solve(Largest(graph, 2), "exact")


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_written_model_has_the_optimum_and_names_its_nodes(kind, model, tmp_path):
    for seed in (0, 1, 2, 3, 6):
        problem, optimum = case(seed, kind)
        file = tmp_path / f"model.{'lp' if seed % 2 else 'mps'}"
        critnode.write_model(problem, file, model)
        highs = read_and_solved(file)
        values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
        removed = [int(name[1:]) for name, value in values if name[0] == "v" and value > 0.5]
        score = problem.evaluate(problem.solution_from(removed))
        assert score.feasible
        assert [score.objective, highs.getObjectiveValue()] == pytest.approx(
            [optimum] * 2, abs=1e-5
        )


def test_the_papers_model_is_written_row_for_row(tmp_path):
    critnode.write_model(CNP(nx.path_graph(6), 1), tmp_path / "paper.lp", "paper")
    program = read_and_solved(tmp_path / "paper.lp").getLp()
    assert (program.num_col_, program.num_row_) == (6 + 15, 5 + 3 * 20 + 1)
    assert set(program.integrality_) == {highspy.HighsVarType.kInteger}


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_label_stays_a_comment(suffix, tmp_path):
    graph = nx.cycle_graph(["a\nend\nENDATA", "é", "x" * 999, "09", "b"])
    file = tmp_path / f"model.{suffix}"
    critnode.write_model(CNP(graph, 1), file)
    assert read_and_solved(file).getObjectiveValue() == pytest.approx(6)
    assert "v3 is node '09'" in file.read_text("ascii")


@pytest.mark.parametrize(
    ("file", "model", "costs", "cause"),
    [
        ("model.txt", "cuts", None, r"\.lp or \.mps"),
        ("model.lp", "papre", None, "did you mean 'paper'"),
        ("model.lp", "paper", [1e30, 1, 1], "too large or too small"),
    ],
)
def test_what_cannot_be_written_is_refused(file, model, costs, cause, tmp_path):
    with pytest.raises(CritnodeError, match=cause):
        critnode.write_model(CCCNP(nx.path_graph(3), 1, costs=costs), tmp_path / file, model)


def test_the_commands_solve_and_write_the_same_problem(tmp_path):
    problem = ["karate", "--max-size", 6, "--protect", "0", "--costs", "degree"]
    written = command("model", *problem, "--model", "compact", "--out", tmp_path / "karate.lp")
    assert written.returncode == 0, written.stderr
    solved = json.loads(command("solve", *problem, "--strategy", "exact", "--json").stdout)
    assert solved["optimal"]
    optimum = read_and_solved(tmp_path / "karate.lp").getObjectiveValue()
    assert solved["bound"] == pytest.approx(optimum)


def test_registering_the_strategy_does_not_load_highs():
    code = "import sys, critnode.strategies; sys.exit('highspy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=120).returncode == 0
