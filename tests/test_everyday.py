"""Everyday situations in which work could be lost, or a wrong answer given in silence."""

import csv
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import critnode
from critnode import CNP, CritnodeError, PluginError

LIMITS = {"max_evaluations": 100, "seed": 1, "workers": 1}


@pytest.mark.parametrize(
    ("hub", "twin", "written"),
    [("1.10", "1.1", "1.10"), ("1e3", "1000.0", "1e3"), ("+5", "5", "+5"), ("1000", "7", "1e3")],
)
def test_a_label_in_yaml_keeps_its_spelling(write, tmp_path, hub, twin, written):
    write(f"from,to\n{twin},20\n{hub},20\n{hub},21\n{hub},22\n20,23\n", "2.50")
    study = write(f"""
        instances:
          - {{name: 3.10, graph: 2.50, problem: {{name: cnp, budget: 1, protect: [{written}]}}}}
        strategies: {{plain: degree}}
        """)
    [run] = critnode.run_experiment(study, tmp_path / "out", workers=1)
    assert (run.instance, [str(node) for node in run.details["removed"]]) == ("3.10", ["20"])


def test_a_flag_among_labels_is_not_the_node_1():
    with pytest.raises(CritnodeError, match="unknown node"):
        critnode.score(nx.path_graph(5), [True, 3])


def test_flags_in_a_series_go_by_label_in_every_command():
    graph = nx.path_graph("abcde")
    flags = pd.Series({"c": True, "e": False, "d": False, "b": True, "a": False})
    assert sorted(critnode.score(graph, flags)["removed"]) == ["b", "c"]
    assert critnode.solve(CNP(graph, 1, protect=flags), **LIMITS).removed == ["d"]
    assert critnode.pareto(graph, 1, protect=flags, **LIMITS).points[-1].removed == ["d"]
    assert set(critnode.dismantle(graph, protect=flags, **LIMITS).order) <= set("ade")
    for unordered in flags, dict(flags), set("bc"):
        with pytest.raises(CritnodeError, match="no order"):
            critnode.score(graph, order=unordered)


def test_any_objective_that_is_nan_is_refused():
    class Holed(critnode.Problem):
        size, objective_names = 4, ("first", "second")

        def evaluate(self, solution):
            return critnode.Score(1, others=(np.nan,))

    with pytest.raises(PluginError, match="a number for each"):
        critnode.solve(Holed(), "nsga2", **LIMITS)


def test_an_error_in_the_callback_is_laid_at_its_door():
    with pytest.raises(PluginError, match=r"^on_progress raised ZeroDivisionError.*test_everyday"):
        critnode.solve(CNP("karate", 3), on_progress=lambda _: 1 / 0, **LIMITS)


def test_a_distant_time_limit_changes_nothing():
    problem = CNP(nx.watts_strogatz_graph(200, 4, 0.1, seed=2), 25)
    limits = LIMITS | {"max_evaluations": 1000}
    free, capped = (critnode.solve(problem, time_limit=t, **limits) for t in (None, 60))
    assert capped.removed == free.removed


def test_labels_of_numpy_and_tuples_go_through_json(tmp_path):
    front = critnode.pareto(nx.star_graph(np.arange(4)), 1, **LIMITS)
    critnode.save(front, tmp_path / "front.csv")
    *_, last = csv.DictReader((tmp_path / "front.csv").read_text().splitlines())
    assert json.loads(last["removed"]) == json.loads(json.dumps(front.to_dict()))["knee"]["removed"]
    assert json.loads(last["removed"]) == [0]
    grid = nx.grid_2d_graph(3, 3)
    stored = json.loads(json.dumps(critnode.dismantle(grid, **LIMITS).to_dict()))
    assert critnode.score(grid, order=stored["order"])["area"] == stored["area"]


def test_saving_through_a_link_keeps_the_link_and_the_permissions(tmp_path):
    behind, link = tmp_path / "behind.csv", tmp_path / "link.csv"
    behind.touch(0o640)
    link.symlink_to(behind)
    critnode.save(critnode.solve(CNP(nx.star_graph("hab"), 1), **LIMITS), link)
    assert link.is_symlink()
    assert (behind.read_text().splitlines()[1][:6], behind.stat().st_mode & 0o777) == (
        "h,true",
        0o640,
    )
