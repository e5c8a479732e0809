"""Stopping rules."""

from dataclasses import dataclass, fields, replace
from math import isfinite
from numbers import Real
from typing import Any

from pydantic import model_validator

from .errors import CritnodeError, unknown


@dataclass(frozen=True)
class Stop:
    """The limits of a search, which ends at the first that is met. Any may be left out.

    - `time_limit`: seconds, above 0.
    - `max_evaluations`: a number of evaluations, from 1.
    - `target`: an objective; a feasible solution at or below it ends the search.
    - `stagnation`: a number of evaluations without a new best, from 1.

    A value outside its range raises CritnodeError.
    """

    time_limit: float | None = None
    max_evaluations: int | None = None
    target: float | None = None
    stagnation: int | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is None:
                continue
            if isinstance(value, bool) or not isinstance(value, Real) or not isfinite(value):
                raise CritnodeError(f"{name} should be a finite number, but is {value!r}")
            if name in ("max_evaluations", "stagnation") and (value < 1 or value % 1):
                raise CritnodeError(f"{name} should be a whole number from 1, but is {value!r}")
            if name == "time_limit" and value <= 0:
                raise CritnodeError(f"time_limit should be above 0, but is {value!r}")

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_rules(cls, given: Any) -> Any:
        names = [field.name for field in fields(cls)]
        for name in given if isinstance(given, dict) else ():
            if name not in names:
                raise CritnodeError(unknown("stopping rule", name, names))
        return given

    def or_else(self, limits: "Stop") -> "Stop":
        """These rules if they are sure to end a search; else `limits`, with this target if any."""
        if self.is_finite:
            return self
        return limits if self.target is None else replace(limits, target=self.target)

    @property
    def is_finite(self) -> bool:
        """Whether a search is sure to end. A target alone may never be reached."""
        return (self.time_limit, self.max_evaluations, self.stagnation) != (None, None, None)
