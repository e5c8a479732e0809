"""Greedy repair: delete what cuts most, restore what costs least."""

import threading

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Flags
from ...engine.components import Components, label_components, spent
from ...engine.greedy import TINY_COST, delete_best, restore_cheapest
from ...engine.limits import NO_CAP, has_budget
from ...engine.spans import typed_once
from ...framework import Run, Solution, register
from ...framework.running.deadline import is_overdue
from ...problems import CCCNP, CNP, Defence, DeletionProblem
from .by_effect import by_effect
from .defence import completed

_WASTEFUL = "objective", "values", "edges"
_NOTHING = 1e-9  # in units of the objective
# On a small graph, making a state's arrays takes longer than the repair, so each thread keeps one.
_reused, _MOST_REUSED = threading.local(), 2000
_REPAIRS_TO_REUSE = 8  # in a row on one problem; preparing the state takes as long as several
_FEW_EDGES = 1000  # up to here a repair is too short to be worth a look at the clock


@register("repair", problems=(CNP, CCCNP, Defence), encoding="binary")
def greedy(
    solution: Solution, problem: DeletionProblem | Defence, rng: Generator, *, run: Run
) -> Solution:
    """Make a solution feasible and leave no slack, by the best gain or least harm for the cost.

    For an objective that is no sum over the components' sizes, this is `by-effect`. A defence
    gains one measure at a time, each against the worst attack that is left.
    """
    if isinstance(problem, CNP):  # first, as a failing test of an abstract class is slow
        if "sizes" not in problem.capabilities:
            return by_effect(solution, problem, rng, run=run)
    elif isinstance(problem, Defence):
        return completed(solution, problem, rng, run)
    return repaired(solution, problem, rng)


def repaired(solution: Solution, problem: DeletionProblem, rng: Generator) -> Solution:
    """The greedy repair by the engine's terms."""
    if problem.graph.edge_count > _FEW_EDGES and has_budget(problem.limits) and is_overdue():
        return _bought(solution & ~problem.protected, problem.limits.budget, problem)
    if problem.size > _MOST_REUSED:
        return repaired_state(solution, problem, rng).deleted
    if getattr(_reused, "problem", None) is not problem:
        _reused.state, _reused.repairs, _reused.problem = None, 0, problem
    _reused.repairs += 1
    if _reused.repairs < _REPAIRS_TO_REUSE:
        return repaired_state(solution, problem, rng).deleted
    if _reused.state is None:
        _reused.state = typed_once(problem.components(solution))
    state: Components = _reused.state
    np.greater(solution, problem.protected, state.deleted)
    label_components(state)
    return _repaired(state, problem, rng).deleted.copy()


def repaired_state(solution: Solution, problem: DeletionProblem, rng: Generator) -> Components:
    return _repaired(problem.components(solution & ~problem.protected), problem, rng)


def _repaired(state: Components, problem: DeletionProblem, rng: Generator) -> Components:
    limits, is_wasteful = problem.limits, may_waste(problem)
    if is_wasteful and spent(state) <= limits.budget:
        restore_needless(state, problem, rng)
    if spent(state) <= limits.budget and not delete_best(state, limits, rng):
        state = problem.components(state.deleted | _enough_to_delete(state, problem))
    if spent(state) > limits.budget or not has_budget(limits):
        restore_cheapest(state, limits, rng)
        if spent(state) > limits.budget:  # overdue
            return problem.components(_bought(state.deleted, limits.budget, problem))
        if "costs" in problem.variants and has_budget(limits):
            delete_best(state, limits, rng)  # the last restoration may have left some change
    if is_wasteful:
        restore_needless(state, problem, rng)
    return state


def may_waste(problem: DeletionProblem) -> bool:
    """Whether it is common for a deletion to gain nothing, as for an edge that cuts nothing."""
    return not problem.variants.isdisjoint(_WASTEFUL) and has_budget(problem.limits)


def restore_needless(state: Components, problem: DeletionProblem, rng: Generator) -> None:
    restore_cheapest(state, problem.limits, rng, _NOTHING * state.terms.unit)


def _enough_to_delete(state: Components, problem: DeletionProblem) -> Flags:
    """In one go: what the budget buys by degree, or all nodes of the components over the cap."""
    free, limits = ~state.deleted & ~problem.protected, problem.limits
    if limits.size_cap < NO_CAP:
        free &= state.size[state.component] > limits.size_cap
    elif has_budget(limits):
        return _bought(free, limits.budget - spent(state), problem)
    return free


def _bought(choice: Flags, funds: float, problem: DeletionProblem) -> Flags:
    nodes, bought = np.flatnonzero(choice), np.zeros_like(choice)
    worth = problem.graph.degrees[nodes] / (problem.cost[nodes] + TINY_COST)
    nodes = nodes[np.argsort(-worth, kind="stable")]
    bought[nodes[np.cumsum(problem.cost[nodes]) <= funds]] = True
    return bought
