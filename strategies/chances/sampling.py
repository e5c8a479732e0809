"""A search's access to samples: in slices, on its threads, and charged to its run."""

from collections.abc import Callable
from functools import partial
from math import ceil
from threading import Event
from typing import cast

import numpy as np
from numpy.random import Generator

from ...engine.arrays import Flags, Reals
from ...engine.meter import steps_to_score
from ...engine.pacer import Pacer
from ...framework import Run
from ...framework.running.threads import on_threads
from ...problems import CNP
from ...problems.objectives.chances import SEARCH_SAMPLES, ChanceObjective

# One evaluation is the steps of so many passes over the graph, as it is for a proxy. A tiny graph
# gets more, since it needs no fewer samples than a small one.
_PASSES_IN_AN_EVALUATION, _LEAST_STEPS_IN_AN_EVALUATION = 32, 10_000
_LEAST_STEPS_FOR_A_THREAD = 300_000  # about 2 ms; starting one takes a tenth of that
_FIRST_BATCH, _GROWTH = 1, 4  # a batch has at most this many times the samples so far


def objective_of(problem: CNP) -> ChanceObjective:
    assert problem._bound
    return cast(ChanceObjective, problem._bound.objective)


def fresh_number(rng: Generator) -> int:
    """The first of a run of samples that nothing has seen, and that no figure is made of."""
    return int(rng.integers(*SEARCH_SAMPLES))


class Sampling(Pacer):
    """It learns what a sample costs, and so turns steps into batches.

    Attributes:
        samples: How many it has drawn.
    """

    def __init__(self, run: Run) -> None:
        problem = cast(CNP, run.problem)
        steps = _PASSES_IN_AN_EVALUATION * steps_to_score(problem.graph)
        super().__init__(run, max(steps, _LEAST_STEPS_IN_AN_EVALUATION))
        self._sampler = objective_of(problem).sampler
        self._steps_per_sample, self.samples = 1.0, 0

    def batch(self, steps: float) -> int:
        """The samples that take about so many steps."""
        return min(ceil(steps / self._steps_per_sample), _GROWTH * self.samples + _FIRST_BATCH)

    def marginals(self, shares: Reals, count: int) -> Reals:
        """Each item's mean marginal, over `count` fresh samples."""
        first = fresh_number(self._run.rng)
        found = self._drawn(partial(self._sampler.marginals, shares), first, count)
        return cast(Reals, sum(means * (size / count) for means, size in found))

    def outcomes(self, deleted: Flags, first: int, count: int) -> Reals | None:
        """Of `count` samples from the number `first` on; None if the run ends before them."""
        draw, end, outcomes = partial(self._sampler.outcomes, deleted), first + count, []
        while first < end:
            if self._run.done:
                return None
            batch = min(self.batch(self._run.workers * self.slice()), end - first)
            outcomes += [some for some, _ in self._drawn(draw, first, batch)]
            first += batch
        return np.concatenate(outcomes)

    def _drawn(
        self, draw: Callable[[int, int], tuple[Reals, int]], first: int, count: int
    ) -> list[tuple[Reals, int]]:
        """What each thread has found, with its number of samples."""
        worthwhile = int(count * self._steps_per_sample / _LEAST_STEPS_FOR_A_THREAD)
        threads = max(min(self._run.workers, count, worthwhile), 1)
        sizes = [(count + place) // threads for place in range(threads)]
        tasks = [partial(draw, first + sum(sizes[:at]), size) for at, size in enumerate(sizes)]
        found = on_threads(tasks, threads, Event())
        steps = sum(taken for _, taken in found)
        self.charge(steps)
        # Outbreaks that die out are cheap, so one batch says little about the next.
        self._steps_per_sample = max(steps / count, 0.8 * self._steps_per_sample)
        self.samples += count
        return [(some, size) for (some, _), size in zip(found, sizes, strict=True)]
