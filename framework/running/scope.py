"""What lasts longer than one `Run`: a strategy's call, and the memories of parts."""

from dataclasses import dataclass, replace
from typing import Any

from ..score import Member
from ..stop import Stop


@dataclass(frozen=True)
class Scope:
    """One call of a strategy. The child runs that the strategy makes belong to it too.

    `granted` holds the limits that it had at its start, on a problem of that `evaluation_share`.
    """

    granted: Stop
    evaluation_share: float
    population: list[Member]

    def resolved(self, stop: Stop, evaluation_share: float) -> Stop:
        """`stop` with its share turned into limits, for a problem of that `evaluation_share`."""
        if stop.share is None:
            return stop
        rate = self.evaluation_share / evaluation_share
        return replace(stop, share=None).within(self.granted.scaled(float(stop.share), rate))


class Memories:
    """A dictionary for each part that asks for one. Only one thread at a time may use these."""

    def __init__(self) -> None:
        # The part is kept too, or a later one could get its id.
        self._by_id: dict[int, tuple[object, dict[Any, Any]]] = {}
        self._of_jobs: dict[int, Memories] = {}

    def of(self, part: object) -> dict[Any, Any]:
        return self._by_id.setdefault(id(part), (part, {}))[1]

    def of_job(self, place: int) -> "Memories":
        """Those of the job at that place in each batch of parallel jobs."""
        return self._of_jobs.setdefault(place, Memories())

    def __bool__(self) -> bool:
        return bool(self._by_id)
