"""The attacks that were found so far, and what they say of each defence.

Every attack is one that can be made, so the value that it leaves is an upper bound on what a
defence saves. A defence that has been attacked little therefore looks better than it is.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Reals
from ...framework import Operator, Run, Solution, Stop
from ...framework.problem import scored
from ...operators.subproblem import search_in
from ...problems.defence.measures import Chosen, Counters, Defended
from ...problems.defence.problem import Defence, Verdict, is_proven

_RECALLED = 4  # pooled attacks that are tried against a new defence
_PROBLEMS_KEPT = 8
_NO_ATTACK = np.empty(0, np.int64)


class Threat(NamedTuple):
    """A pooled attack. It leaves `value`, or less, under every defence that it `holds_for`."""

    attack: Counts
    value: float
    counters: Counters
    answers: Chosen | None  # `counters.measures` as a set

    def holds_for(self, chosen: Chosen) -> bool:
        base = self.counters.base
        if self.answers is None:
            return base == chosen
        return self.answers.isdisjoint(chosen) and base <= chosen


class Game:
    """A pool of threats, and a verdict on each defence that has been tried."""

    def __init__(self, run: Run, problem: Defence, repair: Operator, improve: Operator) -> None:
        self.run, self.problem, self._repair, self._improve = run, problem, repair, improve
        self.defended = lru_cache(_PROBLEMS_KEPT)(problem._measures.defended)
        self.threats: list[Threat] = []
        self.verdicts: dict[Chosen, Verdict] = {}
        self._pooled: dict[tuple[bytes, Chosen], Threat] = {}
        self._values: list[float] = []
        # By measure: the threats that it answers, and by how much.
        self._answered: dict[int, tuple[list[int], list[float]]] = defaultdict(lambda: ([], []))

    def value(self, chosen: Chosen) -> float:
        return self.verdicts[chosen].value

    def left_after(self, chosen: Chosen) -> float:
        return self.problem._funds - self.problem._cost_of(chosen)

    def threat_to(self, chosen: Chosen) -> Threat:
        """The worst attack on a defence that has a verdict, which joins the pool."""
        attack, value, *_ = self.verdicts[chosen]
        defended, measures = self.defended(chosen), self.problem._measures
        key = attack.tobytes(), chosen if measures.field == "added" else frozenset[int]()
        if key not in self._pooled:
            counters = measures.counters(defended, defended.solution_of(attack))
            self.run.spend(counters.evaluations)
            answers = None if counters.measures is None else frozenset(counters.measures.tolist())
            for measure, gain in zip(counters.hints.tolist(), counters.gains.tolist(), strict=True):
                self._answered[measure][0].append(len(self.threats))
                self._answered[measure][1].append(gain)
            self._pooled[key] = Threat(attack, value, counters, answers)
            self.threats.append(self._pooled[key])
            self._values.append(value)
        return self._pooled[key]

    def forecast(self, chosen: Chosen) -> Reals:
        """For each threat, the value that it would leave if the measures' gains added up."""
        values = np.array(self._values, np.float64)
        for measure in sorted(chosen & self._answered.keys()):
            threats, gains = self._answered[measure]
            values[threats] += gains
        return values

    def recall(self, chosen: Chosen, like: Iterable[Chosen] = (), enough: float = -np.inf) -> float:
        """Try the attacks on the defences `like` this one, and the pool's likeliest, repaired.

        It returns the value of the verdict, and ends early once that is down to `enough`.
        """
        attacks = [self.verdicts[other].attack for other in like]
        likeliest = np.argsort(self.forecast(chosen), kind="stable")[:_RECALLED]
        attacks += [self.threats[at].attack for at in likeliest.tolist()]
        defended = self.defended(chosen)
        for attack in {a.tobytes(): a for a in attacks or [_NO_ATTACK]}.values():
            known = self.verdicts.get(chosen)
            if known and (known.is_proven or known.value <= enough or self.run.done):
                break
            solution = defended.solution_of(attack)
            if np.count_nonzero(solution) < len(attack) and not self.run.done:
                solution = self._repair(self.run.child(Stop(), defended.problem), solution)
            self.try_attack(defended, solution)
        return self.value(chosen)

    def probe(self, chosen: Chosen, like: Iterable[Chosen], effort: int, enough: float = -np.inf) -> float:
        """`recall`, and then a short search from the worst of those attacks."""
        if self.recall(chosen, like, enough) > enough:
            self._search(self._improve, chosen, Stop(max_evaluations=effort), is_warm=True)
        if not self.run.done:
            self.threat_to(chosen)
        return self.value(chosen)

    def attack(self, chosen: Chosen, stop: Stop, *, is_warm: bool = True) -> float:
        """Set the attacker on a defence: from the worst attack that is known, or afresh."""
        self.recall(chosen)
        self._search(self.problem._attacker, chosen, stop, is_warm=is_warm)
        if not self.run.done:
            self.threat_to(chosen)
        return self.value(chosen)

    def try_attack(self, defended: Defended, solution: Solution) -> None:
        self.run.spend(1)
        score = scored(defended.problem, solution)
        if score.feasible:
            self._note(defended, solution, score.objective)
        elif defended.chosen not in self.verdicts and solution.any():
            self.try_attack(defended, np.zeros_like(solution))

    def _search(self, search: Operator, chosen: Chosen, stop: Stop, *, is_warm: bool) -> None:
        defended, known = self.defended(chosen), self.verdicts[chosen]
        if known.is_proven or self.run.done:
            return
        inner = self.run.child(stop).child(Stop(), defended.problem)
        start = defended.solution_of(known.attack)
        if not defended.problem.affordable.any():
            inner.prove(inner.offer(start).objective)
        is_warm = is_warm and len(known.attack) > 0
        search_in(inner, search, start if is_warm else None, inner.share(1))
        inner.offer(start)
        assert inner.best
        self._note(defended, inner.best.solution, inner.best.score.objective)
        self.verdicts[chosen] = self.verdicts[chosen]._replace(
            is_proven=is_proven(inner),
            seconds=known.seconds + inner.seconds,
            evaluations=known.evaluations + inner.evaluations,
        )

    def _note(self, defended: Defended, solution: Solution, value: float) -> None:
        known = self.verdicts.get(defended.chosen)
        if not known or value < known.value:
            spent = known[3:] if known else ()
            self.verdicts[defended.chosen] = Verdict(defended.attack_in(solution), value, False, *spent)
