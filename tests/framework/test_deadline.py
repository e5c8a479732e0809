"""Long steps give up once the answer is overdue, and coarse runs are charged by their size."""

import itertools

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CCCNP, CNP
from critnode.engine import greedy
from critnode.framework import Run, Stop
from critnode.framework.running import clock
from critnode.framework.running.deadline import due_in, is_overdue
from critnode.framework.running.monitor import Monitor
from critnode.framework.running.run import BudgetSpent
from critnode.operators.construct.corehd import corehd
from critnode.problems.objectives import hops
from support import Ones, sizes_without

GRAPH = nx.gnm_random_graph(3000, 6000, seed=1)


@pytest.mark.parametrize("looks", [0, 5, 30, 60])
def test_a_construction_that_is_cut_short_is_still_feasible(looks, monkeypatch):
    monkeypatch.setattr(greedy, "_NODES_IN_A_SLICE", 100)
    for problem in CNP(GRAPH, 300, protect=[0]), CCCNP(GRAPH, 30, protect=[0]):
        left = itertools.count(looks, -1)
        with due_in(lambda left=left: next(left) - 0.5):
            solution = corehd(problem, np.random.default_rng(1))
        assert next(left) < 0
        assert problem.evaluate(solution).feasible
    assert max(sizes_without(GRAPH, np.flatnonzero(solution))) <= 30


def test_a_long_count_is_given_up_and_made_only_once(monkeypatch):
    problem = CNP(nx.gnm_random_graph(6000, 30_000, seed=1), 5, hops=5)
    nothing = np.zeros(6000, bool)
    with due_in(lambda: -1), pytest.raises(BudgetSpent):
        problem.evaluate(nothing)
    score = problem.evaluate(nothing)
    monkeypatch.delattr(hops, "_count_ends")
    assert problem.evaluate(nothing) == score


def test_the_deadline_reaches_other_threads(monkeypatch):
    seconds, heard = [0.0], []
    monkeypatch.setattr(clock, "now", lambda: seconds[0])

    def job(run):
        heard.append(is_overdue())
        seconds[0] = 9.0
        heard.append(is_overdue())

    class Threaded(critnode.Strategy):
        def search(self, run, start):
            run.evaluate(np.zeros(12, bool))
            run.parallel([job])

    critnode.solve(Ones(), Threaded(), time_limit=5, workers=2)
    assert heard == [False, True]


def test_a_coarse_run_gets_more_evaluations_and_never_overdraws():
    coarse = Ones()
    coarse.evaluation_share = 0.03
    run = Run(Ones(), Stop(max_evaluations=10), np.random.default_rng(1), 1, Monitor())
    inner = run.child(Stop(), coarse)
    assert inner.allowance(1000) == 334
    inner.spend(100)
    assert run.evaluations == 3
    inner.spend(1000)
    assert (inner.evaluations, run.evaluations, inner.done) == (334, 10, True)


def test_the_best_of_a_huge_problem_is_not_scored_again_on_its_way_out_of_each_slot():
    class Huge(critnode.Problem):
        size, scorings = 1_000_000, 0

        def evaluate(self, solution):
            self.scorings += 1
            return critnode.Score(int(solution.sum()))

    problem, inner = Huge(), {"name": "constructive", "construct": "constructive"}
    result = critnode.solve(problem, {"name": "constructive", "construct": inner}, seed=1)
    assert result.objective == result.solution.sum()
    assert problem.scorings == 2  # once when found, and once for the result
