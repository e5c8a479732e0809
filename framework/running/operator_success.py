"""Finds out whether an operator's output beat its input, with no extra evaluation.

Several operators may change a solution between two evaluations, as crossover, mutation and repair
do. They then share one verdict: whether the next scored solution beat the last scored one that it
came from. An operator that returns its input unchanged is left out. Solutions are known by hash.
"""

from threading import Lock
from typing import Generic, TypeVar

from ..score import Score, Solution
from .monitor import OperatorStatistics

_Value = TypeVar("_Value")
# How many solutions are remembered: operators' inputs and outputs, and those that were only scored.
# They are kept apart so that the many trials of a local search do not push out a population.
_HANDLED, _TRIALS = 8192, 2048
_LONGEST_CHAIN = 64  # earlier operators that share a verdict, at most


# For a scored solution: its score, and None. For any other: the score of its last scored ancestor,
# if there is one, and the operators that have changed it since.
_Standing = tuple[Score | None, tuple[OperatorStatistics, ...] | None]
_UNKNOWN: _Standing = None, ()


class _Recent(Generic[_Value]):
    """Remembers from `size` to twice as many of the last entries."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._new: dict[int, _Value] = {}
        self._old: dict[int, _Value] = {}

    def get(self, key: int) -> _Value | None:
        return self._new.get(key) or self._old.get(key)

    def put(self, key: int, value: _Value) -> None:
        if len(self._new) >= self._size:
            self._new, self._old = {}, self._new
        self._new[key] = value


class OperatorSuccess:
    """Counts `OperatorStatistics.successes` for one problem. No search reads them."""

    def __init__(self, lock: Lock) -> None:
        self._lock = lock
        self._handled: _Recent[_Standing] = _Recent(_HANDLED)
        self._trials: _Recent[Score] = _Recent(_TRIALS)

    def scored(self, solution: Solution, score: Score) -> None:
        """Note a solution's score, and judge the operators that were waiting for it."""
        key = hash(solution.tobytes())
        if (standing := self._handled.get(key)) is None:
            self._trials.put(key, score)
        elif standing[1] is not None:
            self._settle(key, standing, score)

    def handed_over(self, solution: Solution) -> int:
        """Note an operator's input, and give the key for `returned`."""
        key = hash(solution.tobytes())
        self._handled.put(key, self._handled.get(key) or self._as_trial(key))
        return key

    def returned(self, step: OperatorStatistics, given: int | None, output: Solution) -> None:
        """Note the `output` that the operator `step` made from the input with the key `given`."""
        key, handled = hash(output.tobytes()), self._handled
        if key == given:
            step.successes = step.successes or 0
            return
        ancestor, steps = (given is not None and handled.get(given)) or _UNKNOWN
        waiting = ancestor, (*steps[-_LONGEST_CHAIN:], step) if steps else (step,)
        score, unscored = handled.get(key) or self._as_trial(key)
        if score and unscored is None:
            self._settle(key, waiting, score)
        else:
            handled.put(key, waiting)
        if steps and given is not None:  # they now wait on the output, and are judged only once
            handled.put(given, (ancestor, ()))

    def _as_trial(self, key: int) -> _Standing:
        score = self._trials.get(key)
        return (score, None) if score else _UNKNOWN

    def _settle(self, key: int, waiting: _Standing, score: Score) -> None:
        self._handled.put(key, (score, None))
        ancestor, steps = waiting
        if ancestor and steps:
            is_success = bool(score < ancestor)
            with self._lock:
                for step in steps:
                    step.successes = (step.successes or 0) + is_success
