"""The time and the evaluations that a run may spend, within those of the runs around it."""

from math import ceil, inf

from ..stop import Stop
from . import clock

_ENDLESS = 2**62
_GRACE = 0.1  # the share of a time limit for which a count of evaluations alone sets the pace
_FASTEST_EVALUATION = 1e-8  # seconds for each decision; a count that needs more cannot come first


class Budget:
    """A job is charged to the outer budget only when it ends, so that no thread steers another.

    One evaluation here is `rate` of the outer budget's.
    """

    def __init__(
        self, stop: Stop, outer: "Budget | None" = None, *, is_job: bool = False, rate: float = 1.0
    ) -> None:
        self.stop = stop
        self.evaluations = 0
        self.reserve = 0.0  # seconds of the time limit that are kept back
        self._started = clock.now()
        self._improved_at = 0
        self._outer = outer
        self._payer = None if is_job else outer
        self._rate = rate
        self._graced_until: float = outer._graced_until if outer else -inf

    def favour_count(self, decisions: int) -> None:
        """Under both limits, keep the clock's jitter out of a run that ends well in time."""
        count, seconds = self.stop.max_evaluations, self.stop.time_limit
        if count and seconds and count * decisions * _FASTEST_EVALUATION < seconds:
            self._graced_until = self._started + _GRACE * seconds

    @property
    def is_paced_by_time(self) -> bool:
        return clock.now() >= self._graced_until or not self.is_counted

    @property
    def seconds(self) -> float:
        return clock.now() - self._started

    @property
    def progress(self) -> float:
        by_time = self.seconds / (self.stop.time_limit or inf) if self.is_paced_by_time else 0
        return min(max(by_time, self.evaluations / (self.stop.max_evaluations or inf)), 1.0)

    @property
    def rule_met(self) -> str | None:
        """Of this budget's own rules."""
        stop = self.stop
        if stop.max_evaluations and self.evaluations >= stop.max_evaluations:
            return "max_evaluations"
        if stop.stagnation and self.evaluations - self._improved_at >= stop.stagnation:
            return "stagnation"
        return (
            "time_limit"
            if stop.time_limit and self.seconds + self.reserve >= stop.time_limit
            else None
        )

    @property
    def seconds_left(self) -> float:
        own = self.stop.time_limit - self.reserve - self.seconds if self.stop.time_limit else inf
        return min(own, self._outer.seconds_left) if self._outer else own

    @property
    def is_counted(self) -> bool:
        """Whether the evaluations are limited."""
        return bool(self.stop.max_evaluations or (self._payer and self._payer.is_counted))

    def allowance(self, wanted: int = _ENDLESS) -> int:
        if self.stop.max_evaluations:
            wanted = min(wanted, self.stop.max_evaluations - self.evaluations)
        if self._payer:
            payable = self._payer.allowance() + self._owed(self.evaluations)
            wanted = (
                min(wanted, ceil(payable / self._rate) - self.evaluations)
                if self._payer.is_counted
                else wanted
            )
        return max(int(wanted), 0)

    def charge(self, evaluations: int) -> None:
        self.evaluations += evaluations
        if self._payer:
            paid = self._owed(self.evaluations - evaluations)
            self._payer.charge(self._payer.allowance(self._owed(self.evaluations) - paid))

    def note_gain(self) -> None:
        self._improved_at = self.evaluations

    def share(self, fraction: float, at_most: int | None = None) -> Stop:
        seconds = self.seconds_left
        count = min(self.allowance() * fraction if self.is_counted else inf, at_most or inf)
        return Stop(
            time_limit=None if seconds == inf else max(seconds * fraction, 1e-6),
            max_evaluations=None if count == inf else max(int(count), 1),
        )

    def _owed(self, evaluations: int) -> int:
        return int(evaluations * self._rate)
