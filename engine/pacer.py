"""Spreads the cooling of an annealer over its run, one kernel call at a time."""

from collections.abc import Iterator
from typing import NamedTuple

from .meter import Meter

_FIRST_STEPS = 200_000  # enough to learn the pace under a time limit
_GROWTH = 4  # a slice has at most the first steps, and this many times all that were taken
_WHOLE = 1.01  # aim a little past the end, or the last slices would get ever shorter
_ENDLESS = 2**40  # evaluations; the first guess at a run that only time limits


class Slice(NamedTuple):
    """What one call of an annealer's kernel is to do."""

    progress: float  # of the cooling as the call begins, from 0 to 1
    pace: float  # the progress that each step adds
    steps: int


class Pacer(Meter):
    """A meter that also says how far a cooling has come.

    The caller charges each slice:

        pacer = Pacer(run, steps_per_evaluation)
        for progress, pace, steps in pacer.over_run():
            pacer.charge(kernel(state, progress, pace, steps))
    """

    def over_run(self, least_slices: int = 1) -> Iterator[Slice]:
        """The slices of a cooling that ends with the run.

        The run's own `stop` must limit its time or evaluations, or the progress stays 0. Under a
        time limit, the pace is learnt from the slices so far. A kernel that holds its temperature
        during a call needs many `least_slices`.
        """
        run, began = self._run, self.steps_taken
        pace = 1 / (max(run.allowance(_ENDLESS), 1) * self.steps_per_evaluation)
        while not run.done:
            progress, taken = run.progress, self.steps_taken - began
            if taken and progress:
                pace = progress / taken
            share = min(_WHOLE - progress, _WHOLE / least_slices)
            steps = min(share / pace + 1, _GROWTH * taken + _FIRST_STEPS, self.slice())
            yield Slice(progress, pace, int(steps))

    def over_steps(self, length: float) -> Iterator[Slice]:
        """The slices of a cooling that is `length` steps long.

        After those they go on at a progress of 1, until the caller stops or the run ends.
        """
        began = self.steps_taken
        while not self._run.done:
            yield Slice(min((self.steps_taken - began) / length, 1.0), 1 / length, self.slice())
