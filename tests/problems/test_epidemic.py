"""The epidemic threshold."""

import csv
from importlib.resources import files
from math import cos, pi

import networkx as nx
import numpy as np
import pytest
import yaml

import critnode
from support import command


@pytest.mark.parametrize("nodes", [30, 400])
def test_it_is_the_inverse_of_the_largest_eigenvalue(nodes):
    graph = nx.gnm_random_graph(nodes, nodes, seed=1)
    facts = critnode.score(graph, range(5), epidemic=True)
    for measures, part in (facts["before"], graph), (facts, graph.subgraph(range(5, nodes))):
        largest = np.linalg.eigvalsh(nx.to_numpy_array(part))[-1]
        assert measures["epidemic_threshold"] == pytest.approx(1 / largest)


def test_a_long_path_whose_eigenvalues_crowd_together():
    found = critnode.score(nx.path_graph(3000), epidemic=True)["epidemic_threshold"]
    assert found == pytest.approx(0.5 / cos(pi / 3001), rel=1e-5)


def test_without_edges_there_is_no_threshold():
    result = critnode.solve(critnode.CCCNP(nx.star_graph(9), 1, epidemic=True), "degree")
    assert result.epidemic_threshold is None
    assert result.before["epidemic_threshold"] == pytest.approx(1 / 3)


def test_it_is_computed_only_on_request():
    assert "epidemic_threshold" not in critnode.score(nx.path_graph(3))


def test_the_shipped_study_gives_it_for_every_run(tmp_path):
    study = yaml.safe_load((files("critnode.experiments") / "studies/epidemic.yaml").read_text())
    outbreak = {"name": "outbreak", "chance": 0.4}
    problem = study["instances"][0]["problem"] | {"budget": "10%", "objective": outbreak}
    instances = [{"graph": "karate", "problem": problem}]
    study |= {"instances": instances, "seeds": 1, "stop": {"max_evaluations": 50}}
    (tmp_path / "short.yaml").write_text(yaml.safe_dump(study))
    done = command("run", "short.yaml", "--out", "out", "--workers", 1, "--no-report", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    rows = list(csv.DictReader((tmp_path / "out/results.csv").read_text().splitlines()))
    assert {row["strategy"] for row in rows} == set(study["strategies"])
    for row in rows:
        assert float(row["epidemic_threshold"]) > float(row["before.epidemic_threshold"]) * 0.999
    cases = {row["strategy"]: float(row["objective"]) for row in rows}
    assert max(cases["outbreak"], cases["pairs"], cases["spectral-radius"]) < cases["random"]
