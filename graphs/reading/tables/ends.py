"""The readings of a table as a row for each edge: which two columns hold the ends, and why.

A heading or a column's place only suggests a pair. The rows must bear it out, and where they
speak as well for another pair, both readings get the same fit, so that the user is asked.
"""

from collections.abc import Iterator

from ..choice import Fit, Reading
from ..labels import is_count
from .columns import column_at, given_columns, is_one_letter
from .evidence import Pairing
from .header import Header
from .names import Ends, all_ends, names_measure, names_nodes
from .not_edges import of_another_shape, of_nodes, of_segments
from .sample import ASK, FEWEST_ROWS_TO_JUDGE, Pair, Readings, Sample, overlap
from .table import Table
from .timed_rows import after_spans, after_times, are_times

_CANNOT_TELL = "cannot tell which columns to join"
_MINGLED = 0.6  # the share of labels that the ends of most networks have in common
_FEW_LOOPS = 0.1  # of the rows; two columns of classes agree more often than that
_CLEARLY = 2  # times the strength of a rival
_FINER = 1.5  # times the edges: towns, and not the regions that they lie in


def readings_as_edges(table: Table, header: Header) -> list[Reading[Pair]]:
    """At least one, though it may be a refusal."""
    sample = Sample(table, header)
    if given := given_columns(table, header):
        return [sample.joining(Fit.STRONG, Pairing(*given[:2]), "they were given", is_plain=True)]
    # pandas calls unnamed columns 0, 1 and so on, which says less than a clock does.
    is_timed = all(map(is_count, header.names)) and any(
        reading.fit == Fit.STRONG for reading in (*after_times(sample), *after_spans(sample))
    )
    if not is_timed and (decisive := list(named_ends(sample)) or list(of_segments(sample))):
        return decisive
    if len(sample.columns) < 2:  # reading the rows will say what they lack
        first_two = Pairing(column_at(header, 0), column_at(header, 1))
        return [sample.joining(Fit.WEAK, first_two, "", True)]
    clues = (of_nodes, of_another_shape, after_times, after_spans, _unnamed_ends)
    found = [_unless_measured(sample, reading) for clue in clues for reading in clue(sample)]
    why = "no two make a plausible network"
    return found or [sample.refusal(Fit.WEAK, _CANNOT_TELL, why)]


def named_ends(sample: Sample) -> Readings:
    """The pair that the header names best, among those that the rows do not speak against."""
    named = sorted(all_ends(sample.header.names))
    times = [ends.columns for ends in named if are_times(sample, ends, named)]
    pairings = {ends: sample.pairing(*ends.columns) for ends in named if ends.columns not in times}
    pairings = {ends: p for ends, p in pairings.items() if _is_borne_out(sample, ends, p)}
    pairings = {
        ends: pairing
        for ends, pairing in pairings.items()
        if ends.certain or not any(_outweighs(rival, pairing) for rival in pairings.values())
    }
    if not pairings:
        return
    ends = _likeliest(pairings)
    best = pairings[ends]
    is_plain = best.places == (0, 1) or ends.certain
    is_plain &= not (ends.twins and sample.has_key_before(best))
    is_plain &= not any(map(best.is_apart_from, pairings.values()))
    yield sample.joining(Fit.STRONG, best, "the header names them", is_plain)
    if ends.rank > 0 and len(sample.usable) >= 4:
        for rival in _rivals_of_named(sample, ends, pairings):
            if rival.is_apart_from(best) and rival.places not in times and not rival.are_facts:
                yield sample.joining(Fit.STRONG, rival, "they share labels")


def _outweighs(rival: Pairing, pairing: Pairing) -> bool:
    """Of two that the header names: src_ip and dst_ip against their ports, or their voltages."""
    if rival.are_facts or not rival.is_apart_from(pairing):
        return False
    is_poor = rival.is_network and not pairing.is_network and (pairing.is_numeric or pairing.loops)
    return bool(pairing.are_facts or is_poor) and _is_a_match_for(rival, pairing)


def _is_a_match_for(rival: Pairing, pairing: Pairing) -> bool:
    """Small numbers make a network by chance, but one with few edges or with loops."""
    return rival.loops <= pairing.loops and _FINER * rival.edges >= pairing.edges


def _rivals_of_named(
    sample: Sample, ends: Ends, pairings: dict[Ends, Pairing]
) -> Iterator[Pairing]:
    """The pairs for which the rows speak as well as for the `ends` that the header names."""
    best, leading = pairings[ends], sample.leading
    finer = (p for e, p in pairings.items() if e.certain and p.edges > _FINER * best.edges)
    yield from (p for p in (*finer, *[leading] * (not leading.is_numeric)) if p.is_network)
    if ends.certain:
        return
    for rival in sample.networks if best.is_numeric else ():
        is_better = not rival.is_numeric or rival.edges > _CLEARLY * best.edges
        if (best.are_facts or (is_better and not best.is_network)) and _is_a_match_for(rival, best):
            yield rival
    if best.one.place != leading.one.place or (best.other != leading.other and not best.is_network):
        yield from (p for p in sample.networks if p.strength >= best.strength)
        is_as_good = not best.is_network and _edges_of(leading) >= best.edges
        if (leading.is_network or is_as_good) and not is_one_letter(best.one):
            yield leading


def _likeliest(pairings: dict[Ends, Pairing]) -> Ends:
    """Of those that the header names, which come in the order of their rank."""
    first = next(iter(pairings))
    if first.certain:  # `parent` may go with `id` or with `child`
        alike = (e for e in pairings if e.rank == first.rank and {*e.columns} & {*first.columns})
        return max(alike, key=lambda e: (not pairings[e].one.counts_rows, pairings[e].strength))
    # A fact about the two ends, such as from_kv, never gives more edges than they do.
    most = max(pairing.edges for pairing in pairings.values())
    return next(ends for ends, pairing in pairings.items() if _FINER * pairing.edges >= most)


def _is_borne_out(sample: Sample, ends: Ends, pairing: Pairing) -> bool:
    if not sample.coordinates.isdisjoint(ends.columns):
        return False
    if ends.rank == 0 or len(sample.columns) < 2:
        return True
    leading = sample.leading
    is_leading = set(pairing.places) == set(leading.places)
    is_expected = leading.one.place in pairing.places or leading.are_facts
    if pairing.is_fractional and is_expected + ends.certain + bool(pairing.shared) < 2:
        return False
    # Start and End may be dates, and rateA and rateB numbers.
    if pairing.is_apart_from(leading) and not leading.are_facts:
        is_of_nodes = all(names_nodes(c.name or "") for c in (leading.one, leading.other))
        if not leading.is_numeric and leading.shared and not _outweighs(pairing, leading):
            return pairing.is_network and not pairing.is_numeric
        if is_of_nodes and not leading.is_stars and not pairing.is_network:
            return False
        if not ends.certain and not is_one_letter(pairing.one):
            is_weaker = leading.is_network and _CLEARLY * pairing.strength <= leading.strength
            if is_weaker or (ends.twins and _edges_of(leading) > _CLEARLY * pairing.edges):
                return False
    if ends.certain or is_leading or pairing.is_network:
        return True
    if pairing.loops > 1 / 2 or (ends.twins and pairing.is_numeric and pairing.is_stars):
        return False
    return not any(pairing.is_apart_from(p) and p.edges > pairing.edges for p in sample.networks)


def _edges_of(pairing: Pairing) -> int:
    """Or 0, if the two columns could not even be the two kinds of node in a network."""
    return 0 if pairing.is_fractional or pairing.is_stars else pairing.edges


def _unnamed_ends(sample: Sample) -> Readings:
    """The first two columns by habit, against the pairs that make a network."""
    leading, texts = sample.leading, [c for c in sample.usable if not c.is_numeric]
    if leading.is_fractional:
        is_usual = leading.is_network or (bool(leading.shared) and len(sample.usable) == 2)
    else:
        is_usual = not sample.header.names and leading.is_numeric
        is_usual |= len(sample.columns) == 2 or texts == sample.usable[:2]
        is_usual |= len(sample.usable) == 2 and (not texts or not leading.is_stars)
        is_usual |= leading.one.shares(leading.other)
    varied = [column for column in sample.usable if len(column.labels) > 1]
    if is_usual:
        yield sample.joining(Fit.GOOD, leading, "they come first")
        yield from _rivals_of_leading(sample)
    elif found := sample.networks or list(_sharing_a_little(sample)):
        yield from _strongest(sample, found)
        is_by_chance = found[0].loops > _FEW_LOOPS and found[0].is_apart_from(leading)
        if is_by_chance and _edges_of(leading) > found[0].edges:
            yield sample.joining(Fit.GOOD, leading, "they come first")
    elif len(texts) == 2:
        yield sample.joining(Fit.FAIR, Pairing(*texts), "they alone hold text")
    elif len(varied) == 2 and len(sample.header.edges) > 2 and not Pairing(*varied).is_fractional:
        yield sample.joining(Fit.FAIR, Pairing(*varied), "they alone vary")
    elif _edges_of(leading) and not any(column in texts for column in sample.usable[2:]):
        yield sample.joining(
            Fit.WEAK, leading, "they come first, though they share no labels", False
        )


def _strongest(sample: Sample, found: list[Pairing]) -> Readings:
    """Numbers agree by chance, so among many columns of them only a plain case is taken."""
    best = found[0]
    close = [pairing for pairing in found if _CLEARLY * pairing.strength > best.strength]
    is_plain = best.shared >= _MINGLED and best.other.place == best.one.place + 1
    is_plain |= len(sample.pairings) == 1 and (best.is_network or not sample.is_whole)
    if len(close) == 1 and best.is_numeric and not is_plain:
        likeliest = sample.joining(Fit.GOOD, best, "")
        advice = f"give {likeliest.option} if {likeliest.claim}, or {ASK}"
        yield sample.refusal(Fit.GOOD, _CANNOT_TELL, "no two stand out", advice)
    else:
        yield from (sample.joining(Fit.GOOD, pairing, "they share labels") for pairing in close)


def _rivals_of_leading(sample: Sample) -> Readings:
    """As good a fit is a question, and the next below it a note."""
    leading, is_bare = sample.leading, not sample.header.names
    if (first := sample.columns[0]).name == "" and not first.counts_rows and not leading.shared:
        indexed = sample.pairing(first.place, leading.one.place)
        if indexed.is_network:  # numbers are also what is left of an index when rows are filtered
            fit = Fit.FAIR if indexed.is_numeric else Fit.GOOD
            yield sample.joining(fit, indexed, "they share labels")
    following = tuple(column.place for column in sample.usable[1:3])
    for rival in sample.networks if len(sample.usable) > 2 else ():
        is_next = rival.places == following
        is_stronger = rival.strength > _CLEARLY * leading.strength
        is_stronger &= is_next or _CLEARLY * rival.edges >= leading.edges
        if rival.places == leading.places:
            continue
        if leading.shared and not leading.is_numeric:
            is_akin = not rival.is_numeric and not rival.is_apart_from(leading)
            yield sample.joining(Fit.FAIR if is_akin else Fit.WEAK, rival, "they share labels")
        elif is_next and leading.one.counts_rows and leading.shared:
            is_mingled = overlap(rival.one, rival.other) > 1 / 3 and not leading.is_path
            is_long = len(leading.one.filled) >= FEWEST_ROWS_TO_JUDGE
            fit = Fit.GOOD if not is_bare or is_long else Fit.FAIR
            if is_mingled or not (is_bare or leading.is_path):
                yield sample.joining(fit, rival, f"column {leading.one} may number the rows")
        elif is_stronger or (is_next and rival.shared > _CLEARLY * leading.shared):
            # Without a header the habit counts for more, and in the first rows of a long, sorted
            # list the true ends share few labels too.
            is_beaten = is_next and rival.shared >= _MINGLED and not leading.is_network
            is_beaten &= sample.is_whole or not leading.shared
            is_two_mode = rival.is_numeric and not (leading.one.is_numeric or leading.is_stars)
            is_kept = is_bare or (is_two_mode and not is_next and leading.edges >= rival.edges)
            fit = Fit.GOOD if is_beaten or leading.is_stars or not is_kept else Fit.FAIR
            yield sample.joining(fit, rival, "they share more labels")


def _sharing_a_little(sample: Sample) -> Iterator[Pairing]:
    """As the ends of a broad tree do, and those in the first rows of a large network."""
    for pairing in sample.pairings:
        is_varied = min(len(pairing.one.labels), len(pairing.other.labels)) > 2
        if pairing.loops <= 1 / 2 and (is_varied or not pairing.is_numeric):
            yield pairing


def _unless_measured(sample: Sample, reading: Reading[Pair]) -> Reading[Pair]:
    for column in sample.columns:
        if column.place in (reading.way or ()) and names_measure(column.name or ""):
            claim = f"the column {column} does not seem to hold nodes"
            return sample.refusal(reading.fit, claim, "its name is that of a measure")
    if reading.way and len(sample.usable) >= 4 and sample.pairing(*reading.way).are_facts:
        return sample.refusal(Fit.WEAK, _CANNOT_TELL, "the likeliest are named as measures are")
    return reading
