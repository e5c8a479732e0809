"""A proof that pauses, so that it can take turns with a search."""

from collections.abc import Iterator

from ..framework import Run


def advance(run: Run, steps: Iterator[None], evaluations: int) -> bool:
    """Take steps for about that many evaluations. Gives whether more may follow."""
    until = run.evaluations + evaluations
    if not run.done:
        for _ in steps:
            if run.done or run.evaluations >= until:
                return not run.done
    return False
