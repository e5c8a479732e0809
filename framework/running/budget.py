"""The search budget: the time and evaluations that a run may spend, within its outer runs'."""

from math import ceil, inf

from ..stop import Stop
from . import clock

_ENDLESS = 2**62
_GRACE = 0.1  # the share of a time limit for which a count of evaluations alone sets the pace
_FASTEST_EVALUATION = 1e-8  # seconds for each decision; a count that needs more cannot come first


class Budget:
    """The limits of one run, and what it has spent.

    Evaluations are charged to the `outer` budget too. Those of a parallel job (`is_job`) are
    charged only when it ends, so that thread timing changes no result. One evaluation here counts
    as `rate` of the outer budget's, which is less than 1 on a contracted graph.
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
        self._ignores_clock_until: float = outer._ignores_clock_until if outer else -inf

    def pace_by_evaluations_at_first(self, problem_size: int) -> None:
        """Under both limits, let `progress` ignore the clock for the first tenth of the time.

        A run that spends its evaluations by then is repeatable. This is skipped if, on a problem of
        that size, the evaluations cannot run out before the time does.
        """
        count, seconds = self.stop.max_evaluations, self.stop.time_limit
        if count and seconds and count * problem_size * _FASTEST_EVALUATION < seconds:
            self._ignores_clock_until = self._started + _GRACE * seconds

    @property
    def is_paced_by_time(self) -> bool:
        """Whether the clock counts towards `progress` by now; see the method above."""
        return clock.now() >= self._ignores_clock_until or not self.is_counted

    @property
    def seconds(self) -> float:
        return clock.now() - self._started

    @property
    def progress(self) -> float:
        by_time = self.seconds / (self.stop.time_limit or inf) if self.is_paced_by_time else 0
        return min(max(by_time, self.evaluations / (self.stop.max_evaluations or inf)), 1.0)

    @property
    def rule_met(self) -> str | None:
        """The name of the first of this budget's own stopping rules that is met, or None."""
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
        """The least time left here or in an outer budget; infinite with no time limit."""
        own = self.stop.time_limit - self.reserve - self.seconds if self.stop.time_limit else inf
        return min(own, self._outer.seconds_left) if self._outer else own

    @property
    def patience_left(self) -> float:
        """The evaluations without a new best that its own stagnation rule still allows."""
        return (self.stop.stagnation or inf) - (self.evaluations - self._improved_at)

    @property
    def is_counted(self) -> bool:
        """Whether the evaluations are limited, here or in a budget that pays for this one."""
        return bool(self.stop.max_evaluations or (self._payer and self._payer.is_counted))

    def allowance(self, wanted: int = _ENDLESS) -> int:
        """How many of `wanted` evaluations this budget and those that pay for it allow."""
        if self.stop.max_evaluations:
            wanted = min(wanted, self.stop.max_evaluations - self.evaluations)
        if self._payer:
            # What the payer has left and what we have paid it, which is then put into our units.
            payable = self._payer.allowance() + self._in_outer_units(self.evaluations)
            wanted = (
                min(wanted, ceil(payable / self._rate) - self.evaluations)
                if self._payer.is_counted
                else wanted
            )
        return max(int(wanted), 0)

    def charge(self, evaluations: int) -> None:
        self.evaluations += evaluations
        if self._payer:
            paid = self._in_outer_units(self.evaluations - evaluations)
            self._payer.charge(self._payer.allowance(self._in_outer_units(self.evaluations) - paid))

    def note_gain(self) -> None:
        """Reset the stagnation counter."""
        self._improved_at = self.evaluations

    def share(self, fraction: float, at_most: int | None = None) -> Stop:
        seconds = self.seconds_left
        count = min(self.allowance() * fraction if self.is_counted else inf, at_most or inf)
        return Stop(
            time_limit=None if seconds == inf else max(seconds * fraction, 1e-6),
            max_evaluations=None if count == inf else max(int(count), 1),
        )

    def _in_outer_units(self, evaluations: int) -> int:
        """What so many of this budget's evaluations cost the outer one."""
        return int(evaluations * self._rate)
