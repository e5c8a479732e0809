"""`auto` says what it chose, and its configuration is short and repeats the run."""

import json
import re

import networkx as nx
import pytest

import critnode
from critnode import CCCNP, CNP, Dismantling, TradeOff
from own_objectives import ByGains, ByState, ByValue
from support import Ones

GRAPH = nx.les_miserables_graph()


@pytest.mark.parametrize(
    ("problem", "said"),
    [
        (CNP(GRAPH, 10), "by-shape: a memetic pool of annealers for small graphs"),
        (CCCNP(GRAPH, 10), "by-shape"),
        (CNP(GRAPH, 10, objective="largest"), "lower-cap"),
        (CNP(GRAPH, 10, objective=ByValue), "from-proxies: .* only a value"),
        (CNP(GRAPH, 10, objective=ByGains), "from-proxies: .* its gains guide"),
        (CNP(GRAPH, 10, objective=ByState), "from-proxies: .* has a state"),
        (TradeOff(GRAPH, 4), "sweep"),
        (Dismantling(GRAPH, 0.2), "memetic: a memetic pool of orders"),
        (Ones(), "multistart"),
    ],
)
def test_it_explains_its_choice_and_its_configuration_repeats_the_run(problem, said):
    limits = {"max_evaluations": 300, "seed": 1, "workers": 2}
    first = critnode.solve(problem, **limits)
    assert re.match(f"auto chose {said}", first.explanation)
    assert first.to_dict()["explanation"] == first.explanation
    again = critnode.solve(problem, json.loads(json.dumps(first.configuration)), **limits)
    assert again.solution.tolist() == first.solution.tolist()
    assert [point[1:] for point in again.trace] == [point[1:] for point in first.trace]
    assert again.configuration == first.configuration


def test_the_configuration_holds_only_the_pool_that_ran():
    configuration = critnode.solve(CNP(GRAPH, 10), max_evaluations=50).configuration
    assert set(configuration["using"]) == {"name", "stop", "small"}
    assert len(json.dumps(configuration, indent=1).splitlines()) < 300


def test_another_strategy_has_no_explanation():
    assert critnode.solve(CNP(GRAPH, 10), "degree").explanation is None
