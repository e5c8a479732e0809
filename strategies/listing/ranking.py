"""The worst cases so far. A case is a set of items of which no part does as much harm."""

from bisect import insort
from collections.abc import Sequence
from itertools import combinations
from math import inf
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Counts, Flags, Reals
from .scanner import Items, Scanner


class Case(NamedTuple):
    objective: float
    items: Items


class Ranking:
    """At most `count` cases, the lowest objective first. It offers each new best to the run.

    Attributes:
        bar: What a set must be below to enter.
        limit: The same for a figure from a shortcut, which must then be scored if it is in doubt.
    """

    def __init__(self, scanner: Scanner, count: int, cases: Sequence[Case] = ()) -> None:
        self.scanner, self.count, self.cases = scanner, count, list[Case]()
        self._most_items = 0
        self._hold(cases)

    def __contains__(self, items: Items) -> bool:
        return items in self._values

    @property
    def is_full(self) -> bool:
        return len(self.cases) == self.count

    def add(self, items: Items, value: float) -> bool:
        """Whether it entered. It does not where it only adds idle items to a case that is here."""
        scanner, cases = self.scanner, self.cases
        if not self._admits(items, value):
            return False
        if len(items) < self._most_items:
            least, held = value - scanner.slack(value), set(items)
            for case in [c for c in cases if c.objective >= least and held.issubset(c.items)]:
                cases.remove(case)
                del self._values[case.items]
        case = Case(value, items)
        insort(cases, case)
        self._values[items], self._most_items = value, max(self._most_items, len(items))
        if len(cases) > self.count:
            del self._values[cases.pop().items]
        self._set_bar()
        if cases[0] is case:
            scanner.offer(items, value)
        return True

    def begin_with_singles(self, items: Counts, values: Reals) -> bool:
        """As `add` for each of these items, but for a million. Returns whether it could."""
        if self.cases or self.scanner.doubt(float(np.abs(values).min(initial=inf))):
            return False
        order = np.lexsort((items, values))[: self.count]
        order = order[values[order] < self.bar]
        self._hold(list(map(Case, values[order].tolist(), zip(items[order].tolist()))))
        for case in self.cases[:1]:
            self.scanner.offer(case.items, case.objective)
        return True

    def add_trimmed(self, items: Items, value: float) -> tuple[Case, Reals] | None:
        """Put back its idle items, and add the rest. Returns that case, and its items' effects."""
        scanner = self.scanner
        if not self._admits(items, value):
            return None
        solution = scanner.solution(items)
        while True:
            effects = self._effects(solution, value)
            idle = np.flatnonzero(solution)[effects <= scanner.slack(value) + scanner.doubt(value)]
            while len(idle):  # two may each be idle only while the other is deleted
                solution[idle] = False
                if (without := scanner.value(solution)) <= value + scanner.slack(value):
                    break
                solution[idle] = True
                idle = idle[: len(idle) // 2]
            if not len(idle):
                break
            value = without
        items = tuple(np.flatnonzero(solution).tolist())
        return (Case(value, items), effects) if self.add(items, value) else None

    def _hold(self, cases: Sequence[Case]) -> None:
        self.cases[:] = cases
        self._values = {items: value for value, items in cases}
        self._most_items = max(map(len, self._values), default=0)
        self._set_bar()

    def _set_bar(self) -> None:
        last = self.cases[-1].objective if self.is_full else self.scanner.intact
        self.bar = last - self.scanner.slack(last)
        is_beatable = last > self.scanner.problem.floor
        self.limit = self.bar + self.scanner.doubt(last) if is_beatable else -inf

    def _effects(self, solution: Flags, value: float) -> Reals:
        """For each deleted item, the rise of the objective if it alone came back."""
        problem, count = self.scanner.problem, int(np.count_nonzero(solution))
        if count <= 1:
            return np.full(count, self.scanner.intact - value, np.float64)
        self.scanner.charge(count if problem._bound else 1)
        return np.asarray(problem.marginal_effects(solution), np.float64)

    def _admits(self, items: Items, value: float) -> bool:
        return value < self.bar and items not in self and not self._is_covered(items, value)

    def _is_covered(self, items: Items, value: float) -> bool:
        """Whether a part of the set is known to do as much harm."""
        most = value + self.scanner.slack(value)
        if len(items) < len(self.cases).bit_length():
            parts = (part for size in range(1, len(items)) for part in combinations(items, size))
            return any(self._values.get(part, inf) <= most for part in parts)
        held = set(items)
        return any(case.objective <= most and held.issuperset(case.items) for case in self.cases)
