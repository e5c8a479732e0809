r"""Control characters in labels, which a CSV file shows as escapes such as `\r`."""

import re
from collections.abc import Mapping
from typing import TypeVar

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_Found = TypeVar("_Found")


def escaped(text: str) -> str:
    """Tabs and line feeds stay, since CSV can quote them."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def with_escaped_keys(by_text: Mapping[str, _Found]) -> dict[str, _Found]:
    """Each entry under its escaped key too, unless that is another entry's own key."""
    aliases = {escaped(text): by_text[text] for text in filter(_CONTROL.search, by_text)}
    return {**aliases, **by_text}
