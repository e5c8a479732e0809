"""Each example does what its README says."""

import itertools
import json
import subprocess
import sys
import tomllib

import networkx as nx
import numpy as np
import pytest
import yaml

import critnode
from critnode.experiments.study import load_study
from support import ROOT, command, dask_scheduler, installed, pairs_without, subsets

EXAMPLES = ROOT / "examples"
MUTATION = EXAMPLES / "mutation/study.yaml"


def read(file):
    return yaml.safe_load((EXAMPLES / file).read_text())


def answers(records):
    return [(r.instance, r.strategy, r.seed, r.objective, r.details["removed"]) for r in records]


def used(result):
    return {(part.kind, part.name) for part in result.operators if part.calls}


@pytest.fixture(scope="module")
def on_workers(tmp_path_factory):
    out = tmp_path_factory.mktemp("mutation")
    return critnode.run_experiment(MUTATION, out, workers=2), out


@pytest.mark.parametrize(
    ("kind", "file"), [("mutation", "mutation/swap.py"), ("destroy", "destroy/shatter.py")]
)
def test_a_new_operator_takes_at_most_15_lines_and_passes_the_check(kind, file):
    path, graph = EXAMPLES / file, critnode.read_graph("karate")
    assert len(path.read_text().splitlines()) <= 15
    critnode.load_plugin(path)
    for problem in critnode.CNP(graph, 5, protect=[0]), critnode.CCCNP(graph, 5):
        critnode.check_operator(kind, path.stem, problem)


def test_the_mutation_is_compared_with_bit_flip_in_a_report(on_workers):
    records, out = on_workers
    assert {record.status for record in records} == {"ok"}
    for record in records:
        assert {p["name"] for p in record.operators if p["kind"] == "mutation"} == {record.strategy}
    page = critnode.report(out).read_text(encoding="utf-8")
    assert all(word in page for word in ("Swap against bit-flip", "Wilcoxon"))


def test_the_mutation_gives_in_this_process_what_it_gave_on_workers(on_workers):
    critnode.load_plugin(MUTATION.with_name("swap.py"))
    study = read(MUTATION)
    problem = critnode.CNP(critnode.read_graph("karate"), "15%")
    for record in [record for record in on_workers[0] if record.strategy == "swap"][:3]:
        here = critnode.solve(
            problem, study["strategies"]["swap"], seed=record.seed, **study["stop"]
        )
        assert here.removed == record.details["removed"]
        assert [p.evaluations for p in here.trace] == [point[1] for point in record.trace]


def test_the_mutation_gives_the_same_on_dask(on_workers, tmp_path):
    with dask_scheduler(tmp_path) as (address, dask_worker), dask_worker():
        records = critnode.run_experiment(MUTATION, tmp_path / "out", scheduler=address)
    assert answers(records) == answers(on_workers[0])


def test_the_destroy_operator_is_the_same_compiled_with_no_compiler_in_reach(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    records = critnode.run_experiment(EXAMPLES / "destroy/study.yaml", tmp_path, workers=1)
    found = {}
    for record in records:
        [name] = [part["name"] for part in record.operators if part["kind"] == "destroy"]
        found.setdefault(name, []).append(record.details["removed"])
    assert found["shatter"] == found["shatter-compiled"] != found["scatter"]


def test_the_benchmarks_built_in_does_what_the_destroy_operator_does():
    benchmark = critnode.load_plugin(ROOT / "benchmarks/plugin.py")
    shatter = critnode.load_plugin(EXAMPLES / "destroy/shatter.py").shatter
    graph = nx.les_miserables_graph()
    problem = critnode.CNP(graph, 5, protect=["Valjean"])
    ours, theirs = (
        operator(problem.plain_answer(), problem, np.random.default_rng(1))
        for operator in (benchmark.crumble, shatter)
    )
    assert ours.tolist() == theirs.tolist()
    assert 1 < problem.describe(theirs)["largest"] <= 0.7 * len(graph)


def test_the_hybrid_uses_all_its_parts():
    problem = critnode.CNP(nx.les_miserables_graph(), 10)
    result = critnode.solve(problem, read("hybrid/hybrid.yaml"), max_evaluations=1500, seed=1)
    assert {name for _, name in used(result)} >= {"independent-set", "path-relinking", "anneal"}
    assert result.objective < critnode.solve(problem, "adaptive-degree", seed=1).objective


def test_the_ant_colony_learns_and_its_study_is_valid():
    series = load_study(EXAMPLES / "hybrid/study.yaml").series
    assert {one.strategy for one in series} == {
        "grasp+pr",
        "ants",
        "islands",
        "adaptive-lns",
        "auto",
    }
    critnode.load_plugin(EXAMPLES / "hybrid/ants.py")
    problem = critnode.CNP(nx.gnm_random_graph(100, 150, seed=1), 15)
    critnode.check_operator("construct", "ant", problem)
    learning, forgetful = (
        critnode.solve(
            problem,
            {
                "name": "multistart",
                "construct": {"name": "ant", "evaporation": rate},
                "improve": None,
            },
            max_evaluations=600,
            seed=1,
        ).objective
        for rate in (0.1, 0)
    )
    assert learning < 0.8 * forgetful


def test_five_strategies_pack_the_knapsack_within_two_percent_of_brute_force(tmp_path):
    bag = read("knapsack/study.yaml")["instances"][0]["problem"]
    fitting = (
        s for s in subsets(range(12)) if sum(bag["weights"][i] for i in s) <= bag["capacity"]
    )
    best = max(sum(bag["values"][item] for item in items) for items in fitting)
    records = critnode.run_experiment(EXAMPLES / "knapsack/study.yaml", tmp_path, workers=1)
    assert {record.strategy for record in records} == {
        "ga",
        "multistart",
        "pymoo",
        "annealing",
        "tabu",
    }
    for record in records:
        assert 0.98 * best <= sum(bag["values"][item] for item in record.details["items"]) <= best
        assert record.details["weight"] <= bag["capacity"]
    knapsack = critnode.load_plugin(EXAMPLES / "knapsack/knapsack.py").Knapsack
    critnode.check_problem(knapsack(bag["values"], bag["weights"], bag["capacity"]))


def test_deaps_and_pymoos_operators_fill_slots():
    problem = critnode.CNP(nx.karate_club_graph(), 5)
    result = critnode.solve(problem, read("libraries/mixed.yaml"), max_evaluations=500, seed=1)
    assert used(result) >= {("crossover", "pymoo"), ("mutation", "deap")}
    assert result.objective == 45


def test_the_package_registers_through_its_entry_point_and_passes_its_own_test(tmp_path):
    folder = EXAMPLES / "package"
    project = tomllib.loads((folder / "pyproject.toml").read_text())
    for module in project["tool"]["setuptools"]["py-modules"]:
        (tmp_path / f"{module}.py").write_bytes((folder / f"{module}.py").read_bytes())
    points = project["project"]["entry-points"]["critnode.plugins"]
    options = {"env": installed(tmp_path, "acquaintance", points), "cwd": tmp_path}
    ran = command(
        "solve",
        "karate",
        "--budget",
        5,
        "--strategy",
        "acquaintance",
        "--seed",
        1,
        "--json",
        **options,
    )
    result = json.loads(ran.stdout)
    assert {0, 33} <= set(result["removed"])
    assert result["objective"] == pairs_without(nx.karate_club_graph(), result["removed"])
    line = sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", folder
    subprocess.run(line, check=True, timeout=300, **options)


def test_the_objective_is_swept_by_name_in_a_study(tmp_path):
    graph = nx.les_miserables_graph()
    records = critnode.run_experiment(EXAMPLES / "objective/study.yaml", tmp_path, workers=1)
    assert len(records) == 16
    for record in records:
        removed, chance = record.details["removed"], 0.01 if "0.01" in record.instance else 0.1
        hidden = ([], list(map(tuple, removed))) if "edges" in record.instance else (removed, [])
        sizes = map(len, nx.connected_components(nx.restricted_view(graph, *hidden)))
        assert record.objective == pytest.approx(sum(s * (1 - (1 - chance) ** s) for s in sizes))


def test_the_triangles_are_counted_rightly_at_each_tier():
    critnode.load_plugin(EXAMPLES / "tiers/triangles.py")
    graph, found = nx.les_miserables_graph(), set()
    for name in read("tiers/study.yaml")["instances"][0]["problem"]["objective"]:
        critnode.check_objective(name, graph)
        result = critnode.solve(critnode.CNP(graph, 6, objective=name), max_evaluations=300, seed=1)
        left = nx.restricted_view(graph, result.removed, [])
        assert result.objective == sum(nx.triangles(left).values()) // 3
        found.add(result.objective)
    assert len(found) == 1


def test_the_measure_reaches_the_least_efficiency():
    graph = nx.florentine_families_graph()

    def efficiency(removed):
        left = graph.copy()
        left.remove_edges_from(list(graph.edges(removed)))
        return nx.global_efficiency(left)

    done = command(
        "solve", "florentine", "--problem", "efficiency", "--budget", 2, "--json", "--seed", 1,
        "--plugin", EXAMPLES / "measure/efficiency.py", "--max-evaluations", 600,
    )  # fmt: skip
    best = min(map(efficiency, itertools.combinations(graph, 2)))
    assert json.loads(done.stdout)["objective"] == pytest.approx(best)


def test_the_ablation_study_shows_what_shift_is_worth(tmp_path):
    study = read("annealer/study.yaml") | {"seeds": 2, "plugins": [EXAMPLES / "annealer/parts.py"]}
    records = critnode.run_experiment(study, tmp_path, workers=1)
    assert {record.status for record in records} == {"ok"}
    totals = {
        name: sum(record.objective for record in records if record.strategy == name)
        for name in study["strategies"]
    }
    assert totals["whole"] < totals["no-shift"]
    assert len(set(totals.values())) == len(totals)
