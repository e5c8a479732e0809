"""A contraction is the same problem with fewer places to cut."""

from collections import Counter

import numpy as np
import pytest

from critnode import CCCNP
from critnode.problems.contraction import contracted
from general_cases import OBJECTIVES, VARIANTS, Case


def contractions(problem):
    """Each with a solution of the coarse problem."""
    rng = np.random.default_rng(1)
    for _ in range(15):
        contraction = contracted(problem, rng.random(problem.size) < 0.6)
        coarse = contraction.problem
        yield contraction, (rng.random(coarse.size) < 0.5) & ~coarse.protected


@pytest.mark.parametrize("variants", VARIANTS)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_lifted_solution_has_the_same_cost_and_components(objective, variants):
    case = Case(2, variants, objective, nodes=16)
    problem = case.cnp(3)
    for contraction, solution in contractions(problem):
        coarse, lifted = contraction.problem, contraction.lifted(solution)
        removed = problem.labels_of(lifted)
        assert not (lifted & problem.protected).any()
        assert coarse.cost_of(solution) == case.spent(removed)
        assert sorted(coarse.connectivity(solution).sizes) == sorted(case.sizes(removed))
        assert coarse.evaluate(solution).feasible == (case.spent(removed) <= 3)
        assert (contraction.lowered(lifted) == solution).all()
        if objective != "pairs":
            assert coarse.evaluate(solution).objective == pytest.approx(case.measure(removed))


@pytest.mark.parametrize("limit", [{"max_size": 5}, {"max_total_pairs": 30}])
def test_a_limit_is_met_on_both_levels_or_on_neither(limit):
    problem = CCCNP(Case(2, "", nodes=16).graph, **limit)
    verdicts = [
        (c.problem.evaluate(s).feasible, problem.evaluate(c.lifted(s)).feasible)
        for c, s in contractions(problem)
    ]
    assert set(verdicts) == {(True, True), (False, False)}


def test_twins_merge_unless_a_known_solution_parts_them():
    problem = CCCNP([(end, middle) for end in "ab" for middle in "xyz"], 2)
    free = problem.solution_from(["x", "y", "z"])
    assert sorted(contracted(problem, free).problem.cost) == [0, 0, 3]
    parted = contracted(problem, free, [problem.solution_from(["y"])])
    assert sorted(parted.problem.cost) == [0, 0, 1, 2]


@pytest.mark.parametrize("variants", VARIANTS)
def test_gone_nodes_leave_out_the_same_components_from_every_solution(variants):
    case, rng = Case(2, variants, nodes=16), np.random.default_rng(1)
    problem = case.cnp(9)
    for _ in range(8):
        free = (rng.random(problem.size) < 0.6) & ~problem.protected
        gone = free & (rng.random(problem.size) < 0.3)
        if problem.cost_of(gone) > 9:
            continue
        contraction, left_out = contracted(problem, free, gone=gone), []
        coarse = contraction.problem
        for _ in range(4):
            solution = (rng.random(coarse.size) < 0.5) & ~coarse.protected
            lifted = contraction.lifted(solution)
            removed = problem.labels_of(lifted)
            assert (gone <= lifted).all() and (lifted <= free).all()
            assert (contraction.lowered(lifted) == solution).all()
            assert coarse.evaluate(solution).feasible == (case.spent(removed) <= 9)
            sizes, fewer = (
                Counter(case.sizes(removed)),
                Counter(coarse.connectivity(solution).sizes),
            )
            assert fewer <= sizes
            left_out.append(sizes - fewer)
        assert left_out == left_out[:1] * 4
