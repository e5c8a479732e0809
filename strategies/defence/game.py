"""The attacks that were found so far, and what they say of each defence.

Every attack is one that can be made, so the value that it leaves is an upper bound on what a
defence saves. A defence that has been attacked little therefore looks better than it is.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts
from ...framework import Member, Operator, Run, Solution, Stop
from ...framework.problem import scored
from ...operators.subproblem import search_in
from ...problems.defence.measures import NOTHING, Chosen, Counters, Defended
from ...problems.defence.problem import Defence, Verdict, is_proven

import os
_LEAST_TRUST, _WAYS_TRIED = float(os.environ.get("TRUST",0.)), 4
_RECALLED = int(os.environ.get("REC",4))  # pooled attacks that are tried against a new defence
import os
_EFFORT = int(os.environ.get("EFFORT", 20))  # evaluations of a probe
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
        self._tried: set[tuple[Chosen, bytes]] = set()
        self._found: dict[Chosen, list[Member]] = defaultdict(list)  # by attacks afresh
        self._values: list[float] = []
        # By measure: the threats that it answers, and by how much.
        self._answered: dict[int, tuple[list[int], list[float]]] = defaultdict(lambda: ([], []))

    def value(self, chosen: Chosen) -> float:
        return self.verdicts[chosen].value

    def verdict(self, chosen: Chosen) -> Verdict:
        """With any worse attack in the pool that is known to hold for this defence."""
        verdict = self.verdicts[chosen]
        for threat in self.threats:
            if threat.value < verdict.value and threat.holds_for(chosen):
                verdict = verdict._replace(attack=threat.attack, value=threat.value)
        return verdict

    def left_after(self, chosen: Chosen) -> float:
        return self.problem._funds - self.problem._cost_of(chosen)

    def threat_to(self, chosen: Chosen) -> Threat:
        """The worst attack on a defence that has a verdict, which joins the pool."""
        defended, verdict = self.defended(chosen), self.verdicts[chosen]
        return self._pool(defended, defended.solution_of(verdict.attack), verdict.value)

    def _pool(self, defended: Defended, solution: Solution, value: float) -> Threat:
        attack, measures = defended.attack_in(solution), self.problem._measures
        key = attack.tobytes(), defended.chosen if measures.field == "added" else NOTHING
        if key not in self._pooled:
            counters = measures.counters(defended, solution)
            self.run.spend(counters.evaluations)
            answers = None if counters.measures is None else frozenset(counters.measures.tolist())
            for measure, gain in zip(counters.hints.tolist(), counters.gains.tolist(), strict=True):
                self._answered[measure][0].append(len(self.threats))
                self._answered[measure][1].append(gain)
            self._pooled[key] = Threat(attack, value, counters, answers)
            self.threats.append(self._pooled[key])
            self._values.append(value)
        return self._pooled[key]

    def likeliest(self, chosen: Chosen, count: int) -> list[Threat]:
        """The threats that would leave the least, if the gains of the measures added up.

        The attacker often finds a way round a measure, so only a random share of each gain counts.
        """
        gained = np.zeros(len(self.threats))
        for measure in sorted(chosen & self._answered.keys()):
            threats, gains = self._answered[measure]
            gained[threats] += gains
        values = self._values + gained * self.run.rng.uniform(_LEAST_TRUST, 1, len(gained))
        return [self.threats[at] for at in np.argsort(values, kind="stable")[:count].tolist()]

    def recall(self, chosen: Chosen, like: Iterable[Chosen] = (), enough: float = -inf, count: int = _RECALLED) -> float:
        """Try the attacks on the defences `like` this one, and `count` from the pool.

        It returns the value of the verdict, and ends early once that is down to `enough`.
        """
        attacks = [self.verdicts[other].attack for other in like]
        attacks += [threat.attack for threat in self.likeliest(chosen, count)]
        for attack in {a.tobytes(): a for a in attacks or [_NO_ATTACK]}.values():
            known = self.verdicts.get(chosen)
            if known and (known.is_proven or known.value <= enough or self.run.done):
                break
            if (chosen, key := attack.tobytes()) not in self._tried:
                self._tried.add((chosen, key))
                self._adapt(self.defended(chosen), attack, enough)
        return self.value(chosen)

    def _adapt(self, defended: Defended, attack: Counts, enough: float) -> None:
        """Try what is left of an attack. Then delete what leads round the defence, and repair."""
        problem, solution = defended.problem, defended.solution_of(attack)
        self._try(defended, solution)
        if self.run.done or self.value(defended.chosen) <= enough:
            return
        ways = self.problem._measures.ways_round(defended, attack)
        if "sizes" not in problem.capabilities:  # where the repair takes an evaluation for each
            ways = self.run.rng.permutation(ways)[: _WAYS_TRIED]
        if len(ways) or np.count_nonzero(solution) < len(attack):
            solution[ways] = True
            self._try(defended, self._repair(self.run.child(Stop(), problem), solution))

    def probe(self, chosen: Chosen, like: Iterable[Chosen], enough: float = -inf) -> float:
        """`recall`, and then a short search from the worst of those attacks."""
        if self.recall(chosen, like, enough) > enough and _EFFORT:
            self._search(self._improve, chosen, Stop(max_evaluations=_EFFORT), is_warm=True)
        if not self.run.done:
            self.threat_to(chosen)
        return self.value(chosen)

    def attack(self, chosen: Chosen, stop: Stop, *, is_warm: bool = True) -> float:
        """Set the attacker on a defence: from the worst attack that is known, or afresh."""
        self.recall(chosen, enough=-inf if stop.target is None else stop.target, count=3 * _RECALLED)
        self._search(self.problem._attacker, chosen, stop, is_warm=is_warm)
        if not self.run.done:
            self.threat_to(chosen)
        return self.value(chosen)

    def _try(self, defended: Defended, solution: Solution) -> None:
        self.run.spend(1)
        score = scored(defended.problem, solution)
        if score.feasible:
            self._note(defended, solution, score.objective)
        elif defended.chosen not in self.verdicts and solution.any():
            self._try(defended, np.zeros_like(solution))

    def _search(self, search: Operator, chosen: Chosen, stop: Stop, *, is_warm: bool) -> None:
        defended, known = self.defended(chosen), self.verdicts[chosen]
        if known.is_proven or self.run.done or (stop.target is not None and known.value <= stop.target):
            return
        inner = self.run.child(replace(stop, target=None))
        inner = inner.child(Stop(target=stop.target), defended.problem)
        start = defended.solution_of(known.attack)
        if not defended.problem.affordable.any():
            inner.prove(inner.offer(start).objective)
        is_warm = is_warm and len(known.attack) > 0
        population = self._found[chosen] if is_warm else []
        search_in(inner, search, start if is_warm else None, inner.share(1), population)
        if inner.best and not is_warm:
            self._found[chosen].append(inner.best)
            for member in (inner.best, *population):
                if member.score.feasible and not self.run.done:
                    self._pool(defended, member.solution, member.score.objective)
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
