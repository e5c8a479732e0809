"""Short texts that tell two settings of one part apart, in statistics and logs."""

from dataclasses import is_dataclass
from hashlib import sha256
from typing import Any

from ..registry import default_name
from ..registry.parameters import Slot

_LONGEST = 60  # characters of a part's settings; a digest stands for the rest


def label(part: Any) -> str:
    """As in `scatter(most=4)`, or the name alone for a part that has its defaults."""
    return f"{part.entry.name}({part._identity[2]})".removesuffix("()")


def settings_text(part: Any) -> str:
    """The parameters that differ from their defaults, as in `most=4`."""
    parameters = part.entry.parameters
    given = (
        (name, _text(value))
        for name, value in part.arguments.items()
        if name not in part._defaulted and value is not parameters[name].default
    )
    text = ", ".join(f"{k}={v}" for k, v in given if v != _text(parameters[k].default))
    if len(text) <= _LONGEST:
        return text
    return f"{text[: _LONGEST - 10]}... #{sha256(ascii(text).encode()).hexdigest()[:6]}"


def _text(value: Any) -> str:
    if hasattr(value, "_defaulted"):  # a part
        return label(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    if callable(value) or isinstance(value, Slot):
        return default_name(value)
    if is_dataclass(value):
        rules = (f"{k}={_text(v)}" for k, v in getattr(value, "__dict__", {}).items() if v)
        return f"({', '.join(rules)})"
    text = "null" if value is None else str(value)
    return default_name(value) if " at 0x" in text else text
