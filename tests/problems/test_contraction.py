"""A contraction is the same problem with fewer places to cut."""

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
