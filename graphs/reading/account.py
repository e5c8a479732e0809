"""The line that says what was taken from a table. The commands print it before anything else."""

import logging
from collections.abc import Collection, Sequence

from .content import Content, listed


def tell(what: str, source: Content) -> None:
    """Log that `what`, such as "5 costs", was read, with the columns that `source` has recorded."""
    parts = [f"read {what} from {source.name}", *dict.fromkeys(source._taken)]
    logging.getLogger("critnode.reading").info("%s", "; ".join(parts))


def title(names: Sequence[str], place: int) -> str:
    """A column by its heading, or else by its number."""
    name = "".join(names[place : place + 1])
    return repr(name) if name else f"column {place + 1}"


def unused(names: Sequence[str], used: Collection[int]) -> str:
    """A clause on the headed columns that are not among those `used`, or nothing.

    A heading such as `<id>` is one that a reader made up.
    """
    left = [name for place, name in enumerate(names) if name[:1] not in "<" and place not in used]
    return f" (not read: {listed(left)})" if left else ""
