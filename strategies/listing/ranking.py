"""The worst cases so far. A case is a set of items of which no part does as much harm."""

from bisect import insort
from itertools import combinations
from math import inf
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Flags, Reals
from .scanner import Items, Scanner


class Case(NamedTuple):
    objective: float
    items: Items


class Ranking:
    """At most `count` cases, the lowest objective first. It offers each new best to the run.

    Attributes:
        bar: What a set must be below to enter.
    """

    def __init__(self, scanner: Scanner, count: int) -> None:
        self.scanner, self.count, self.bar = scanner, count, inf
        self.cases: list[Case] = []
        self._values: dict[Items, float] = {}
        self._most_items = 0

    def add(self, items: Items, value: float) -> bool:
        """Whether it entered. It does not where it only adds idle items to a case that is here."""
        scanner, cases = self.scanner, self.cases
        if value >= self.bar or items in self._values or self._is_covered(items, value):
            return False
        if len(items) < self._most_items:
            least, held = value - scanner.slack(value), set(items)
            for case in [c for c in cases if c.objective >= least and held.issubset(c.items)]:
                cases.remove(case)
                del self._values[case.items]
        is_whole = isinstance(scanner.intact, int) and value % 1 == 0
        case = Case(int(value) if is_whole else value, items)
        insort(cases, case)
        self._values[items], self._most_items = value, max(self._most_items, len(items))
        if len(cases) > self.count:
            del self._values[cases.pop().items]
        last = cases[-1].objective
        self.bar = last - scanner.slack(last) if len(cases) == self.count else inf
        if cases[0] is case:
            scanner.run.offer(scanner.solution(items))
        return True

    def add_trimmed(self, items: Items, value: float) -> tuple[Case, Reals] | None:
        """Put back its idle items, and add the rest. Returns that case, and its items' effects."""
        scanner = self.scanner
        if value >= self.bar or items in self._values or self._is_covered(items, value):
            return None
        solution = scanner.solution(items)
        while True:
            effects = self._effects(solution)
            idle = np.flatnonzero(solution)[effects <= scanner.slack(value)]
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

    def _effects(self, solution: Flags) -> Reals:
        problem = self.scanner.problem
        self.scanner.charge(int(solution.sum()) if problem._bound else 1)
        return np.asarray(problem.marginal_effects(solution), np.float64)

    def _is_covered(self, items: Items, value: float) -> bool:
        """Whether a part of the set is known to do as much harm."""
        most = value + self.scanner.slack(value)
        if self.scanner.intact <= most:
            return True
        if len(items) < len(self.cases).bit_length():
            parts = (part for size in range(1, len(items)) for part in combinations(items, size))
            return any(self._values.get(part, inf) <= most for part in parts)
        held = set(items)
        return any(case.objective <= most and held.issuperset(case.items) for case in self.cases)
