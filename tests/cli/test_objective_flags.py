"""An objective's parameters are flags of every command, and keys of an experiment."""

import shlex
from math import exp

import networkx as nx
import pytest

from critnode import run_experiment, tune
from critnode.framework.registry import isolated
from support import ROOT

PLUGIN = """
import critnode

@critnode.register("objective")
class Echo(critnode.Objective):
    chance: float | str = 0.5
    sources: list[str] | None = None
    seed: int = 0
    is_timed: bool = True
    weights: str | None = None

    def value(self, deleted):
        return self.network.matrix(deleted, self.weights).sum() / 2

    def describe(self, deleted):
        return {"given": [self.chance, self.sources, self.seed, self.is_timed]}
"""
EXAMPLE = "--plugin", ROOT / "examples/objective/accessibility.py", "--objective", "accessibility"
ROADS = [("a", "b", 1), ("b", "c", 2), ("c", "d", 1), ("a", "d", 9), ("d", "e", 3)]


@pytest.fixture
def roads(write):
    return write("from,to,km\n" + "".join(f"{u},{v},{km}\n" for u, v, km in ROADS), "roads.csv")


def accessibility(removed):
    graph = nx.Graph()
    graph.add_weighted_edges_from(road for road in ROADS if not set(road[:2]) & set(removed))
    distances = (d for _, row in nx.all_pairs_dijkstra_path_length(graph) for d in row.values())
    return sum(exp(-distance / 10) for distance in distances if distance) / 2


def line(*arguments):
    return shlex.join(map(str, arguments))


@pytest.fixture
def answer(critnode):
    """Each call loads its plug-ins afresh, as a new process would."""

    def answer(*arguments):
        with isolated():
            return critnode(line(*arguments, "--json"))

    return answer


def test_each_command_takes_them(answer, roads):
    given, limits = ("--lengths", "km", roads, *EXAMPLE), ("--max-evaluations", 100)
    best = pytest.approx(min(map(accessibility, "abcde")))
    assert answer("solve", *given, *limits, "--budget", 1, "--check")["objective"] == best
    assert answer("pareto", *given, *limits, "--max-budget", 1)["front"][1]["objective"] == best
    assert answer("score", *given, "--remove", "e")["objective"] == pytest.approx(
        accessibility("e")
    )
    found = answer("dismantle", *given, *limits)
    assert found["curve"][0] == pytest.approx(accessibility(found["order"][:1]))


def test_they_are_read_by_their_types(critnode, answer, write, roads):
    echo = "score", roads, "--remove", "a", "--plugin", write(PLUGIN, "e.py"), "--objective=echo"
    flags = "--chance=p", "--sources", "1,b", "--objective-seed", -4, "--no-is-timed"
    assert answer(*echo, *flags)["given"] == ["p", ["1", "b"], -4, False]
    assert answer(*echo, "--chance", "0.25")["given"] == [0.25, None, 0, True]
    assert "--is-timed" in critnode(line(*echo, "--help"))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--distanse", "2"], "did you mean '--distance'"),
        (["--distance", "far"], "--distance: should be a valid integer"),
        (["--distance"], "--distance takes a value"),
        ([], "needs the parameter 'distance'"),
    ],
)
def test_a_mistake_names_the_flag(critnode, flags, message):
    assert message in critnode(f"solve karate --budget 1 --objective hops {line(*flags)}", code=2)


def test_a_study_follows_the_files_and_attributes_that_they_name(write, roads, tmp_path):
    write(PLUGIN, "echo.py")
    study = write("""
        plugins: [echo.py]
        instances:
          - graph: roads.csv
            problem: {name: cnp, budget: 1, objective: {name: echo, weights: [km, tolls.txt]}}
        strategies: {auto: auto}
        stop: {max_evaluations: 50}
        check: true
    """)
    for scale in 1, 2:
        write("".join(f"{u} {v} {10 * scale * km}\n" for u, v, km in ROADS), "tolls.txt")
        write("u,v,km\n" + "".join(f"{u},{v},{scale * km}\n" for u, v, km in ROADS), roads.name)
        records = run_experiment(study, tmp_path / "out", workers=1)
        assert [record.objective for record in records] == [3 * scale, 30 * scale]


def test_a_strategy_is_tuned_for_it(tmp_path):
    problem = {"name": "cnp", "budget": [2, 3, 4], "objective": "spectral-radius"}
    study = {
        "instances": [{"graph": "karate", "problem": problem}],
        "strategies": {"mine": {"name": "guided-swaps", "patience": {"between": [1, 50]}}},
        "stop": {"max_evaluations": 15},
        "tune": {"runs": 40},
    }
    assert {run.status for run in tune(study, tmp_path, workers=1).runs} == {"ok"}
