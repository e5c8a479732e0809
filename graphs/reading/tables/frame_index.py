"""Whether the index of a data frame of edges holds ends, ids of links, or nothing of use."""

from ..content import Content
from .columns import Column
from .frames import Frame, frame_table
from .header import find_header
from .names import INDEX_OF_IDS, find_ends, names_measure, names_neighbours
from .sample import Sample
from .table import Table
from .words import names_ids

WIDEST_PLAIN_FRAME = 3  # two ends and a weight
_AS_AN_END = "node"  # heads an index that is one end, but has no name


def edge_frame_table(source: Content, frame: Frame) -> Table:
    """The columns, after the index where that is needed."""
    names = [str(name) for name, _ in frame.columns]
    index = [(name, values) for name, values in frame.index if str(name) not in names]
    ends, wanted = find_ends(names), source.options.columns or ()
    if not index or not names:
        return frame_table(source, [*index, *frame.columns])
    if any(str(name) in wanted for name, _ in index):
        is_needed = True
    elif ends and ends.certain:
        is_needed = False
    elif len(index) == 1 and not frame.has_default_index and _is_an_end(source, frame):
        index, is_needed = [(index[0][0] or _AS_AN_END, index[0][1])], True
    else:
        is_needed = _is_needed(frame, names)
    if is_needed:
        return frame_table(source, [*index, *frame.columns])
    ids = [(INDEX_OF_IDS, index[0][1])] if ends and _names_links(frame, names) else []
    return frame_table(source, [*frame.columns, *ids])


def _is_needed(frame: Frame, names: list[str]) -> bool:
    """By the names alone: not where the columns are two ends and perhaps a weight."""
    name, values = frame.index[0]
    if not frame.has_own_index:  # but for the rows of a matrix
        return not frame.has_default_index and set(map(str, values)) == set(names)
    if len(frame.index) > 1 or not 2 <= len(names) <= WIDEST_PLAIN_FRAME:
        return True
    is_an_end = find_ends([str(name), *names]) and not find_ends(names)
    return bool(
        is_an_end or any(map(names_measure, names[:2])) or all(map(names_neighbours, names))
    )


def _is_an_end(source: Content, frame: Frame) -> bool:
    """By the rows: the index makes a network with the first column, and the second does not."""
    if source.options.columns or len(frame.columns) > WIDEST_PLAIN_FRAME * 2:
        return False
    table = frame_table(source, [*frame.index, *frame.columns[:2]])
    if not (header := find_header(table)).edges:
        return False
    sample = Sample(table, header)
    with_index, without = sample.pairing(0, 1), sample.pairing(1, 2)
    if not holds_nodes(with_index.other) or not with_index.shared:
        return False
    if not holds_nodes(without.other):
        return frame.has_own_index or len(frame.columns) <= WIDEST_PLAIN_FRAME
    if without.is_network or not with_index.is_network:
        return False
    if not frame.has_own_index:  # such numbers are also left when rows are filtered
        raise source.error(
            f"can be read in several ways. Give the index a name if edges join it to "
            f"{without.one}; or --columns 1,2 if they join {without.one} and {without.other}"
        )
    return True


def holds_nodes(column: Column) -> bool:
    return bool(column.filled) and not column.is_fractional and not names_measure(column.name or "")


def _names_links(frame: Frame, names: list[str]) -> bool:
    """As `set_index("id")` leaves it, where no column does."""
    name, values = frame.index[0]
    if len(frame.index) > 1 or any(map(names_ids, names)) or len(set(values)) < len(values):
        return False
    return all(isinstance(v, str) for v in values) if name is None else names_ids(str(name))
