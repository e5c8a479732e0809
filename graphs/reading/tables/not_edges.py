"""Tables whose first two columns would pass for edges, but are something else."""

from ..choice import Fit
from ..labels import is_count, number
from .columns import Column
from .names import names_coordinate, names_edge_number, names_nodes, names_trait, squashed
from .sample import ASK, FEWEST_ROWS_OF_A_PATTERN, WIDEST_EDGE_LIST, Readings, Sample


def of_segments(sample: Sample) -> Readings:
    """Each row has the coordinates of a line, and no names for its ends."""
    if len(sample.coordinates) < 4 and not any(column.holds_lines for column in sample.columns):
        return
    if not any(sample.coordinates.isdisjoint(p.places) for p in sample.pairings):
        advice = f"export the lines as GeoJSON, which joins them where they meet, or {ASK}"
        why = "no two other columns share labels"
        yield sample.refusal(Fit.STRONG, "gives the ends only as coordinates", why, advice)


def of_nodes(sample: Sample) -> Readings:
    """Each row is another node, with its name, place or other facts."""
    names = sample.header.names
    headed = [column for column in sample.columns if column.name != ""]
    headed = [column for column in headed if not names_edge_number(column.name or "")]
    first, second, *rest = headed if len(headed) >= 2 else sample.columns
    is_apart = first.is_unique and not first.shares(second)
    is_long = len(first.filled) >= FEWEST_ROWS_OF_A_PATTERN
    has_ends = any(not pairing.is_numeric for pairing in sample.pairings)
    if [squashed(name) for name in names[:2]] in (["id", "label"], ["id", "name"]):
        why = f"it is headed {first} and {second}"
    elif "stopsequence" in map(squashed, names):
        why = "it is one file of a GTFS feed"
        yield sample.refusal(Fit.STRONG, "is no edge list", why, "name the whole feed")
        return
    elif first.is_unique and names_nodes(first.name or "") and names_trait(second.name or ""):
        why = f"each row has a label of its own, and its {second}"
    elif has_ends or not is_apart:
        return
    elif len(coordinates := list(filter(names_coordinate, names))) >= 2:
        has_ends = any(second.place == pairing.one.place for pairing in sample.pairings)
        if (has_ends and second.name not in coordinates) or _recurs(sample, first, second, False):
            return
        why = "each row has a label of its own, and coordinates"
    elif second.is_unique and not sample.pairings and is_long and (names or len(rest) > 1):
        texts = sum(not column.is_numeric for column in sample.usable)
        if any(column.is_aside for column in (first, second)) and texts > 1:
            return
        is_weighted = len(rest) == 1 and squashed(rest[0].name or "") in ("weight", "score")
        if is_weighted or _recurs(sample, first, second, True):
            return
        why = f"no label of the columns {first} and {second} occurs twice"
    else:
        return
    advice = f"give it to --nodes beside a file of edges, or if it does hold edges, {ASK}"
    if "stopid" in map(squashed, names):
        advice = "the links of a GTFS feed are in its stop_times.txt, so name the whole feed"
    yield sample.refusal(Fit.STRONG, "looks like a table of nodes, not of edges", why, advice)


def _recurs(sample: Sample, first: Column, second: Column, within_second: bool) -> bool:
    """Whether a label comes again, which in a large edge list may be far down."""
    ones, others = set[str](), set[str]()
    for row in sample.table.rows_from(sample.line):
        one, other = ("".join(row.cells[c.place : c.place + 1]) for c in (first, second))
        if one in ones or one in others or other in ones or (within_second and other in others):
            return True
        ones.add(one)
        others.add(other)
    return False


def of_another_shape(sample: Sample) -> Readings:
    """Damaged adjacency lists and matrices, whose first two columns would pass for edges."""
    rows = [list(filter(None, row.cells)) for row in sample.header.edges]
    is_ragged = len({len(row) for row in rows} - {1}) > 2 and not sample.header.names
    if is_ragged and all(is_count(cell) for row in rows for cell in row):
        advice = f"give --format adjacency-list or --format metis, or {ASK}"
        yield sample.refusal(Fit.STRONG, "is no edge list", "the rows differ in length", advice)
    zeros = sum(number(cell) == 0 for row in rows for cell in row[:2])
    if sample.table.width > WIDEST_EDGE_LIST and zeros > len(rows):
        advice = f"give --format adjacency-matrix, or {ASK}"
        why = "most rows start with zeros"
        yield sample.refusal(Fit.STRONG, "looks like a damaged matrix", why, advice)
