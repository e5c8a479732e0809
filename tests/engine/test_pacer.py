"""The pacing of a cooling, for a kernel that takes just the steps that it is given."""

import numpy as np
import pytest

from critnode import CNP, Run, Stop
from critnode.engine.pacer import Pacer
from critnode.framework.running.monitor import Monitor


def new_run(evaluations):
    stop = Stop(max_evaluations=evaluations)
    return Run(CNP("karate", 3), stop, np.random.default_rng(1), 1, Monitor())


@pytest.mark.parametrize("least_slices", [1, 50])
def test_a_cooling_takes_just_the_steps_that_its_run_affords(least_slices):
    pacer, seen = Pacer(new_run(1000), 70), []
    for progress, pace, steps in pacer.over_run(least_slices):
        assert pace == pytest.approx(1 / 70_000, rel=0.05)
        seen.append(progress)
        pacer.charge(steps)
    assert pacer.steps_taken == 70_000
    assert len(seen) >= least_slices
    assert seen == sorted(seen)


def test_coolings_of_a_given_length_each_start_at_0_and_share_the_charge():
    run = new_run(1000)
    pacer = Pacer(run, 70)
    for _ in range(2):
        seen = []
        for progress, _, _ in pacer.over_steps(100):
            seen.append(progress)
            if progress == 1:
                break
            pacer.charge(60)
        assert seen == [0, 0.6, 1]
    assert run.evaluations == 240 // 70
