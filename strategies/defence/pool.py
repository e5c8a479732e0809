"""The attacks that were found so far, each with the measures that answer it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts
from ...framework import Run, Solution
from ...problems.defence.measures import Chosen, Counters, Defended, Measures


class Threat(NamedTuple):
    """An attack that leaves `value` under every defence that it `holds_for`."""

    attack: Counts
    value: float
    counters: Counters
    answers: Chosen | None  # `counters.measures` as a set

    def holds_for(self, chosen: Chosen) -> bool:
        base = self.counters.base
        if self.answers is None:
            return base == chosen
        return base <= chosen and self.answers.isdisjoint(chosen)


class Pool:
    """Threats, which rule defences out; and among them, those worth trying on a new defence."""

    def __init__(self, run: Run, measures: Measures) -> None:
        self._run, self._measures = run, measures
        self._by_base: dict[Chosen, list[Threat]] = defaultdict(list)
        self._by_attack: dict[bytes, dict[Chosen, Threat]] = {}
        # The first threat of each attack, and its value. With added links an attack has many.
        self._distinct: list[Threat] = []
        self._values: list[float] = []
        # By measure: the places in `_distinct` of those that it answers, and by how much.
        self._answered: dict[int, tuple[list[int], list[float]]] = defaultdict(lambda: ([], []))

    def __len__(self) -> int:
        return len(self._distinct)

    def add(self, defended: Defended, solution: Solution, value: float) -> Threat:
        """The threat that this attack on this defence is."""
        attack = defended.attack_in(solution)
        known = self._by_attack.setdefault(attack.tobytes(), {})
        for threat in known.values():
            if threat.holds_for(defended.chosen):
                return threat
        counters = self._measures.counters(defended, solution)
        self._run.spend(counters.evaluations)
        answers = None if counters.measures is None else frozenset(counters.measures.tolist())
        threat = Threat(attack, value, counters, answers)
        if not known:
            for measure, gain in zip(counters.hints.tolist(), counters.gains.tolist(), strict=True):
                self._answered[measure][0].append(len(self))
                self._answered[measure][1].append(gain)
            self._distinct.append(threat)
            self._values.append(value)
        known[counters.base] = threat
        self._by_base[counters.base].append(threat)
        return threat

    def against(self, chosen: Chosen, bar: float) -> Iterator[Threat]:
        """Those that are known to leave at most `bar` under this defence."""
        for base in filter(chosen.issuperset, self._by_base):
            yield from (t for t in self._by_base[base] if t.value <= bar and t.holds_for(chosen))

    def likeliest(self, chosen: Chosen, count: int) -> list[Threat]:
        """Those that would leave the least, if the gains of the measures added up.

        The attacker often finds a way round a measure, so only a random share of each gain counts.
        """
        if not count:
            return []
        gained = np.zeros(len(self))
        for measure in sorted(chosen & self._answered.keys()):
            places, gains = self._answered[measure]
            gained[places] += gains
        values = self._values + gained * self._run.rng.random(len(self))
        return [self._distinct[at] for at in np.argsort(values, kind="stable")[:count].tolist()]
