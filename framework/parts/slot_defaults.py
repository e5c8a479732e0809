"""What a slot holds for a problem: the part that was named, or the first default that fits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from functools import partial
from typing import Any, NamedTuple

from ..errors import CritnodeError
from ..problem import Problem
from ..registry import ours_first
from ..registry.kinds import KINDS
from ..registry.parameters import Slot
from .fit import Form, WrongEncodingError, likeness

# The defaults that were chosen so far, each with the objects whose ids are in its key.
_chosen: ContextVar[dict[Any, Any] | None] = ContextVar("chosen", default=None)


@contextmanager
def _remembering() -> Iterator[dict[Any, Any]]:
    """Within, a slot's default is fitted once for a problem, as a pool has many like annealers."""
    known = _chosen.get()
    token = _chosen.set(chosen := {} if known is None else known)
    try:
        yield chosen
    finally:
        _chosen.reset(token)


class Refit(NamedTuple):
    """How to fill a slot again, for a problem that is known only when the slot is called."""

    slot_name: str
    problem: Problem | None  # that the part was fitted to; None where it did not fit
    fit: Callable[[Problem], Any]
    holders: dict[Any, Any]  # by likeness; None for the part itself


class Filler(NamedTuple):
    """A slot's value is a part, a list of parts, None, or the Slot itself for its defaults."""

    name: str
    slot: Slot
    build: Callable[[Slot, Any], Any]

    def fill(self, value: Any, problem: Problem, form: Form) -> Any:
        """Our parts say which problem each slot gets. A user's may call one with any problem."""
        if self.slot.is_built_in:
            if not isinstance(value, Slot):
                return self._fitted(value, form, problem)
            with _remembering() as chosen:
                key = self.slot, id(problem), id(form.encoding), form.names, form.guessed
                if key not in chosen:
                    chosen[key] = self._default(problem, form), problem, form
                return copy(chosen[key][0]) if self.slot.many else chosen[key][0]
        try:
            filled, fitted_to = self._fitted(value, form, problem), problem
        except CritnodeError:
            specs = self.slot.defaults if isinstance(value, Slot) else [value]
            if not specs or not KINDS[self.slot.kind].is_called:
                raise
            filled, fitted_to = self.build(self.slot, specs[0]), None
        own_form = None if form.encoding is problem.encoding else form

        def refittable(part: Any, source: Any) -> Any:
            holders = {likeness(problem): None} if fitted_to else {}
            part, fit = part.with_arguments(), partial(self._fitted, source, own_form)
            vars(part)["_refit"] = Refit(self.name, fitted_to, fit, holders)
            return part

        if not isinstance(filled, list):
            return filled and refittable(filled, value)
        return list(map(refittable, filled, value if isinstance(value, list) else filled))

    def _fitted(self, value: Any, form: Form | None, problem: Problem) -> Any:
        if isinstance(value, Slot):
            return self._default(problem, form or problem.encoding.form(problem))
        if isinstance(value, list):
            return [part.fitted(problem, form) for part in value]
        return value and value.fitted(problem, form)

    def _default(self, problem: Problem, form: Form) -> Any:
        slot, fitting, undecided = self.slot, list[Any](), None
        sure = form.without_guesses() if slot.is_built_in else form
        refusal = CritnodeError(f"needs a {slot.kind}")
        for default in slot.defaults:
            with ours_first(slot.is_built_in):
                built = self.build(slot, default)
            try:
                filled = self._fitted(built, sure, problem)
            except CritnodeError as error:
                refusal = error
                continue
            if not slot.is_built_in and is_undecided(filled):
                undecided = undecided or filled
            elif not slot.many or default is None or isinstance(default, list):
                return fitting or filled
            else:
                fitting += filled
        if fitting or undecided:
            return fitting or undecided
        if slot.is_built_in and isinstance(refusal, WrongEncodingError):
            held = form.encoding.entry.name
            advice = "name one" + ", or give the encoding a `contains`" * bool(form.guessed)
            raise CritnodeError(f"no default is known to suit the encoding {held!r}; {advice}")
        raise refusal


def is_undecided(value: Any) -> bool:
    """Whether a slot in it holds a part that fits only if it is called with another problem."""
    if isinstance(value, list):
        return any(map(is_undecided, value))
    if not hasattr(value, "_refit"):
        return False
    is_waiting = value._refit is not None and value._refit.problem is None
    return is_waiting or is_undecided([*value.arguments.values()])
