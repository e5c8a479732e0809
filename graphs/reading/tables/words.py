"""The columns of an edge table that give each link its id, its kind, its direction or its time."""

import re

from ..labels import MARKS, is_missing
from .header import Header
from .names import squashed
from .numbers import holds_numbers
from .times import MOMENT, time_role

_LINK = "(?:edge|link|arc|pipe|line|branch|circuit|road|segment)"
_IDS = tuple(map(re.compile, (f"{_LINK}id", "id", f"{_LINK}(?:name|no|nr|number)?", "name")))
_ONE_WAY = re.compile("(?:is)?(?:oneway|directed)")

# A link leads from its first end to its second (1), both ways (0), or the other way (-1).
_GEPHI = {"directed": 1, "undirected": 0, "mutual": 0}
_WORDS = {"forward": 1, "both": 0, "backward": -1, "reverse": -1}
_NUMBERS = {text: way for way in (1, 0, -1) for text in (str(way), str(float(way)))}
WAYS = _GEPHI | _WORDS | _NUMBERS | {mark: int(value) for mark, value in MARKS.items()} | {"": 0}


def names_ids(name: str) -> bool:
    return any(pattern.fullmatch(squashed(name)) for pattern in _IDS)


def word_columns(header: Header, ends: tuple[int, int]) -> dict[str, int]:
    """The places of those that there are, under "id", "kind" and "direction", and of times."""
    found = timed_columns(header, ends)
    keys = {at: squashed(name) for at, name in enumerate(header.names) if at not in ends}
    for at, key in reversed(keys.items()):
        cells = ["".join(row.cells[at : at + 1]).lower() for row in header.edges]
        is_gephi = key == "type" and not _GEPHI.keys().isdisjoint(cells)
        is_worded = key == "direction" and not _WORDS.keys().isdisjoint(cells)
        if is_gephi or is_worded or _ONE_WAY.fullmatch(key):
            found["direction"] = at
        elif key == "kind" and any(cells) and not holds_numbers(cells):
            found["kind"] = at
    for rank, pattern in enumerate(_IDS):
        for at in (at for at, key in keys.items() if pattern.fullmatch(key)):
            cells = ["".join(row.cells[at : at + 1]) for row in header.edges]
            # A column such as `line` may just as well say which line a link is part of.
            if rank < 2 or len(set(cells) - {""}) == len(cells):
                found.setdefault("id", at)
    return found


def timed_columns(header: Header, ends: tuple[int, int]) -> dict[str, int]:
    """The places of dates and times that are written as text, under keys such as "time3"."""
    found = {}
    for at in range(len(header.edges[0].cells)):
        name = "".join(header.names[at : at + 1])
        if at not in ends and (time_role(name) or not name or name.isdigit()):
            cells = [c for row in header.edges for c in row.cells[at : at + 1] if not is_missing(c)]
            if cells and all(map(MOMENT.fullmatch, cells)):
                found[f"time{at + 1}"] = at
    return found
