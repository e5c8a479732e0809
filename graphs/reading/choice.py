"""The one place that decides between the ways in which a file can be read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, TypeVar

from .content import Content

_MOST_OFFERED = 4
_Way = TypeVar("_Way", covariant=True)
_Other = TypeVar("_Other")


class Fit(IntEnum):
    """What speaks for a reading."""

    NONE = 0
    WEAK = 1  # habit alone
    FAIR = 2  # the kinds of cell
    GOOD = 3  # the labels that columns share
    STRONG = 4  # the header, or a pattern through all the rows
    SURE = 5  # the shape of the whole, or the user's word


@dataclass(frozen=True)
class Reading(Generic[_Way]):
    """`claim` and `why` are clauses for the user, and `option` is what chooses this reading.

    Without a `way`, the claim is that there is no network here, and `option` is advice.
    A plain reading is the one that a glance at the file assumes, so it needs no note.
    """

    fit: Fit
    claim: str
    why: str
    option: str
    way: _Way | None = None
    is_plain: bool = False
    line: int | None = None

    def by(self, convert: Callable[[_Way], _Other]) -> "Reading[_Other]":
        way = None if self.way is None else convert(self.way)
        return Reading(self.fit, self.claim, self.why, self.option, way, self.is_plain, self.line)


def ranked(readings: Iterable[Reading[_Way]]) -> list[Reading[_Way]]:
    """The best for each option, the best of all first."""
    best: dict[str, Reading[_Way]] = {}
    for reading in sorted(readings, key=lambda reading: -reading.fit):
        best.setdefault(reading.option, reading)
    return list(best.values())


def decide(source: Content, readings: Iterable[Reading[_Way]]) -> _Way:
    """The way that fits best. A tie is a question, and a near miss is a note."""
    best, *others = ranked(readings)
    if tied := [other for other in others if other.fit == best.fit and other.way is not None]:
        offered = [reading for reading in (best, *tied) if reading.way is not None]
        if len(offered) > 1:
            ways = "; or ".join(f"{r.option} if {r.claim}" for r in offered[:_MOST_OFFERED])
            raise source.error(f"can be read in several ways. Give {ways}", best.line)
    if best.way is None:
        raise source.error(f"{best.claim}, as {best.why}; {best.option}", best.line)
    rivals = (
        r for r in others if r.way is not None and r.fit == best.fit - 1 > 0 and not r.is_plain
    )
    if not best.is_plain:
        source.note(f"{best.claim}, as {best.why}; {_otherwise(best, others)}")
    elif rival := next(rivals, None):
        source.note(f"{best.claim}; give {rival.option} if {rival.claim}, as {rival.why}")
    return best.way


def _otherwise(best: Reading[_Way], others: list[Reading[_Way]]) -> str:
    flag = best.option.split()[0]
    rival = next((r for r in others if r.way is not None and r.option.split()[0] != flag), None)
    return f"give {rival.option} if {rival.claim}" if rival else f"{flag} chooses otherwise"
