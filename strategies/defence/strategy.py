"""The search for a defence."""

import copy
from contextlib import suppress
from math import ceil, inf, log10
from typing import cast

import numpy as np

from ...framework import Operator, Problem, Run, Solution, Stop, Strategy, register, slot
from ...framework.running.deadline import due_in
from ...framework.running.default_limits import finite_run
from ...framework.running.run import BudgetSpent
from ...operators.subproblem import solve_subproblem
from ...problems import Defence
from ...problems.defence.measures import NOTHING, Chosen
from ...problems.defence.problem import Step, _chosen_in
from .game import Game
from .moves import Moves
from .tree import Tree

_DEFAULT_EVALUATIONS = 200_000  # where nothing else limits the run
# Shares of what is left when each phase begins.
_FIRST_ATTACK, _BUILDING, _IMPROVING, _LONG_ATTACK, _CURVE = 0.05, 0.15, 0.45, 0.65, 0.5
_ROUNDS, _ATTACK_IN_A_ROUND = 5, 0.3
_EFFORT_OF_A_CHECK = 200
_MOST_POINTS = 40
_MOST_DIGITS = 13  # in the number of the tree's leaves, for it to be tried


@register("strategy", problems=Defence, encoding="binary")
class AttackPool(Strategy):
    """Answer the attacks found so far, and attack the answer; on a small case, until it is proven.

    Old attacks are fitted to a new defence by `repair` and `improve`. The problem's attacker has a
    long turn at the end, so that the harm is not understated. With `using`, that strategy chooses
    the defence, which then gets the same long attack.
    """

    using: Operator | None = slot("strategy", None)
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
        search.game.recall(NOTHING)

        def seconds_left() -> float:
            return -inf if run.stopped_by == "interrupt" else run._budget.seconds_left

        with suppress(BudgetSpent), due_in(seconds_left):
            search.play(self.using, start)
        curve = search.curve()
        problem._curves[curve[-1].chosen] = curve
        score = run.offer(problem._solution_of(curve[-1].chosen))
        if curve[-1].is_optimal:
            run.prove(score.objective)


class _Contest:
    """The best defence within some funds, and the search for a better one."""

    def __init__(self, game: Game, funds: float, best: Chosen) -> None:
        self._game, self.best = game, best
        self.tree = Tree(game, funds, lambda: game.value(self.best), self.challenge)

    @property
    def is_optimal(self) -> bool:
        return self.tree.is_exhausted and self._game.verdicts[self.best].is_proven

    def challenge(self, chosen: Chosen) -> None:
        """It takes the place of the best only after a real attack, which the best must face too."""
        game, bar = self._game, self._game.value(self.best)
        if game.probe(chosen, [self.best], _EFFORT_OF_A_CHECK, enough=bar) <= bar:
            return
        value = game.attack(chosen, Stop(max_evaluations=_EFFORT_OF_A_CHECK))
        if value > game.recall(self.best, [chosen]) and not game.run.done:
            self.best = chosen


class _Search:
    def __init__(self, game: Game) -> None:
        self.game, self._run, self._moves = game, game.run, Moves(game)
        self._main = _Contest(game, game.problem._funds, NOTHING)
        self._smaller: list[Chosen] = []  # the points of the curve, from the dearest
        self._optimal: set[Chosen] = set()

    def play(self, using: Operator | None, start: Solution | None) -> None:
        game, run, main = self.game, self._run, self._main
        game.attack(NOTHING, run.share(_FIRST_ATTACK))
        if using:
            # On a copy, so that the run keeps no score that a short attack has made too good.
            inner = solve_subproblem(run, using, copy.copy(game.problem), _IMPROVING, start)
            if inner.best and inner.best.score.feasible:
                game.recall(chosen := _chosen_in(inner.best.solution))
                main.best = chosen
            game.attack(main.best, run.share(_LONG_ATTACK), is_warm=False)
        else:
            given = NOTHING if start is None else _chosen_in(start)
            given = given if game.left_after(given) >= 0 else NOTHING
            game.recall(given)
            main.best = self._moves.built(given, self._phase(_BUILDING))
            self._settle()
        self._trace_curve(self._phase(_CURVE))
        for chosen in (main.best, NOTHING, *self._smaller):
            game.attack(chosen, run.share(1))

    def _phase(self, share: float) -> Run:
        """A clock for a share of what is left. It counts the evaluations of the whole run."""
        return cast(Run, _Phase(self._run, share))

    def _settle(self) -> None:
        """Improve, and attack at length. Where that attack ends early, there is time for more."""
        game, run, main = self.game, self._run, self._main
        while not run.done and not main.is_optimal:
            self._improve(_IMPROVING)
            long = self._phase(_LONG_ATTACK)
            game.attack(main.best, run.share(_LONG_ATTACK), is_warm=False)
            if long.progress > 0.2 or main.tree.is_exhausted or run.progress > 0.8:
                return

    def _improve(self, share: float) -> None:
        game, main, whole = self.game, self._main, self._phase(share)
        answers = game.threat_to(NOTHING).answers
        width = game.problem.size if answers is None else len(answers)
        has_tree = len(main.best) * log10(max(width, 1)) <= _MOST_DIGITS
        for turn in range(_ROUNDS):
            part = share * (1 - whole.progress) / (1 - share * whole.progress) / (_ROUNDS - turn)
            if has_tree:
                phase = self._phase(part * 0.6)
                while not phase.done and not main.tree.is_exhausted:
                    main.tree.step()
                part *= 0.4
            if main.tree.is_exhausted or whole.done:
                return
            phase = self._phase(part * (1 - _ATTACK_IN_A_ROUND))
            while not phase.done:
                self._run.spend(1)
                trial = self._moves.swapped(main.best)
                if trial != main.best and game.value(trial) == game.value(main.best):
                    main.best = main.best if game.verdicts[main.best].is_proven else trial
                elif game.value(trial) > game.value(main.best):
                    main.challenge(trial)
            self._run.record(best=game.value(main.best), threats=len(game.threats))
            if turn < _ROUNDS - 1:
                game.attack(main.best, self._run.share(part * _ATTACK_IN_A_ROUND), is_warm=False)

    def _trace_curve(self, phase: Run) -> None:
        """Give up one measure after another. Where the whole is proven, prove each part too."""
        game, chosen = self.game, self._main.best
        whole, points = len(chosen), min(len(chosen), _MOST_POINTS)
        while len(chosen) > 1 and not phase.done:
            behind = len(chosen) - int(whole * (1 - 2 * phase.progress))
            count = min(max(ceil(whole / points), behind), len(chosen) - 1, ceil(whole / 5))
            chosen = self._moves.thinned(chosen, count=count)
            self._smaller.append(chosen)
        for at, chosen in enumerate(self._smaller):
            share = phase.share_left / (len(self._smaller) - at)
            if self._main.is_optimal:
                self._smaller[at] = self._proven(chosen, self._phase(max(share, 0.3)))
            elif not phase.done:
                game.attack(chosen, self._run.share(share))

    def _proven(self, chosen: Chosen, phase: Run) -> Chosen:
        game = self.game
        contest = _Contest(game, game.problem._cost_of(chosen) * (1 + 1e-9), chosen)
        while not phase.done and not contest.is_optimal:
            contest.tree.step()
            if contest.tree.is_exhausted:
                game.attack(contest.best, self._run.share(phase.share_left))
                if contest.tree.is_exhausted:
                    break
        self._optimal |= {contest.best} if contest.is_optimal else set()
        return contest.best

    def curve(self) -> list[Step]:
        """By rising cost. The last is the answer."""
        game, main = self.game, self._main
        steps = []
        for chosen in dict.fromkeys([NOTHING, *reversed(self._smaller), main.best]):
            verdict = game.verdicts[chosen]
            for threat in game.threats:
                if threat.value < verdict.value and threat.holds_for(chosen):
                    verdict = verdict._replace(attack=threat.attack, value=threat.value)
            is_optimal = chosen in self._optimal or (chosen == main.best and main.is_optimal)
            is_optimal |= not chosen and verdict.is_proven and bool(np.all(game.problem.cost[~game.problem.protected]))
            steps.append(Step(chosen, verdict, is_optimal))
        return steps


class _Phase:
    def __init__(self, run: Run, share: float) -> None:
        self._run, self._share, self._stop = run, share, run.share(share)
        self._began = run.seconds, run.evaluations

    @property
    def progress(self) -> float:
        run, stop = self._run, self._stop
        by_time = (run.seconds - self._began[0]) / (stop.time_limit or inf) if run.is_timed else 0
        return min(max(by_time, (run.evaluations - self._began[1]) / (stop.max_evaluations or inf)), 1)

    @property
    def done(self) -> bool:
        return self.progress >= 1 or self._run.done

    @property
    def share_left(self) -> float:
        return self._share * (1 - self.progress) / (1 - self._share * self.progress)
