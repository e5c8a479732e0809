"""Attacks on a defence, from the cheapest to the dearest: `recall`, `probe` and `attack`.

A defence's *value* is the attacker's objective after the worst attack that is known on it, so more
is better. Further attacks can only lower it: a defence that was attacked little looks too good.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts
from ...framework import Member, Operator, Run, Solution, Stop
from ...framework.problem import scored
from ...framework.running.deadline import is_overdue
from ...operators.subproblem import search_in
from ...problems.defence.measures import Chosen, Defended, Hardening
from ...problems.defence.problem import EVALUATIONS_OF_AN_ATTACK, Defence, Verdict, is_proven
from .phase import Phase
from .pool import Pool, Threat

_RECALLED, _RECALLED_FOR_ATTACK = 4, 12  # from the pool
_EFFORT = 20  # evaluations of a probe
_WAYS_TRIED = 4  # round a defence, where the repair takes an evaluation for each
# Where a proof of an attack took under the first share of the run, every search is such a proof. It
# gets the second share of what is left, as the attacker tries a proof only with room to spare.
_CHEAP_PROOF, _ROOM_FOR_PROOF = 0.02, 0.2
_PROBLEMS_KEPT = 8
_NO_ATTACK = np.empty(0, np.int64)


class Adapters(NamedTuple):
    """The operators that fit an old attack to a new defence."""

    repair: Operator
    crossover: Operator | None
    improve: Operator


class Game:
    """A pool of attacks, and a verdict on each defence that has been tried."""

    def __init__(self, run: Run, problem: Defence, adapters: Adapters) -> None:
        self.run, self.problem, self._adapters = run, problem, adapters
        self.whole, self.pool = Phase(run, run.share(1)), Pool(run, problem._measures)
        self.verdicts: dict[Chosen, Verdict] = {}
        self._defended = lru_cache(_PROBLEMS_KEPT)(problem._measures.defended)
        self._tried: set[tuple[Chosen, bytes]] = set()
        self._found: dict[Chosen, list[Member]] = defaultdict(list)  # by the attacks afresh
        self.are_proofs_cheap = False

    def value(self, chosen: Chosen) -> float:
        return self.verdicts[chosen].value

    def verdict(self, chosen: Chosen) -> Verdict:
        """With any worse attack in the pool that is known to hold for this defence."""
        verdict = self.verdicts[chosen]
        for threat in self.pool.against(chosen, verdict.value):
            if threat.value < verdict.value:
                verdict = verdict._replace(attack=threat.attack, value=threat.value)
        return verdict

    def left_after(self, chosen: Chosen) -> float:
        """Of the defender's budget."""
        return self.problem._funds - self.problem._cost_of(chosen)

    def threat_to(self, chosen: Chosen) -> Threat:
        """The worst attack on a defence that has been tried, which joins the pool."""
        defended, verdict = self._defended(chosen), self.verdicts[chosen]
        return self.pool.add(defended, defended.solution_of(verdict.attack), verdict.value)

    def recall(
        self,
        chosen: Chosen,
        like: Iterable[Chosen] = (),
        enough: float = -inf,
        count: int = _RECALLED,
    ) -> float:
        """Try the attacks on the defences `like` this one, and `count` from the pool.

        It returns the value, and ends early once that is down to `enough`.
        """
        attacks = [self.verdicts[other].attack for other in like]
        attacks += [threat.attack for threat in self.pool.likeliest(chosen, count)]
        for attack in attacks or [_NO_ATTACK]:
            if chosen in self.verdicts and self._is_settled(chosen, enough):
                break
            if (key := (chosen, attack.tobytes())) not in self._tried:
                self._tried.add(key)
                self._adapt(self._defended(chosen), attack, enough)
        return self.value(chosen)

    def probe(self, chosen: Chosen, like: Iterable[Chosen], enough: float = -inf) -> float:
        """`recall`, and then a short search from the worst of those attacks."""
        if self.are_proofs_cheap:
            self.recall(chosen, like, enough, count=0)
            self._set_attacker_on(chosen, Stop(), enough, is_warm=True)
        else:
            self.recall(chosen, like, enough)
            self._search(self._adapters.improve, chosen, Stop(max_evaluations=_EFFORT), enough, [])
        return self._pooled(chosen)

    def attack(
        self, chosen: Chosen, limit: Stop, enough: float = -inf, *, is_warm: bool = True
    ) -> float:
        """Set the attacker on a defence: from the worst attacks that are known, or afresh."""
        self.recall(chosen, (), enough, 1 if self.are_proofs_cheap else _RECALLED_FOR_ATTACK)
        self._set_attacker_on(chosen, limit, enough, is_warm=is_warm)
        return self._pooled(chosen)

    def score(self, chosen: Chosen) -> None:
        """Where few evaluations were allowed, add the attack by which `evaluate` would score it."""
        known = self.verdicts[chosen]
        if not known.is_proven and known.evaluations < EVALUATIONS_OF_AN_ATTACK:
            plain = self.problem._plain_verdict(chosen)
            self.verdicts[chosen] = plain if plain.value <= known.value else known

    def hand_down(self, chosen: Chosen, others: Iterable[Chosen]) -> None:
        """Let other defences face the worst attack on this one, even once the run has ended."""
        attack, value, *_ = self.verdicts[chosen]
        for other in others:
            if isinstance(self.problem._measures, Hardening) and other <= chosen:
                if value < self.value(other):
                    self.verdicts[other] = self.verdicts[other]._replace(attack=attack, value=value)
            elif not is_overdue():
                self._try(defended := self._defended(other), defended.solution_of(attack))

    def _pooled(self, chosen: Chosen) -> float:
        if not self.run.done:
            self.threat_to(chosen)
        return self.value(chosen)

    def _is_settled(self, chosen: Chosen, enough: float) -> bool:
        verdict = self.verdicts[chosen]
        return verdict.is_proven or verdict.value <= enough or self.run.done

    def _adapt(self, defended: Defended, attack: Counts, enough: float) -> None:
        """Try what is left of an attack. Then delete what leads round the defence, and repair."""
        problem, solution = defended.problem, defended.solution_of(attack)
        self._try(defended, solution)
        if self._is_settled(defended.chosen, enough):
            return
        ways = self.problem._measures.ways_round(defended, attack)
        if "sizes" not in problem.capabilities:
            ways = self.run.rng.permutation(ways)[:_WAYS_TRIED]
        if len(ways) or np.count_nonzero(solution) < len(attack):
            solution[ways] = True
            solution = self._adapters.repair(self.run.child(Stop(), problem), solution)
            self._try(defended, solution)
        self._cross(defended, solution)

    def _cross(self, defended: Defended, other: Solution) -> None:
        """A large attack is made of separate cuts, so a poorer one may still have a better part."""
        worst = defended.solution_of(self.verdicts[defended.chosen].attack)
        if self._adapters.crossover and (worst != other).any() and not self.run.done:
            inner = self.run.child(Stop(), defended.problem)
            self._try(defended, self._adapters.crossover(inner, worst, other))

    def _try(self, defended: Defended, solution: Solution) -> None:
        self.run.spend(1)
        score = scored(defended.problem, solution)
        if score.feasible or not solution.any():
            self._note(defended, solution, score.objective)
        elif defended.chosen not in self.verdicts:
            self._try(defended, np.zeros_like(solution))

    def _note(self, defended: Defended, solution: Solution, value: float) -> None:
        known = self.verdicts.get(defended.chosen, Verdict(_NO_ATTACK, inf))
        if value < known.value:
            attack = defended.attack_in(solution)
            self.verdicts[defended.chosen] = known._replace(attack=attack, value=value)

    def _set_attacker_on(
        self, chosen: Chosen, limit: Stop, enough: float, *, is_warm: bool
    ) -> None:
        if self._is_settled(chosen, enough):
            return
        defended, began = self._defended(chosen), self.whole.progress
        if self.are_proofs_cheap:
            limit, enough = self.run.share(_ROOM_FOR_PROOF), -inf
        population = list(self._found[chosen]) if is_warm else None
        members = self._search(self.problem._attacker, chosen, limit, enough, population)
        if self.verdicts[chosen].is_proven:
            self.are_proofs_cheap = self.whole.progress - began < _CHEAP_PROOF
            return
        self.are_proofs_cheap = False
        self._found[chosen] += [] if is_warm else members[:1]
        for member in members:
            if not self.run.done:
                self.pool.add(defended, member.solution, member.score.objective)
                self._cross(defended, member.solution)

    def _search(
        self,
        search: Operator,
        chosen: Chosen,
        limit: Stop,
        enough: float,
        population: list[Member] | None,
    ) -> list[Member]:
        """From the verdict's attack and `population`, or with None afresh. Gives what it found."""
        if self._is_settled(chosen, enough):
            return []
        defended, known = self._defended(chosen), self.verdicts[chosen]
        goal = Stop(target=enough if enough > -inf else None)
        inner = self.run.child(limit).child(goal, defended.problem)
        worst = defended.solution_of(known.attack)
        if not defended.problem.affordable.any():
            inner.prove(inner.offer(worst).objective)
        start = worst if population is not None and worst.any() else None
        population = population or []
        search_in(inner, search, start, inner.share(1), population)
        members = [m for m in (inner.best, *population) if m and m.score.feasible]
        inner.offer(worst)
        assert inner.best
        self._note(defended, inner.best.solution, inner.best.score.objective)
        self.verdicts[chosen] = self.verdicts[chosen]._replace(
            is_proven=is_proven(inner),
            seconds=known.seconds + inner.seconds,
            evaluations=known.evaluations + inner.evaluations,
        )
        return members
