"""The search for what the engine does not know."""

from ..framework import CritnodeError, Operator, Problem, Run, Solution, Strategy, register, slot
from ..operators.subproblem import solve_subproblem
from ..problems import CCCNP, CNP, DeletionProblem

_OBJECTIVES = ("pairs", "largest", "components")
_PROXY_SHARE = 0.08  # of what is left, for each; the measure's own evaluations are the dear ones
_WALK = {"name": "lns", "construct": "random", "destroy": "trade-places", "repair": None}


@register("strategy", problems=(CNP, CCCNP), encoding="binary")
class FromProxies(Strategy):
    """For hops or your own measure: solve for the built-in objectives, and go on from there.

    `using` gives those answers and `construct` one more, and `then` starts from the best of them.
    """

    using: Operator = slot("strategy", "by-shape")
    construct: Operator | None = slot("construct", "adaptive-degree", None)
    then: Operator = slot("improve", "hop-anneal", _WALK)

    def problem_in(self, slot: str, problem: Problem) -> Problem:
        assert isinstance(problem, DeletionProblem)
        if not problem.variants & {"measure", "hops"}:
            raise CritnodeError(f"{self.entry} needs hops, or a subclass with its own measure")
        return _proxy(problem, "pairs") if slot == "using" else problem

    def search(self, run: Run, start: Solution | None) -> None:
        problem = run.problem
        assert isinstance(problem, DeletionProblem)
        if self.construct:
            run.evaluate(self.construct(run))
        has_choice = isinstance(problem, CNP) and not problem.hops
        for objective in _OBJECTIVES if has_choice else _OBJECTIVES[:1]:
            if run.done:
                return
            if found := solve_subproblem(
                run, self.using, _proxy(problem, objective), _PROXY_SHARE
            ).best:
                run.offer(found.solution)
        if not run.best and (plain := problem.plain_answer()) is not None:
            run.evaluate(plain)
        while run.best and not run.done:
            solve_subproblem(run, self.then, problem, 1.0, run.best.solution)


def _proxy(problem: DeletionProblem, objective: str) -> DeletionProblem:
    if isinstance(problem, CNP):
        return problem.with_objective(objective)
    return CCCNP.on_graph_of(problem, problem.limits)
