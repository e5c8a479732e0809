"""A binary solution that changes one bit at a time, with the delta of each flip.

All three classes have the same methods, so a search need not know whether a problem has a state.
"""

from collections.abc import Callable
from math import isfinite
from numbers import Integral, Real
from typing import Any

import numpy as np

from .checks import is_checking
from .errors import PluginError
from .problem import Problem, problem_entry, scored
from .registry import Entry
from .registry.plugins import blamed_on
from .score import Score, Solution, sketch

_MOST_WITNESSES = 64
_ROUNDING = 1e-7  # relative to the objective: how far a delta may be from the true one


def flip_state_of(problem: Problem, solution: Solution) -> "FromScratch":
    """The problem's own state if it has one. It works on a copy of the solution."""
    if isinstance(problem, MakesFlipStates):
        return problem.flip_state(solution)
    if "state" not in problem.capabilities:
        return FromScratch(problem, solution)
    with blamed_on(entry := problem_entry(problem)):
        return OwnState.of(problem, solution, problem.state(solution.copy()), entry)


class MakesFlipStates:
    """A problem of ours whose `state` is more, or less, than what a search by flips needs."""

    def flip_state(self, solution: Solution) -> "FromScratch":
        raise NotImplementedError


class FromScratch:
    """Each delta is one full evaluation. A flip and its undoing reuse the scores that are known."""

    def __init__(self, problem: Problem, solution: Solution, entry: Entry | None = None) -> None:
        self.problem, self.solution = problem, np.array(solution, np.bool_)
        self.entry = entry or problem_entry(problem)
        self._scores: dict[int | None, Score] = {}  # with that item flipped, or with none

    def delta(self, item: int) -> float:
        return self._score(item).objective - self._score(None).objective

    def violation_delta(self, item: int) -> float:
        return float(self._score(item).violation) - float(self._score(None).violation)

    def flip(self, item: int) -> None:
        self.solution[item] ^= True
        swapped = {None: self._scores.get(item), item: self._scores.get(None)}
        self._scores = {key: score for key, score in swapped.items() if score}

    def move_to(self, solution: Solution) -> None:
        for item in np.flatnonzero(solution != self.solution).tolist():
            self.flip(item)

    def _score(self, item: int | None) -> Score:
        if item not in self._scores:
            trial = self.solution.copy()
            if item is not None:
                trial[item] ^= True
            self._scores[item] = scored(self.problem, trial)
        return self._scores[item]


class OwnState(FromScratch):
    """An author's `state`, whose item 0 is the solution's place `first`."""

    def __init__(
        self, problem: Problem, solution: Solution, state: Any, entry: Entry, first: int
    ) -> None:
        super().__init__(problem, solution, entry)
        self.state, self.first = state, first
        for name in ("delta", "flip"):
            if not callable(getattr(state, name, None)):
                raise PluginError(
                    f"{entry} gave {sketch(state)} as its state; expected the method `{name}`"
                )

    @staticmethod
    def of(
        problem: Problem, solution: Solution, state: Any, entry: Entry | None = None, first: int = 0
    ) -> "OwnState":
        kind = CheckedState if is_checking() else OwnState
        return kind(problem, solution, state, entry or problem_entry(problem), first)

    def delta(self, item: int) -> float:
        return self._number(self.state.delta, item)

    def violation_delta(self, item: int) -> float:
        method = getattr(self.state, "violation_delta", None)
        return self._number(method, item) if method else 0.0

    def flip(self, item: int) -> None:
        self.solution[item] ^= True
        with blamed_on(self.entry):
            self.state.flip(item - self.first)

    def _number(self, method: Callable[[int], Any], item: int) -> float:
        with blamed_on(self.entry):
            found = method(item - self.first)
        if not isinstance(found, Real) or not isfinite(found):
            raise PluginError(
                f"{self.entry} gave {found!r:.60} as the {method.__name__} of item "
                f"{item - self.first}; expected a finite number"
            )
        return int(found) if isinstance(found, Integral) else float(found)


class CheckedState(OwnState):
    """It compares every delta with the one from scratch, and tries to undo every flip."""

    def delta(self, item: int) -> float:
        found, now = super().delta(item), self._score(None).objective
        self._compare("delta", item, found, self._score(item).objective - now, now)
        return found

    def violation_delta(self, item: int) -> float:
        found, now = super().violation_delta(item), float(self._score(None).violation)
        self._compare("violation_delta", item, found, self._score(item).violation - now, now)
        return found

    def flip(self, item: int) -> None:
        others = [item, *self._witnesses(item)]
        before = [OwnState.delta(self, other) for other in others]
        OwnState.flip(self, item)
        OwnState.flip(self, item)
        for other, was in zip(others, before, strict=True):
            if not is_close(now := OwnState.delta(self, other), was, self._score(None).objective):
                raise PluginError(
                    f"{self.entry} has a flip that does not undo itself: two flips of item "
                    f"{item - self.first} took the delta of item {other - self.first} from {was} "
                    f"to {now}"
                )
        with blamed_on(self.entry):
            self.state.flip(item - self.first)
        FromScratch.flip(self, item)

    def _witnesses(self, item: int) -> list[int]:
        """Other items whose deltas would show what a flip has left behind."""
        stride = (self.problem.size - self.first) // _MOST_WITNESSES + 1
        return list(range(self.first + item % stride, self.problem.size, stride))

    def _compare(self, name: str, item: int, found: float, true: float, scale: float) -> None:
        if not is_close(found, true, scale):
            ones = np.flatnonzero(self.solution[self.first :]).tolist()
            raise PluginError(
                f"{self.entry} has a wrong {name}: {found} for item {item - self.first}, with the "
                f"items {ones!r:.200} set; from scratch it is {true}"
            )


def is_close(found: float, true: float, scale: float) -> bool:
    """Whether they differ by no more than rounding, in a sum of about the size `scale`."""
    return bool(abs(found - true) <= _ROUNDING * max(abs(scale), abs(true)) + 1e-12)
