"""Limits for a search that plans by its length, in a run that limits neither time nor evaluations.

Such a run has only a stagnation rule or a target. Each search names its own default.
"""

from ..stop import Stop
from .run import Run


def finite_share(run: Run, fraction: float, default: int, at_most: int | None = None) -> Stop:
    """`run.share(fraction, at_most)`; if that is no limit, that share of `default` evaluations."""
    limit = run.share(fraction, at_most)
    return limit if limit.is_finite else Stop(max_evaluations=int(default * fraction))


def finite_run(run: Run, default: int) -> Run:
    """`run` if its time or evaluations are limited, and else a child with `default` evaluations."""
    return run if run.share(1).is_finite else run.child(finite_share(run, 1, default))
