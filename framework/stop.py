"""Stopping rules."""

from contextlib import suppress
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
    - `share`: a part of the limits that the enclosing strategy began with, such as 0.3 or "30%".

    A value outside its range raises CritnodeError.
    """

    time_limit: float | None = None
    max_evaluations: int | None = None
    target: float | None = None
    stagnation: int | None = None
    share: float | str | None = None

    def __post_init__(self) -> None:
        if self.share is not None:
            vars(self)["share"] = _as_share(self.share)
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

    def scaled(self, share: float, rate: float = 1.0) -> "Stop":
        """That share of these limits, with no target. An evaluation here is `rate` of the new."""
        counts = (self.max_evaluations, self.stagnation)
        evaluations, stagnation = (n and max(round(n * share * rate), 1) for n in counts)
        return Stop(self.time_limit and self.time_limit * share, evaluations, None, stagnation)

    def within(self, limits: "Stop") -> "Stop":
        """These rules, with each limit lowered to that in `limits`."""
        lowest = {
            name: min(filter(None, (getattr(self, name), getattr(limits, name))), default=None)
            for name in ("time_limit", "max_evaluations", "stagnation")
        }
        return replace(self, **lowest)

    def rules(self) -> dict[str, Any]:
        """As plain data. An unset `share` is left out, so that stored runs keep their identity."""
        return {k: v for k, v in vars(self).items() if v is not None or k != "share"}

    @property
    def is_finite(self) -> bool:
        """Whether a search is sure to end. A target alone may never be reached."""
        return (self.time_limit, self.max_evaluations, self.stagnation) != (None, None, None)


def _as_share(given: object) -> float:
    with suppress(ValueError):
        if isinstance(given, str | Real) and not isinstance(given, bool):
            text = str(given).strip()
            share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
            if 0 < share <= 1:
                return share
    raise CritnodeError(f"share should be above 0 and at most 1, as 0.3 or 30%, but is {given!r}")
