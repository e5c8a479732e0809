"""Whether a part fits a problem and an encoding."""

from typing import Any, NamedTuple

from ..errors import CritnodeError
from ..problem import Problem
from ..registry import Entry


class WrongEncodingError(CritnodeError):
    """A part is for another encoding."""


class Form(NamedTuple):
    """An encoding, with the names by which a part may ask for it."""

    encoding: Any
    names: frozenset[str]
    guessed: frozenset[str] = frozenset()  # further names, on which no default of ours relies

    def without_guesses(self) -> "Form":
        return Form(self.encoding, self.names)

    def vouched_for(self) -> "Form":
        return Form(self.encoding, self.names | self.guessed)


def check_fit(entry: Entry, problem: Problem, form: Form) -> None:
    if not isinstance(problem, entry.problems):
        advice = getattr(problem, "_advice", "") * (entry.kind == "strategy")
        raise CritnodeError(f"{entry} does not fit the problem {problem.name!r}{advice}")
    if refused := [variant for variant in entry.refuses if variant in problem.variants]:
        named = " and ".join(refused).replace("measure", "its own `measure` or `evaluate`")
        raise CritnodeError(f"{entry} does not fit {problem.name!r} with {named}")
    for need in (need for need in entry.needs if need not in problem.capabilities):
        raise CritnodeError(f"{entry} does not fit {problem.why_it_lacks(need)}")
    if entry.encoding is not None and entry.encoding not in form.names | form.guessed:
        held = form.encoding.entry.name
        raise WrongEncodingError(f"{entry} needs the encoding {entry.encoding!r}, not {held!r}")


def likeness(problem: Problem) -> tuple[Any, ...]:
    """Problems that are alike in this get the same parts."""
    traits = problem.variants, frozenset(problem.capabilities), len(problem.objective_names)
    return type(problem), type(problem.encoding), *traits
