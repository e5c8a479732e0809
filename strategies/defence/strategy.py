"""The search for a defence."""

import copy
from contextlib import suppress
from math import ceil, inf
from typing import cast

from ...framework import Operator, Problem, Run, Solution, Stop, Strategy, register, slot
from ...framework.running.deadline import due_in
from ...framework.running.default_limits import finite_run
from ...framework.running.run import BudgetSpent
from ...operators.subproblem import solve_subproblem
from ...problems import Defence
from ...problems.cnp import _ROUNDING
from ...problems.defence.measures import NOTHING, Chosen
from ...problems.defence.problem import Step, chosen_in
from .contest import Contest
from .game import Game
from .moves import Moves
from .phase import Phase

_DEFAULT_EVALUATIONS = 200_000  # where nothing else limits the run
# Shares of what is left when each phase begins.
_FIRST_ATTACK, _BUILDING, _IMPROVING, _LONG_ATTACK, _CURVE = 0.04, 0.1, 0.36, 0.65, 0.25
# A long attack that ends within the first share of its phase leaves time to improve again, until
# the second share of the run is spent.
_EARLY, _LAST_ROUND = 0.2, 0.8
_CONSTRUCTION, _STARTS = 0.02, 0.05
_RESTARTS = (0.35, *[0.05] * 13)
_LEAST_POINTS, _MOST_POINTS = 5, 40  # of the curve


@register("strategy", problems=Defence, encoding="binary")
class AttackPool(Strategy):
    """Answer the attacks found so far, and attack the answer; on a small case, until it is proven.

    Old attacks are fitted to a new defence by `repair` and `improve`. The problem's attacker has a
    long turn at the end, so that the harm is not understated. With `using`, that strategy chooses
    the defence, which then gets the same long attack.
    """

    using: Operator | None = slot("strategy", None)
    construct: list[Operator] = slot("construct", "betweenness", "degree", many=True)
    repair: Operator = slot("repair", "greedy")
    improve: Operator = slot("improve", {"name": "anneal", "start_temperature": 0.16}, "auto")

    def problem_in(self, slot: str, problem: Problem) -> Problem:
        return problem if slot == "using" else cast(Defence, problem)._sample

    def slot_stop(self, problem: Problem) -> Stop:
        return Stop()

    def search(self, run: Run, start: Solution | None) -> None:
        problem = cast(Defence, run.problem)
        limited = finite_run(run, min(run.stagnation or _DEFAULT_EVALUATIONS, _DEFAULT_EVALUATIONS))
        search = _Search(Game(limited, problem, self.repair, self.improve))

        def seconds_left() -> float:
            return -inf if run.stopped_by == "interrupt" else run._budget.seconds_left

        with suppress(BudgetSpent), due_in(seconds_left):
            search.play(self.using, self.construct, start)
        curve = search.curve()
        problem._curves[curve[-1].chosen] = curve
        score = run.offer(problem._solution_of(curve[-1].chosen))
        if curve[-1].is_optimal:
            run.prove(score.objective)


class _Search:
    """The phases of one search. Wherever it is cut short, `curve` has an answer."""

    def __init__(self, game: Game) -> None:
        self._game, self._run, self._moves = game, game.run, Moves(game)
        self._main = Contest(game, game.problem._funds, NOTHING)
        self._smaller: list[Chosen] = []  # the other points of the curve, from the dearest
        self._optimal: set[Chosen] = set()
        self._whole = self._phase(1)
        game.recall(NOTHING)

    def play(self, using: Operator | None, construct: list[Operator], start: Solution | None) -> None:
        game, run, main = self._game, self._run, self._main
        game.attack(NOTHING, run.share(_FIRST_ATTACK))
        if using:
            # On a copy, so that the run keeps no score that a short attack has made too good.
            found = solve_subproblem(run, using, copy.copy(game.problem), _IMPROVING, start).best
            self._begin_with(found and found.solution)
            self._attack_at_length(self._phase(_LONG_ATTACK))
        else:
            self._begin_with(start)
            starts = [main.best] if main.best else []
            main.best = self._moves.built(main.best, self._phase(_BUILDING))
            if starts := starts + self._central(construct):
                main.enter([main.best, *starts], self._phase(_STARTS))
            self._settle()
        self._trace_curve(self._phase(_CURVE), has_proofs=main.is_optimal)
        for chosen in (main.best, NOTHING):
            game.attack(chosen, run.share(1))

    def curve(self) -> list[Step]:
        """By rising cost. The last is the answer."""
        game, main, problem = self._game, self._main, self._game.problem
        optimal = self._optimal | ({main.best} if main.is_optimal else set())
        if game.verdicts[NOTHING].is_proven and problem.cost[~problem.protected].all():
            optimal.add(NOTHING)
        points = [*dict.fromkeys([main.best, *self._smaller, NOTHING])]
        steps = [Step(chosen, game.verdict(chosen), chosen in optimal) for chosen in points[::-1]]
        for at, step in enumerate(steps if main.is_optimal else ()):
            if step.verdict.is_proven and step.verdict.value >= game.value(main.best):
                return [*steps[:at], step._replace(is_optimal=True)]  # more would buy nothing
        return steps

    def _phase(self, share: float) -> Phase:
        return Phase(self._run, self._run.share(share))

    def _begin_with(self, solution: Solution | None) -> None:
        if solution is not None and self._game.left_after(chosen := chosen_in(solution)) >= 0:
            self._game.recall(chosen)
            self._main.best = chosen

    def _central(self, constructs: list[Operator]) -> list[Chosen]:
        """Defences that harden what these would delete. No weak attack has misled them."""
        problem, starts = self._game.problem, list[Chosen]()
        attack, first = problem.attack, problem.attack.items.first
        if problem._measures.field != "hardened":
            return starts
        wide = attack.with_budget(round(problem.density * float(attack.cost[first:].sum())))
        for construct in constructs:
            if found := solve_subproblem(self._run, construct, wide, _CONSTRUCTION).best:
                central = found.solution[first:]
                starts.append(chosen_in(problem.from_keys(central * 1.0) & central))
        return starts

    def _settle(self) -> None:
        """Improve, and attack at length. Where that attack ends early, there is time for more."""
        main = self._main
        while not self._run.done and not main.is_optimal:
            main.improve(self._phase(_IMPROVING), self._moves)
            long = self._phase(_LONG_ATTACK)
            if main.is_unbeaten:
                main.prove(long)
            if not main.is_unbeaten and not long.done:
                main.race(long.part(0.45))
                self._attack_at_length(long)
            is_late = self._whole.progress > _LAST_ROUND
            if main.is_unbeaten or long.progress > _EARLY or is_late:
                return

    def _attack_at_length(self, phase: Phase) -> None:
        """Afresh several times, as the attacker's first steps decide much of what it finds."""
        for share in _RESTARTS:
            if not phase.done:
                self._game.attack(self._main.best, phase.share(share), is_warm=False)

    def _trace_curve(self, phase: Phase, *, has_proofs: bool) -> None:
        """Give up one measure after another, and then attack or prove each smaller defence."""
        game, chosen, thinning = self._game, self._main.best, phase.part(0.5)
        whole = len(chosen)
        while len(chosen) > 1 and not phase.done:
            behind = len(chosen) - int(whole * (1 - thinning.progress))
            count = max(ceil(whole / _MOST_POINTS), min(behind, ceil(whole / _LEAST_POINTS)))
            chosen = self._moves.thinned(chosen, count=min(count, len(chosen) - 1))
            self._smaller.append(chosen)
        for at, chosen in enumerate(self._smaller):
            if phase.done:
                break
            if has_proofs:
                contest = Contest(game, game.problem._cost_of(chosen) * (1 + _ROUNDING), chosen)
                contest.prove(phase.part((1 - phase.progress) / 2))
                self._smaller[at] = contest.best
                self._optimal |= {contest.best} if contest.is_optimal else set()
            else:
                game.attack(chosen, phase.share((1 - phase.progress) / (len(self._smaller) - at)))
