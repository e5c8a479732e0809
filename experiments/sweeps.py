"""A list where one value belongs is a choice, and `between` a range: a space of parts.

A study runs every variant in the space, and tuning draws from it.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from ..framework import CritnodeError, under, unknown
from ..framework.parts.part import Part
from ..framework.problem import Problem
from ..framework.registry import Entry, check_kind, entry_meant
from ..framework.registry.parameters import Parameter
from .spaces import Between, Choice, Fixed, Group, Space, Variant, check_count


def variants(kind: str, spec: Any) -> list[Variant]:
    """Every part of `kind` that `spec` stands for. A mistake's path leads to its very item."""
    return SpaceReader(has_ranges=False).part(kind, spec).variants()


def choice_of(items: list[Any], read: Callable[[Any], Space]) -> Space:
    if not items:
        raise CritnodeError("a list is a sweep, and this one is empty")
    options = []
    for position, item in enumerate(items):
        with under(position):
            options.append(read(item))
    return Choice(options) if len(options) > 1 else options[0]


class SpaceReader:
    """It checks names and values as it reads, and lists the `entries` that are named."""

    def __init__(self, *, has_ranges: bool) -> None:
        self._has_ranges = has_ranges
        self.entries: list[Entry] = []

    def part(self, kind: str, spec: Any) -> Space:
        if isinstance(spec, list):
            return self._counted(choice_of(spec, partial(self.part, kind)))
        if isinstance(spec, Part):
            check_kind(spec.entry, kind)
        elif not isinstance(spec, (Mapping, Problem) if kind == "problem" else Mapping):
            self.entries.append(entry_meant(kind, spec))
        if not isinstance(spec, Mapping):
            return Fixed(spec)
        if "name" not in spec:
            advice = "; a range is for a number" * ("between" in spec)
            raise CritnodeError(f"needs a 'name' that says which {kind} is meant{advice}")
        with under("name"):
            names = [name.value for name in self.part(kind, spec["name"]).variants()]
            parts = [entry_meant(kind, name) for name in names]
        options: list[Space] = [
            self._group({**spec, "name": name}, partial(self._parameter, entry, "selector" in spec))
            for name, entry in zip(names, parts, strict=True)
        ]
        return self._counted(Choice(options, is_of_names=True)) if options[1:] else options[0]

    def _parameter(self, entry: Entry, selects: bool, name: str, value: Any) -> Space:
        if name == "name":
            return Fixed(value)
        if name not in entry.parameters:
            raise CritnodeError(unknown(f"parameter of {entry}:", name, entry.parameters))
        parameter = entry.parameters[name]
        if parameter.slot:
            return self._slot(parameter, selects, value)
        return self._value(parameter, value)

    def _slot(self, parameter: Parameter, selects: bool, value: Any) -> Space:
        """In a slot for one part or a list, a list is a sweep unless a selector is named."""
        slot = parameter.slot
        assert slot
        if value is None and slot.optional:
            return Fixed(None)
        if not isinstance(value, list):
            return self.part(slot.kind, value)
        is_one_value = slot.many or (slot.may_list and selects)
        if not is_one_value or any(isinstance(item, list) for item in value):
            return self._counted(choice_of(value, partial(self._slot, parameter, selects)))
        return self._group(dict(enumerate(value)), lambda _, item: self.part(slot.kind, item), True)

    def _value(self, parameter: Parameter, value: Any) -> Space:
        """A list or a mapping is one value where the parameter's type takes it whole."""

        def one(item: Any) -> Space:
            space: Space = Fixed(item)
            if self._is_range(item) and (self._has_ranges or not _takes(parameter, item)):
                space = self._range(item, parameter.is_whole)
            elif isinstance(item, Mapping) and (
                not _takes(parameter, item) or any(map(self._is_tuned, item.values()))
            ):
                space = self._group(item, lambda _, inner: self._plain(inner))
            for variant in space.variants():
                parameter.validate(variant.value)
            return space

        if isinstance(value, list) and (
            parameter.annotation is Any or not _takes(parameter, value)
        ):
            return self._counted(choice_of(value, one))
        return one(value)

    def _plain(self, value: Any) -> Space:
        if isinstance(value, list):
            return choice_of(value, Fixed)
        return self._range(value, None) if self._is_range(value) else Fixed(value)

    def _is_range(self, value: Any) -> bool:
        return isinstance(value, Mapping) and "between" in value

    def _is_tuned(self, value: Any) -> bool:
        return self._has_ranges and self._is_range(value)

    def _range(self, given: Mapping[str, Any], is_whole: bool | None) -> Space:
        if not self._has_ranges:
            raise CritnodeError(
                "a range is for a strategy in `critnode tune`; to sweep, give a list"
            )
        return Between.read(given, is_whole)

    def _group(
        self, mapping: Mapping[Any, Any], read: Callable[[Any, Any], Space], is_list: bool = False
    ) -> Space:
        spaces = {}
        for key, value in mapping.items():
            with under(key):
                spaces[key] = read(key, value)
        return self._counted(Group(spaces, is_list))

    def _counted(self, space: Space) -> Space:
        if not self._has_ranges:
            check_count(space.count)
        return space


def _takes(parameter: Parameter, value: Any) -> bool:
    try:
        parameter.validate(value)
    except CritnodeError:
        return False
    return True
