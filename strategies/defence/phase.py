"""A share of a run, for work that goes on in the run itself."""

from math import inf

from ...framework import Run, Stop


class Phase:
    """Unlike a child run, it cuts no step short: an attack that is cut short would flatter."""

    def __init__(self, run: Run, limit: Stop) -> None:
        self._run, self._limit, self._began = run, limit, (run.seconds, run.evaluations)

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        run, limit, (seconds, evaluations) = self._run, self._limit, self._began
        by_time = (run.seconds - seconds) / (limit.time_limit or inf) if run.is_timed else 0
        by_count = (run.evaluations - evaluations) / (limit.max_evaluations or inf)
        return min(max(by_time, by_count), 1)

    @property
    def done(self) -> bool:
        return self.progress >= 1 or self._run.done

    def share(self, fraction: float) -> Stop:
        """That much of the whole phase, or what is left of it."""
        return self._limit.scaled(max(min(fraction, 1 - self.progress), 1e-9))

    def part(self, fraction: float) -> "Phase":
        return Phase(self._run, self.share(fraction))
