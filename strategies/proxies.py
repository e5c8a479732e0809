"""The search for a measure that the engine does not know."""

from ..framework import CritnodeError, Operator, Problem, Run, Solution, Strategy, register, slot
from ..problems import CCCNP, CNP, DeletionProblem
from .nesting import searched

_OBJECTIVES = ("pairs", "largest", "components")
_PROXY_SHARE = 0.08  # of what is left, for each; the measure's own evaluations are the dear ones
_WALK = {"name": "lns", "construct": "random", "destroy": "trade-places", "repair": None}


@register("strategy", problems=(CNP, CCCNP), encoding="binary")
class FromProxies(Strategy):
    """For a measure of your own: solve for the built-in objectives, and go on from there.

    `using` gives those answers, and `then` starts from the one that the measure likes best.
    """

    using: Operator = slot("strategy", "by-shape")
    then: Operator = slot("improve", _WALK)

    def slot_problem(self, problem: Problem) -> Problem:
        assert isinstance(problem, DeletionProblem)
        if "measure" not in problem.variants or "hops" in problem.variants:
            raise CritnodeError(f"{self.entry} needs a subclass with its own measure, and no hops")
        return _proxy(problem, "pairs")

    def check(self, problem: Problem) -> None:
        self.then.fitted(problem)

    def search(self, run: Run, start: Solution | None) -> None:
        problem = run.problem
        assert isinstance(problem, DeletionProblem)
        for objective in _OBJECTIVES if isinstance(problem, CNP) else _OBJECTIVES[:1]:
            if found := searched(run, self.using, _proxy(problem, objective), _PROXY_SHARE).best:
                run.offer(found.solution)
        if (plain := problem.plain_answer()) is not None:
            run.evaluate(plain)
        while run.best and not run.done:
            searched(run, self.then, problem, 1.0, run.best.solution)


def _proxy(problem: DeletionProblem, objective: str) -> DeletionProblem:
    if isinstance(problem, CNP):
        return problem.with_objective(objective)
    return CCCNP.on_graph_of(problem, problem.limits)
