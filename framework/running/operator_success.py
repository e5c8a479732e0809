"""Finds out whether an operator's output beat its input, with no extra evaluation.

Several operators may change a solution between two evaluations, as crossover, mutation and repair
do. They then share one verdict: whether the next scored solution beat the last scored one that it
came from. An operator that returns its input unchanged is left out. Solutions are known by hash.
"""

from threading import Lock
from typing import Any

from ..score import Score, Solution
from .monitor import OperatorStatistics

# The solutions that are remembered at least: operators' inputs and outputs, and those only scored.
# They are kept apart so that the many trials of a local search do not push out a population.
_HANDLED, _TRIALS = 8192, 2048
_LONGEST_CHAIN = 64  # earlier operators that share a verdict, at most


# For a scored solution: its score, and None. For any other: the score of its last scored ancestor,
# if there is one, and the operators that have changed it since.
_Standing = tuple[Score | None, tuple[OperatorStatistics, ...] | None]
_UNKNOWN: _Standing = None, ()


class OperatorSuccess:
    """Counts `OperatorStatistics.successes` for one problem. No search reads them."""

    def __init__(self, lock: Lock) -> None:
        self._lock = lock
        self._handled: dict[int, _Standing] = {}  # in both, the oldest come first
        self._trials: dict[int, _Standing] = {}

    def scored(self, solution: Solution, score: Score) -> None:
        """Note a solution's score, and judge the operators that were waiting for it."""
        key = hash(solution.tobytes())
        if (standing := self._handled.get(key)) is None:
            self._trials[key] = score, None
            if len(self._trials) > 2 * _TRIALS:
                _keep_last(self._trials, _TRIALS)
        elif standing[1] is not None:
            self._settle(key, standing, score)

    def handed_over(self, solution: Solution) -> int:
        """Note an operator's input, which makes it the newest, and give the key for `returned`."""
        key, handled = hash(solution.tobytes()), self._handled
        standing = handled.pop(key, None)
        handled[key] = standing or self._trials.get(key, _UNKNOWN)
        return key

    def returned(self, step: OperatorStatistics, given: int | None, output: Solution) -> None:
        """Note the `output` that the operator `step` made from the input with the key `given`."""
        key, handled = hash(output.tobytes()), self._handled
        if len(handled) > 2 * _HANDLED:
            _keep_last(handled, _HANDLED)
        if key == given:
            step.successes = step.successes or 0
            return
        ancestor, steps = _UNKNOWN if given is None else handled.get(given, _UNKNOWN)
        waiting = ancestor, (*steps[-_LONGEST_CHAIN:], step) if steps else (step,)
        standing = handled.pop(key, None)
        score, unscored = standing or self._trials.get(key, _UNKNOWN)
        if score and unscored is None:
            self._settle(key, waiting, score)
        else:
            handled[key] = waiting
        if steps and given is not None:  # they now wait on the output, and are judged only once
            handled[given] = ancestor, ()

    def _settle(self, key: int, waiting: _Standing, score: Score) -> None:
        self._handled[key] = score, None
        ancestor, steps = waiting
        if ancestor and steps:
            is_success = bool(score < ancestor)
            with self._lock:
                for step in steps:
                    step.successes = (step.successes or 0) + is_success


def _keep_last(entries: dict[int, Any], count: int) -> None:
    for key in list(entries)[:-count]:
        entries.pop(key, None)  # another thread may have been quicker
