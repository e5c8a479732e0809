"""The errors that a user can cause, and mend."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

_MOST_NAMES_LISTED = 12


class CritnodeError(ValueError):
    """A mistake in the input, such as an unreadable file or an unknown parameter.

    `reason` says what is wrong. `path` holds the keys and indices that lead to it in a nested
    configuration, and may be empty. The message is the path, joined by dots, and the reason.
    """

    def __init__(self, reason: str, path: tuple[str | int, ...] = ()) -> None:
        super().__init__(reason)
        self.reason = reason
        self.path = path

    def __str__(self) -> str:
        place = ".".join(map(str, self.path))
        return f"{place}: {self.reason}" if place else self.reason


class PluginError(CritnodeError):
    """A plug-in failed to load, or a part raised or returned what its kind does not allow.

    The message names the part or the file. An exception that it raised is the `__cause__`.
    """


@contextmanager
def under(*keys: str | int) -> Iterator[None]:
    """Put `keys` in front of the path of any error raised inside."""
    try:
        yield
    except CritnodeError as error:
        error.path = (*keys, *error.path)
        raise


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """Say that `name` is no known `what`, with the nearest right one."""
    names = {choice.lower(): choice for choice in sorted(known)}
    message = f"unknown {what} {name!r}"
    if not names:
        return f"{message}; there are none"
    if close := get_close_matches(str(name).lower(), names, n=1, cutoff=0.5):
        return f"{message}; did you mean {names[close[0]]!r}?"
    more = ", ..." if len(names) > _MOST_NAMES_LISTED else ""
    return f"{message}; choose from {', '.join(list(names.values())[:_MOST_NAMES_LISTED])}{more}"
