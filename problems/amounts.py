"""A cost or a value for each node, edge or link, from the forms in which users have them."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from fractions import Fraction
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..engine.arrays import Flags, Reals
from ..framework import CritnodeError
from ..graphs.items import LinkItems, Nodes
from ..graphs.reading.amounts import read_amounts
from ..graphs.reading.tables.frames import is_frame

Amounts: TypeAlias = str | Path | Mapping[Hashable, float] | Sequence[float]

_LARGEST = 1e100  # so that sums, squares and ratios stay finite


def amounts_of(
    items: Nodes, given: Any, what: str, *, by_edges: bool = False, unused: Flags | None = None
) -> Reals:
    """In the items' order, from `degree`, an attribute, a table, a mapping or a sequence.

    With `by_edges`, two ends stand for all the links between them. The items that are `unused`
    may lack the attribute, and then get 0.
    """
    if isinstance(given, str) and (named := attribute_in(given, items.attributes)):
        amounts = _from_attribute(items, *named, what, unused)
    elif isinstance(given, str) and given == "degree" and items.noun == "node":
        amounts = items.network.degrees.astype(np.float64)
    elif isinstance(given, str | os.PathLike):
        amounts = _from_file(items, given, what, by_edges)
    elif is_frame(given):
        amounts = read_amounts(given, items, what, by_edges=by_edges)
    elif isinstance(items, LinkItems) and hasattr(given, "keys"):
        listed = [amount for _, amount in given.items()]
        rows = items.rows_in(given.keys(), what, by_edges=by_edges)
        amounts = _as_numbers(items, [None if at is None else listed[at] for at in rows], what)
    elif (
        isinstance(given, np.ndarray)
        and given.dtype.kind in "iuf"
        and given.shape == (items.count,)
    ):
        amounts = given.astype(np.float64)
    else:
        amounts = _as_numbers(items, _listed(items, given, what), what)
    for item in np.flatnonzero(~(np.isfinite(amounts) & (amounts >= 0)))[:1]:
        raise _refusal(items, item, what, f"{amounts[item]:g}")
    if amounts.max(initial=0) > _LARGEST:
        raise CritnodeError(f"the {what} of {items.label(int(amounts.argmax()))!r} is too large")
    return amounts


def attribute_in(text: str, attributes: Mapping[str, Any]) -> tuple[str, float | None] | None:
    """The attribute that `NAME` or `NAME:NUMBER` means, and the number for those who lack it."""
    if text in attributes:
        return text, None
    name, _, number = text.rpartition(":")
    if name in attributes and not os.path.exists(text):  # noqa: PTH110
        with suppress(ValueError):
            return name, float(number)
    return None


def share_of(total: float, text: str) -> Fraction:
    """Exactly, so that 10% of 30 does not round down to 2. Raises ValueError for no percentage."""
    if not text.strip().endswith("%"):
        raise ValueError
    return Fraction(repr(float(text.strip().removesuffix("%")))) * Fraction(total) / 100


def _from_attribute(
    items: Nodes, name: str, default: float | None, what: str, unused: Flags | None
) -> Reals:
    amounts = np.array(items.attributes[name], np.float64)
    is_missing = np.isnan(amounts)
    amounts[is_missing] = default or 0
    lacking = np.flatnonzero(is_missing if unused is None else is_missing & ~unused).tolist()
    if default is not None or not lacking:
        return amounts
    others = f", nor have {len(lacking) - 1} more" if len(lacking) > 1 else ""
    kinds = items.kinds if items.noun != "edge" else None
    of_kinds = f" (kind: {', '.join(sorted({kinds[item] for item in lacking}))})" if kinds else ""
    raise CritnodeError(
        f"{_named(items, lacking[0])} has no numeric {name if what == 'weight' else what}{others}"
        f"{of_kinds}; write {name}:N to take the number N where {name!r} is missing"
        + f", or protect those {items.noun}s"
        * (unused is not None)
    )


def _listed(items: Nodes, given: Any, what: str) -> list[Any]:
    if hasattr(given, "keys"):
        listed = [None] * items.count
        for item, (_, amount) in zip(items.labelled(given.keys()), given.items(), strict=True):
            if listed[item] is not None:
                raise CritnodeError(f"{_named(items, item)} is given two {what}s")
            listed[item] = amount
        return listed
    if isinstance(given, Set) or not isinstance(given, Iterable):
        raise CritnodeError(
            f"{what}s should be a file, an attribute, degree, a mapping or a list in "
            f"{items.noun} order, but are {given!r:.60}"
        )
    if len(listed := list(given)) != items.count:
        raise CritnodeError(f"{len(listed)} {what}s were given for {items.count} {items.noun}s")
    return listed


def _as_numbers(items: Nodes, listed: list[Any], what: str) -> Reals:
    for item, amount in enumerate(listed):
        if amount is None:
            raise CritnodeError(f"{_named(items, item)} has no numeric {what}")
        if isinstance(amount, bool) or not isinstance(amount, Real) or not _is_double(amount):
            raise _refusal(items, item, what, f"{amount!r:.60}")
    return np.array(listed, dtype=np.float64)


def _is_double(amount: Any) -> bool:
    return not abs(amount) > 1e308


def _from_file(items: Nodes, source: Any, what: str, by_edges: bool) -> Reals:
    try:
        return read_amounts(source, items, what, by_edges=by_edges)
    except CritnodeError as error:
        if Path(source).exists() or Path(source).suffix:
            raise
        others = [*["degree"] * (items.noun == "node"), *items.attributes]
        if not others:
            raise CritnodeError(f"{error}. The {items.noun}s have no numeric attribute") from None
        listed = ", ".join(map(repr, others))
        raise CritnodeError(f"{error}. Without a file, {what}s may be: {listed}") from None


def _refusal(items: Nodes, item: Any, what: str, amount: str) -> CritnodeError:
    return CritnodeError(f"{_named(items, item)} has the {what} {amount}; expected a number from 0")


def _named(items: Nodes, item: Any) -> str:
    return f"{items.noun} {items.label(int(item))!r}"
