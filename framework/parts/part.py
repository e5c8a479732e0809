"""Configured parts: built from a name or a mapping, validated, and fitted to a problem."""

import copy
import inspect
from abc import ABC
from collections.abc import Mapping
from dataclasses import asdict, dataclass, is_dataclass
from functools import cached_property
from typing import Any, ClassVar, Self, dataclass_transform

from ..errors import CritnodeError, PluginError, under, unknown
from ..problem import Problem
from ..registry import Entry, check_kind, entry_for, entry_meant, ours_first
from ..registry.kinds import KINDS
from ..registry.parameters import REQUIRED, Slot
from ..stop import Stop
from .fit import Form, check_fit, likeness
from .labels import settings_text
from .slot_defaults import Filler, Refit


@dataclass_transform(kw_only_default=True, eq_default=False)
class Part(ABC):  # noqa: B024
    """The base of operators, strategies and encodings. Annotated attributes are parameters."""

    _form: Form | None = None  # of the solutions that it is handed, once it is fitted
    _refit: Refit | None = None  # in a slot of a user's part
    _defaulted: frozenset[str] = frozenset()  # the slots that fitting has filled
    _idle: frozenset[str] = frozenset()  # the slots that it left out, as the problem needs none

    def __init_subclass__(cls) -> None:
        doc, has_init = cls.__doc__, "__init__" in vars(cls) or hasattr(cls, "_is_function")
        dataclass(kw_only=True, eq=False, init=not has_init)(cls)
        cls.__doc__ = doc

    def __post_init__(self) -> None:
        vars(self).update(validated(self.entry, self.arguments))

    @property
    def entry(self) -> Entry:
        return entry_for(type(self))

    @property
    def arguments(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.entry.parameters}

    @cached_property
    def _identity(self) -> tuple[str, str, str]:
        """Its kind, name and settings. Parts that are alike in these share their statistics."""
        return *self.entry.key, settings_text(self)

    def with_arguments(self, **changes: Any) -> Self:
        """A copy with other values, which the caller vouches for."""
        changed = copy.copy(self)
        vars(changed).update(changes)
        vars(changed).pop("_identity", None)
        return changed

    def configuration(self) -> dict[str, Any]:
        """Plain data that builds this part again, with every default spelt out."""
        entry, given = self.entry, self.arguments
        slots = ((name, entry.parameters[name].slot) for name in self._defaulted)
        unsaid = {name for name, s in slots if s and KINDS[s.kind].is_implied}
        said = (name for name in given if name not in unsaid and not isinstance(given[name], Slot))
        return {"name": entry.name, **{name: plain(given[name]) for name in said}}

    def slot_form(self, kind: str, form: Form, problem: Problem) -> Form:
        """The encoding that this part hands to its slots of `kind`, when it is given `form`."""
        return form

    def problem_in(self, slot: str, problem: Problem) -> Problem:
        """The problem that this part hands to the slot of that name, when it is given `problem`."""
        return problem

    def default_in(self, slot: str, problem: Problem) -> Any:
        """The spec for a slot that was left out; by default, the first declared one that fits."""
        return self.entry.parameters[slot].slot

    def _unused_slots(self, problem: Problem) -> frozenset[str]:
        """Those that `problem` will not call. Their defaults are not fitted, which saves time."""
        return frozenset()

    def check(self, problem: Problem) -> None:  # noqa: B027
        """Raise CritnodeError if these parameters cannot work on `problem`."""

    def fitted(self, problem: Problem, form: Form | None = None) -> Self:
        """A copy with its slots' defaults chosen. Raises if any part does not fit."""
        form = form or problem.encoding.form(problem)
        check_fit(self.entry, problem, form)
        fitted = self.with_arguments()
        idle = {n for n in self._unused_slots(problem) if isinstance(self.arguments[n], Slot)}
        vars(fitted).update(_form=form, _refit=None, _idle=frozenset(idle))
        for name, value in self.arguments.items():
            if (slot := self.entry.parameters[name].slot) and name not in idle:
                with under(name):
                    if isinstance(value, Slot):
                        vars(fitted)["_defaulted"] = fitted._defaulted | {name}
                        with ours_first(slot.is_built_in):
                            value = _built(slot, self.default_in(name, problem))
                    held = fitted.slot_form(slot.kind, form, problem)
                    inner = self.problem_in(name, problem)
                    if type(inner.encoding) is not type(problem.encoding):
                        held = inner.encoding.form(inner)
                    filled = Filler(name, slot, _built).fill(value, inner, held)
                    fitted = fitted.with_arguments(**{name: filled})
        fitted.check(problem)
        return fitted

    def serving(self, problem: Problem) -> Self:
        """What its slot holds for this problem, which need not be the one that it was fitted to."""
        refit = self._refit
        if refit is None or refit.problem is problem:
            return self
        if (key := likeness(problem)) not in refit.holders:
            with under(refit.slot_name):
                refit.holders[key] = refit.fit(problem)
        holder: Self = refit.holders[key] or self
        return holder


class FunctionPart(Part):
    """A plain function with its keyword arguments."""

    _is_function: ClassVar[bool] = True

    def __init__(self, entry: Entry, arguments: dict[str, Any]) -> None:
        self._entry, self._arguments = entry, arguments

    @cached_property
    def entry(self) -> Entry:
        return self._entry

    @property
    def arguments(self) -> dict[str, Any]:
        return self._arguments

    def with_arguments(self, **changes: Any) -> Self:
        changed = type(self)(self._entry, self._arguments | changes)
        vars(changed).update(_form=self._form, _defaulted=self._defaulted)
        return changed


def resolve(kind: str, spec: Any) -> tuple[Entry, dict[str, Any]]:
    """The entry that `spec` names and its checked parameters, defaults included.

    A spec is a name, a function or class, or a mapping with one of those under `name`.
    """
    if not isinstance(spec, Mapping):
        entry = entry_meant(kind, spec)
        return entry, validated(entry, {})
    given = dict(spec)
    if "name" not in given:
        raise CritnodeError(f"needs a 'name' that says which {kind} is meant")
    with under("name"):
        entry = entry_meant(kind, given.pop("name"))
    return entry, validated(entry, given)


def build(kind: str, spec: Any, *inputs: Any) -> Any:
    """The part of `kind` that `spec` describes. `inputs` go first to a class that takes them."""
    if isinstance(spec, Part):
        check_kind(spec.entry, kind)
        return spec
    entry, arguments = resolve(kind, spec)
    base, wrapper = KINDS[entry.kind].base, KINDS[entry.kind].wrapper
    if wrapper and not inspect.isclass(entry.factory):
        return wrapper(entry, arguments)
    made = entry.factory(*inputs, **arguments)
    if not isinstance(made, base):
        raise PluginError(f"{entry} is no {base.__name__}; expected a subclass of it")
    return made


def validated(entry: Entry, given: Mapping[str, Any]) -> dict[str, Any]:
    """Every parameter of `entry`: checked, with defaults added and named parts built."""
    for name in given:
        if name not in entry.parameters:
            raise CritnodeError(unknown(f"parameter of {entry}:", name, entry.parameters), (name,))
    values = {}
    for name, parameter in entry.parameters.items():
        if parameter.is_inherited and name not in given:
            continue
        value = given.get(name, parameter.default)
        if value is REQUIRED:
            raise CritnodeError(f"{entry} needs the parameter {name!r}")
        with under(name):
            slot = parameter.slot
            values[name] = _built(slot, value) if slot else parameter.validate(value)
    return values


def _built(slot: Slot, value: Any) -> Any:
    if isinstance(value, Slot) or (value is None and slot.optional):
        return value
    if not slot.many and not (slot.may_list and isinstance(value, list | tuple)):
        return build(slot.kind, value)
    specs = value if isinstance(value, list | tuple) else [value]
    if not specs:
        raise CritnodeError(f"needs at least one {slot.kind}")
    parts = []
    for position, spec in enumerate(specs):
        with under(position):
            parts.append(build(slot.kind, spec))
    return parts


def abridge(spelt: dict[str, Any], part: Part, is_listed: bool = False) -> None:
    """In the configuration `spelt` of `part`, let the members of lists leave out default slots.

    A pool of twenty annealers would otherwise spell out the same moves twenty times.
    """
    for name, value in part.arguments.items():
        if name not in spelt or not part.entry.parameters[name].slot:
            continue
        if is_listed and name in part._defaulted:
            del spelt[name]
        elif isinstance(value, list):
            for member, its_own in zip(value, spelt[name], strict=True):
                abridge(its_own, member, True)
        elif spelt[name] is not None:
            abridge(spelt[name], value, is_listed)


def plain(value: Any) -> Any:
    if isinstance(value, Part):
        return value.configuration()
    if isinstance(value, Stop):
        return value.rules()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return asdict(value) if is_dataclass(value) and not isinstance(value, type) else value
