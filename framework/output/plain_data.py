"""Anything as the plain data that strict JSON can hold."""

from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from math import isfinite
from numbers import Integral, Real
from typing import Any

import numpy as np


def as_plain(value: Any) -> Any:
    """What is not finite becomes None, and what JSON has no form for becomes its text."""
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, np.ndarray | np.generic):
        listed = str(value) if value.dtype.kind in "mM" and not value.ndim else value.tolist()
        if not isinstance(listed, np.generic):  # a long double stays one
            return as_plain(listed)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if isfinite(value) else None
    if isinstance(value, Mapping):
        return {_key(key): as_plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(map(as_plain, value))
    if isinstance(value, list | set | frozenset | range):
        return list(map(as_plain, value))
    if is_dataclass(value) and not isinstance(value, type):
        return as_plain(asdict(value))
    return as_plain(value.tolist()) if hasattr(value, "to_list") else str(value)


def _key(key: Any) -> Any:
    plain = as_plain(key)
    return plain if isinstance(plain, str | int | float) else str(plain)
