"""Every problem with every objective, and random options and strategies, against networkx."""

import os

import numpy as np
import pytest

from critnode.engine.connectivity import connectivity
from critnode.framework.registry import entries
from critnode.graphs import as_graph
from differential import KINDS, PROBLEMS
from questions import DELETED, OBJECTIVES, Question


@pytest.mark.parametrize(("problem", "objective"), KINDS)
def test_all_figures_are_those_of_networkx(problem, objective):
    first = KINDS.index((problem, objective))
    rounds = {"cnp": 3, "cc_cnp": 12}.get(problem, 1)
    for seed in range(first, first + 100 * rounds, 100):
        question = Question(np.random.default_rng(seed), objective, DELETED[seed % 3], nodes=8)
        print(question)  # shown if it fails
        PROBLEMS[problem](question, {"max_evaluations": 100, "seed": seed, "workers": 1})


def test_no_built_in_objective_is_left_out():
    assert {entry.name for entry in entries("objective")} <= set(OBJECTIVES)


@pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="indices are not checked")
def test_the_bounds_checks_reach_our_kernels():
    with pytest.raises(IndexError, match="out of bounds"):
        connectivity(as_graph([(0, 1), (1, 2)]), np.zeros(2, bool))
