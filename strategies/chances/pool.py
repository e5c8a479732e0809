"""The best answers so far, and how they are told apart without the samples of the figure."""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from ...engine.arrays import Flags
from ...framework import Run
from .sampling import Sampling, fresh_number

_SIZE = 6
_FIRST_ROUND, _GROWTH = 4, 1.5  # of a race, in samples
_LEAST_TO_DROP, _ERRORS_BEHIND = 30, 3.0  # the samples, and the standard errors of the difference


class Answer(NamedTuple):
    mean: float  # infinite if there was no time to judge it
    deleted: Flags
    trust: float = 0.0  # of the cooling that found it


class Pool:
    """All its answers are judged on the same `count` samples.

    Attributes:
        answers: The best first.
    """

    def __init__(self, run: Run, count: int) -> None:
        self.answers: list[Answer] = []
        self._first, self._count = fresh_number(run.rng), count

    def judged(self, run: Run, deleted: Flags, trust: float = 0.0) -> Answer:
        for known in self.answers:
            if np.array_equal(known.deleted, deleted):
                return known
        outcomes = Sampling(run).outcomes(deleted, self._first, self._count)
        return Answer(inf if outcomes is None else float(outcomes.mean()), deleted, trust)

    def add(self, answer: Answer) -> None:
        if not any(np.array_equal(known.deleted, answer.deleted) for known in self.answers):
            self.answers = sorted([*self.answers, answer], key=lambda each: each.mean)[:_SIZE]


def race(run: Run, entrants: list[Flags], most_samples: int) -> Flags:
    """The best on fresh samples. One that is clearly behind drops out; the first wins a tie."""
    entrants = list({deleted.tobytes(): deleted for deleted in entrants}.values())
    sampling, first, outcomes = Sampling(run), fresh_number(run.rng), np.empty((len(entrants), 0))
    leader, count = entrants[0], _FIRST_ROUND
    while len(entrants) > 1 and (drawn := outcomes.shape[1]) < most_samples:
        rows = [sampling.outcomes(deleted, first + drawn, count) for deleted in entrants]
        if rows[-1] is None:
            break
        outcomes, count = np.hstack([outcomes, np.array(rows)]), int(count * _GROWTH)
        best = int(outcomes.mean(axis=1).argmin())
        leader, behind = entrants[best], outcomes - outcomes[best]
        if behind.shape[1] >= _LEAST_TO_DROP:
            stay = behind.mean(axis=1) <= _ERRORS_BEHIND * behind.std(axis=1) / sqrt(
                behind.shape[1]
            )
            entrants, outcomes = [entrants[at] for at in np.flatnonzero(stay)], outcomes[stay]
    return leader
