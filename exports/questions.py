"""What was asked, in a sentence, to stand over a page or a picture."""

from typing import Any

from ..engine.limits import NO_CAP
from ..problems import CCCNP, CNP, DeletionProblem
from ..strategies import Front, Plan, RemovalOrder
from ..writing.tables import shown
from .alternatives import counts_doses
from .style import by_value, what_counts


def question_of(found: Any) -> str:
    """`found` is what `solve`, `pareto`, `dismantle` or `defend` returned."""
    if isinstance(found, Plan):
        return _of_defence(found)
    if isinstance(found, Front):
        problem = found.result.problem.widest  # type: ignore[attr-defined]
        return f"How far can each budget of {spending(problem)} lower the {what_counts(problem)}?"
    if isinstance(found, RemovalOrder):
        problem, until = found.problem.sets, 100 * found.problem.until
        goal = f", until the largest component is below {until:g}%{by_value(problem)}"
        return (
            f"In what order should {problem.items.noun}s be {verb_of(problem)} to lower the "
            f"{what_counts(problem)} soonest{goal * bool(until)}?"
        )
    return _of_result(found.problem)


def verb_of(problem: DeletionProblem) -> str:
    return "vaccinated" if counts_doses(problem) else "deleted"


def spending(problem: DeletionProblem) -> str:
    """What a budget is spent on."""
    return "doses" if counts_doses(problem) else f"deleted {problem.items.noun}s"


def spent_title(problem: DeletionProblem) -> str:
    """For the axis of a budget."""
    return "cost of the " * ("costs" in problem.variants) + spending(problem)


def _of_result(problem: DeletionProblem) -> str:
    noun, has_costs = problem.items.noun, "costs" in problem.variants
    if isinstance(problem, CCCNP):
        size, pairs = problem.limits.size_cap, problem.limits.pair_cap
        limit = f"a value of {shown(size)}" if by_value(problem) else _so_many(size, "node")
        goal = f"no component exceeds {limit}"
        if pairs < NO_CAP:
            goal = f"at most {shown(pairs)} {what_counts(problem)} are left"
        least = "cheapest" if has_costs else "fewest"
        return f"Which are the {least} {noun}s to delete, so that {goal}?"
    if not isinstance(problem, CNP):
        return f"Which {noun}s should be deleted for the problem {shown(problem.name)}?"
    chosen = _so_many(problem.budget, noun, has_costs)
    goal = f"to lower the {what_counts(problem)} the most"
    return f"Which {chosen} should be {verb_of(problem)} {goal}?"


def _of_defence(plan: Plan) -> str:
    problem, measures, attack = plan._problem, plan._problem._measures, plan._problem.attack
    chosen = _so_many(problem.budget, measures.noun, problem._has_costs)
    attacked = _so_many(attack.budget, attack.items.noun, "costs" in attack.variants)
    return (
        f"Which {chosen} should be {measures.field}, so that the worst attack on {attacked} "
        f"lowers the {what_counts(attack)} the least?"
    )


def _so_many(budget: float, noun: str, has_costs: bool = False) -> str:
    if has_costs:
        return f"{noun}s (at a cost of up to {shown(budget)})"
    return f"{shown(budget)} {noun}{'s' * (budget != 1)}"
