"""The words of a command, with placeholders in braces."""

import os
import re
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from ...framework import CritnodeError, under, unknown
from .graph_files import GRAPH_FORMATS

PLACEHOLDERS = (
    *GRAPH_FORMATS,
    *("answer", "start", "costs", "values", "protected"),
    *("nodes", "budget", "max_size", "hops"),
    *("seconds", "evaluations", "seed", "threads", "python"),
)
_BRACES = re.compile(r"\{\{|\}\}|\{(\w+)\}|[{}]")
_LITERAL = "for a brace itself, write {{ or }}"


def _checked(given: Any) -> Any:
    """Refuse what is no list of words, with a hint at how YAML came to read it so."""
    if not isinstance(given, list | tuple) or not given:
        raise CritnodeError(
            "should be a list of the program and its arguments, as there is no shell to split "
            f'them, such as [./solver, "{{edges}}", "{{answer}}"], but is {given!r}'
        )
    words = [os.fspath(word) if isinstance(word, os.PathLike) else word for word in given]
    for place, word in enumerate(words):
        with under(place):
            if isinstance(word, bool) or not isinstance(word, str | int | float):
                raise CritnodeError(
                    f"should be text or a number, but is {word!r}; put it in quotes"
                )
            if "\0" in str(word):
                raise CritnodeError("an argument cannot hold the character NUL")
            placeholders_in([word])
    return words


Word = str | int | float
Words = Annotated[list[Word], BeforeValidator(_checked)]


def placeholders_in(words: Sequence[Word]) -> dict[str, int]:
    """The name of each placeholder, with the place of the first word that has it."""
    places: dict[str, int] = {}
    for place, word in enumerate(map(str, words)):
        for found in _BRACES.finditer(word):
            if len(found[0]) == 1:
                raise CritnodeError(f"{word!r} has a {found[0]} of no placeholder; {_LITERAL}")
            if name := found[1]:
                if name not in PLACEHOLDERS:
                    mistake = unknown("placeholder", name, PLACEHOLDERS)
                    raise CritnodeError(f"{mistake} ({_LITERAL})")
                places.setdefault(name, place)
    return places


def filled(word: Word, values: Mapping[str, str]) -> str:
    """`word` with its placeholders replaced, and its doubled braces made single."""
    return _BRACES.sub(lambda found: values[found[1]] if found[1] else found[0][0], str(word))


def executable(word: Word) -> Path:
    """The file that the first word names, as a path or on the PATH."""
    if set(placeholders_in([word])) - {"python"}:
        raise CritnodeError(f"the first word is the program, but is {word!r}")
    name = filled(word, {"python": sys.executable})
    if found := shutil.which(name):
        return Path(found).absolute()  # not resolved: a virtual environment's Python is a link
    if not Path(name).is_file():
        is_bare = Path(name).name == name
        hint = "; give each argument as an item of its own" * (" " in name)
        place = "on the PATH" if is_bare else f"at {Path(name).absolute()}"
        raise CritnodeError(f"there is no program {name!r} {place}{hint}")
    if os.access(name, os.X_OK):
        raise CritnodeError(f"there is no program {name!r} on the PATH; did you mean './{name}'?")
    raise CritnodeError(f"{name!r} is not executable; use chmod +x, or name its interpreter first")
