"""Spaces of values: listed in full for a sweep, or drawn from for tuning."""

import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from math import isfinite, prod, sqrt
from numbers import Real
from typing import Any, NamedTuple, Protocol, Self

from ..framework import CritnodeError, unknown
from ..framework.parts.part import Part
from ..framework.problem import Problem
from ..framework.registry import default_name
from ..graphs import Graph

MOST_VARIANTS = 10_000
_DIGITS = 3  # of a real that is drawn, in the width of its range


class Variant(NamedTuple):
    """A value with no choice left. `choices` are for its label, and `parameters` for tables."""

    value: Any
    choices: tuple[tuple[str, str], ...] = ()
    parameters: tuple[tuple[str, Any], ...] = ()

    def label(self, stem: str) -> str:
        chosen = [f"{place}={text}" if place else text for place, text in self.choices]
        return " ".join([stem, *chosen])

    def columns(self, head: str) -> dict[str, Any]:
        return {f"{head}.{place or 'name'}": value for place, value in self.parameters}


class Drawer(Protocol):
    """What an Optuna trial offers."""

    def suggest_categorical(self, name: str, choices: list[str]) -> Any: ...
    def suggest_int(self, name: str, low: int, high: int, *, log: bool) -> int: ...
    def suggest_float(self, name: str, low: float, high: float, *, log: bool) -> float: ...


class Space(ABC):
    @property
    @abstractmethod
    def count(self) -> int:
        """Of `variants`."""

    @abstractmethod
    def variants(self) -> list[Variant]:
        """All of them; a range gives its two ends."""

    @abstractmethod
    def draw(self, trial: Drawer, name: str) -> Variant:
        """`name` is this place's among the trial's parameters."""


@dataclass(frozen=True)
class Fixed(Space):
    value: Any

    @property
    def count(self) -> int:
        return 1

    def variants(self) -> list[Variant]:
        return [Variant(self.value)]

    def draw(self, trial: Drawer, name: str) -> Variant:
        return Variant(self.value)


@dataclass(frozen=True)
class Between(Space):
    low: Any
    high: Any
    is_log: bool
    is_whole: bool

    @classmethod
    def read(cls, given: Mapping[str, Any], is_whole: bool | None) -> Self:
        """Where the parameter's type does not say whether it is whole, the ends do."""
        for key in given.keys() - {"between", "log"}:
            raise CritnodeError(unknown("key of a range", key, ["between", "log"]), (key,))
        ends, is_log = given["between"], given.get("log", False)
        is_pair = isinstance(ends, list | tuple) and len(ends) == 2
        if not is_pair or not all(map(_is_number, ends)) or not ends[0] < ends[1]:
            reason = f"should be two numbers, the lower first, but is {ends!r:.60}"
            raise CritnodeError(reason, ("between",))
        if not isinstance(is_log, bool):
            raise CritnodeError(f"should be true or false, but is {is_log!r:.60}", ("log",))
        if is_log and ends[0] <= 0:
            raise CritnodeError("a range with `log` has to lie above 0", ("between",))
        is_whole = all(isinstance(end, int) for end in ends) if is_whole is None else is_whole
        if is_whole and (ends[0] % 1 or ends[1] % 1):
            raise CritnodeError(f"should be whole numbers, but is {ends!r}", ("between",))
        low, high = map(int if is_whole else float, ends)
        return cls(low, high, is_log, is_whole)

    @property
    def count(self) -> int:
        return 2

    @property
    def middle(self) -> Any:
        return self._rounded(
            sqrt(self.low * self.high) if self.is_log else (self.low + self.high) / 2
        )

    def variants(self) -> list[Variant]:
        return [Variant(self.low), Variant(self.high)]

    def draw(self, trial: Drawer, name: str) -> Variant:
        suggest = trial.suggest_int if self.is_whole else trial.suggest_float
        value = self._rounded(suggest(name, self.low, self.high, log=self.is_log))
        return Variant(value, (("", as_text(value)),), (("", value),))

    def _rounded(self, value: float) -> Any:
        if self.is_whole:
            return round(value)
        width = min(self.high - self.low, value) if self.is_log else self.high - self.low
        value = round(value, _DIGITS - 1 - int(f"{width:e}".partition("e")[2]))
        return min(max(value, self.low), self.high)


@dataclass(frozen=True)
class Choice(Space):
    """Where it `is_of_names`, the options differ only in the part's name."""

    options: list[Space]
    is_of_names: bool = False

    @property
    def count(self) -> int:
        return sum(option.count for option in self.options)

    @property
    def titles(self) -> list[str]:
        """One for each option, all different."""
        titles = list(map(_title, self.options))
        return [f"{t} #{at}" if titles.count(t) > 1 else t for at, t in enumerate(titles, 1)]

    def variants(self) -> list[Variant]:
        pairs = zip(self.options, self.titles, strict=True)
        return [self._chosen(o, title, variant) for o, title in pairs for variant in o.variants()]

    def draw(self, trial: Drawer, name: str) -> Variant:
        title = trial.suggest_categorical(name or "name", self.titles)
        option = self.options[self.titles.index(title)]
        return self._chosen(option, title, option.draw(trial, f"{name}[{title}]"))

    def _chosen(self, option: Space, title: str, variant: Variant) -> Variant:
        value = variant.value
        own = (("", title), *variant.choices) if self.is_of_names else (("", as_text(value)),)
        cell = value if _is_number(value) else title if option.count > 1 else as_text(value)
        return Variant(value, own, tuple(dict([("", cell), *variant.parameters]).items()))


@dataclass(frozen=True)
class Group(Space):
    """A mapping or a list with a space at each key. The last changes fastest."""

    spaces: dict[Any, Space]
    is_list: bool = False

    @property
    def count(self) -> int:
        return prod(space.count for space in self.spaces.values())

    def variants(self) -> list[Variant]:
        return list(map(self._joined, product(*(s.variants() for s in self.spaces.values()))))

    def draw(self, trial: Drawer, name: str) -> Variant:
        return self._joined(
            tuple(s.draw(trial, f"{name}.{key}".lstrip(".")) for key, s in self.spaces.items())
        )

    def _joined(self, chosen: tuple[Variant, ...]) -> Variant:
        keyed = dict(zip(self.spaces, chosen, strict=True))
        values = {key: variant.value for key, variant in keyed.items()}
        choices, parameters = (
            tuple((f"{k}.{at}".rstrip("."), x) for k, one in keyed.items() for at, x in one[field])
            for field in (1, 2)
        )
        return Variant(list(values.values()) if self.is_list else values, choices, parameters)


def check_count(count: int) -> None:
    if count > MOST_VARIANTS:
        raise CritnodeError(f"expands to more than the limit of {MOST_VARIANTS:,} variants")


def as_text(value: Any) -> str:
    """A value in short, for labels: `bit-flip(rate=0.1)`."""
    if isinstance(value, Mapping):
        rest = ", ".join(f"{key}={as_text(item)}" for key, item in value.items() if key != "name")
        return f"{as_text(value.get('name', ''))}({rest})".removesuffix("()")
    if isinstance(value, list):
        return f"[{', '.join(map(as_text, value))}]"
    if isinstance(value, Graph):
        return f"graph-{value.checksum[:6]}"
    if isinstance(value, Part | Problem):
        return value.entry.name if isinstance(value, Part) else value.name
    if callable(value) or (not isinstance(value, str) and " at 0x" in str(value)):
        return default_name(value)
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)


def _title(space: Space) -> str:
    if isinstance(space, Group):
        return _title(space.spaces["name"]) if "name" in space.spaces else "list"
    return as_text(space.value) if isinstance(space, Fixed) else type(space).__name__.lower()


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and isfinite(value)
