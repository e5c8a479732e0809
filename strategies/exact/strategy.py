"""The strategy that proves its answer."""

from typing import ClassVar

from ...engine.limits import Limits
from ...framework import (
    CritnodeError,
    Operator,
    Problem,
    Run,
    Solution,
    Stop,
    Strategy,
    register,
    slot,
)
from ...operators.repair.greedy import repaired
from ...operators.subproblem import search_in
from ...problems import CCCNP, CNP
from ..lower_cap import cap_below
from .models import Model, core_of, refuse_if_too_large
from .reduction import modelled

_FIRST_TURN = 20_000  # evaluations, of the search and then of the proof; each turn doubles them
_SEARCH_SHARE = 0.3  # of what is left of the budget, at most, for one turn of the search


@register("strategy", problems=(CNP, CCCNP), needs=("sizes", "nodes"), refuses=("values",))
class Exact(Strategy):
    """Prove the optimum by branch and cut on HiGHS; stopped early, give a lower bound.

    `model` is `cuts`, the listed `compact`, or the `paper`'s. `warm_start` finds the solution to
    beat, and has further turns while the proof lasts. With no limit, it runs until it is done.
    Its objectives are `pairs` and `largest`.
    """

    model: Model = "cuts"
    warm_start: Operator | None = slot("strategy", "auto", None)
    default_stop: ClassVar[Stop] = Stop()

    def problem_in(self, slot: str, problem: Problem) -> Problem:
        if isinstance(problem, CNP) and "largest" in problem.variants:
            return CCCNP.on_graph_of(problem, Limits(size_cap=max(float(problem.floor), 1.0)))
        return problem

    def check(self, problem: Problem) -> None:
        problem = self.problem_in("warm_start", problem)
        if "objective" in problem.variants:
            objective = problem.objective_names[0]
            raise CritnodeError(f"{self.entry} does not fit the objective {objective!r}")
        problem = modelled(problem)
        if self.model != "cuts":
            instead = "the model 'cuts', which lists no rows, or the strategy 'auto'"
            refuse_if_too_large(core_of(problem, self.model), self.model, instead)

    def slot_stop(self, problem: Problem) -> Stop:
        return self.default_stop

    def search(self, run: Run, start: Solution | None) -> None:
        from .splitting import advance, proof_steps  # loads HiGHS

        if isinstance(run.problem, CNP) and "largest" in run.problem.variants:
            self._lower_cap(run, run.problem)
            return
        steps = proof_steps(run, self.model)
        known, turn = start, _FIRST_TURN
        while not run.done:
            if self.warm_start:
                search_in(run, self.warm_start, known, run.share(_SEARCH_SHARE, turn))
            if not advance(run, steps, turn):
                return
            known, turn = None, 2 * turn

    def _lower_cap(self, run: Run, problem: CNP) -> None:
        """The largest component is the least once CC-CNP below it is proven to cost too much."""
        run.offer(repaired(problem.plain_answer(), problem, run.rng))
        while run.best and not run.done:
            largest = run.best.score.objective
            capped = CCCNP.on_graph_of(problem, Limits(size_cap=cap_below(largest, problem)))
            inner = run.child(Stop(target=problem.limits.budget), capped)
            search_in(inner, self)
            if not inner.best:
                return
            run.offer(repaired(inner.best.solution, problem, run.rng))
            if (inner.bound or capped.floor) > problem.limits.budget:
                run.prove(largest)
