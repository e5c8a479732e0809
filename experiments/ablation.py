"""A strategy without each of its optional parts in turn.

A part is optional if its slot may be empty, or holds a list with other parts too. Where the same
part fills the same slot at several depths, as a move does in every annealer of a pool, it is left
out of them all at once.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from ..framework import CritnodeError, Problem, build
from ..framework.parts.labels import label
from ..framework.parts.part import Part
from ..framework.registry import entry_of

_NO_ADDITIONS = "encoding", "selector"  # kinds whose empty slot stands for another such part


class _Place(NamedTuple):
    owner: str
    slot: str
    part: str

    def __str__(self) -> str:
        return f"{self.owner}.{self.slot} {self.part}"


def ablations(fitted: Part, problem: Problem) -> dict[str, Any]:
    """The spec of each variant that fits `problem`, by what it lacks, as in `ga.repair greedy`."""
    variants = {}
    for place in dict.fromkeys(_optional_places(fitted)):
        spec = _without(fitted, place)[0]
        with suppress(CritnodeError):
            build("strategy", spec).fitted(problem)
            variants[str(place)] = spec
    return variants


def _slots(part: Part) -> Iterator[tuple[str, list[Part]]]:
    """Each slot with the parts that it holds."""
    for name, value in part.arguments.items():
        if part.entry.parameters[name].slot and name not in part._idle:
            yield name, value if isinstance(value, list) else [value] * isinstance(value, Part)


def _optional_places(part: Part) -> Iterator[_Place]:
    for name, held in _slots(part):
        slot, labels = part.entry.parameters[name].slot, list(map(label, held))
        if slot and slot.kind not in _NO_ADDITIONS and (slot.optional or len(set(labels)) > 1):
            yield from (_Place(part.entry.name, name, each) for each in labels)
    for _, held in _slots(part):
        for inner in held:
            yield from _optional_places(inner)


def _without(part: Part, place: _Place) -> tuple[dict[str, Any], bool]:
    """The spec of `part` less what is at `place`, and whether that changed anything."""
    entry, is_changed = part.entry, False
    spec = {k: v for k, v in part.arguments.items() if k not in part._defaulted | part._idle}
    for name, held in _slots(part):
        kept = [inner for inner in held if (entry.name, name, label(inner)) != place]
        if not kept and not getattr(entry.parameters[name].slot, "optional", False):
            kept = held  # here it is the only one, though it has company elsewhere
        inner = [_without(each, place) for each in kept]
        is_touched = len(kept) < len(held) or any(changed for _, changed in inner)
        if is_touched or name in spec:
            specs: list[Any] = [each for each, _ in inner]
            is_list = isinstance(part.arguments[name], list)
            spec[name] = (specs if is_list else specs[0]) if specs else None
        is_changed |= is_touched
    return {"name": entry.name if entry_of(entry.factory) else entry.factory, **spec}, is_changed
