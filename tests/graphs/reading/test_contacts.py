"""Contact lists in many shapes, against the meetings that made them."""

import random
from collections import Counter
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from critnode import CritnodeError, read_graph
from graph_files import table

EPOCH = 1_600_000_000


def meetings(seed=1):
    """Rows in the order of time, whose ends come in either order."""
    rng = random.Random(seed)
    pairs = [rng.sample(range(101, 113), 2) for _ in range(25)]
    rows = []
    for step in range(1, 121):
        one, other = rng.sample(rng.choice(pairs), 2)
        start, seconds = 20 * step, 20 * rng.randint(1, 9)
        times = {"start": start, "end": start + seconds}
        row = {"i": one, "j": other, "seconds": seconds, "class": rng.choice(["2A", "3B"]), **times}
        for name, time in times.items():
            moment = datetime.fromtimestamp(EPOCH + time, UTC)
            row |= {f"unix_{name}": EPOCH + time, f"ms_{name}": 1000 * (EPOCH + time)}
            row |= {
                f"iso_{name}": f"{moment:%Y-%m-%dT%H:%M:%S}",
                f"day_{name}": f"{moment:%m/%d/%Y %H:%M:%S}",
            }
        rows.append(
            row
            | {
                "uneven": start + rng.randrange(19),
                "written": f"0:{seconds // 60:02}:{seconds % 60:02}",
            }
        )
    return rows


def spelt(columns, header=None, rows=None):
    cells = [[row[column] for column in columns.split()] for row in rows or meetings()]
    return table([header.split()] * bool(header) + cells if header else cells)


def contacts_of(graph):
    pairs = (frozenset(graph.labels[node] for node in edge) for edge in graph.edges())
    return dict(zip(pairs, graph.edge_attributes["contacts"], strict=True))


def totals(each):
    sums = Counter()
    for row in meetings():
        sums[frozenset((row["i"], row["j"]))] += row.get(each, each)
    return dict(sums)


@pytest.mark.parametrize(
    ("columns", "header", "each", "unit"),
    [
        ("unix_start i j", None, 20, "second"),
        ("start i j class class", None, 20, "unit"),
        ("i j unix_start", None, 20, "second"),
        ("i j start", None, 20, "unit"),
        ("i j ms_start", "from to timestamp", 20, "second"),
        ("start i j", "t i j", 20, "unit"),
        ("iso_start i j", "time id1 id2", 20, "second"),
        ("i j uneven", None, 1, "row"),
        ("i j unix_start unix_end", None, "seconds", "second"),
        ("unix_start unix_end i j", None, "seconds", "second"),
        ("i j start end", "i j start end", "seconds", "unit"),
        ("start end i j", "start end i j", "seconds", "unit"),
        ("i j iso_start iso_end", "who whom start_time end_time", "seconds", "second"),
        ("i j day_start day_end", "i j start end", "seconds", "second"),
        ("unix_start i j seconds", "t i j duration", "seconds", "unit"),
        ("i j iso_start written", "from to date duration", "seconds", "second"),
    ],
)
def test_a_pair_keeps_how_long_or_how_often_it_met(columns, header, each, unit, read):
    graph = read(spelt(columns, header))
    assert contacts_of(graph) == totals(each)
    assert np.array_equal(
        np.bincount(graph.links.edge, graph.links.attributes["contacts"]),
        graph.edge_attributes["contacts"],
    )
    assert any(f"is per {unit}" in note for note in graph.notes)
    assert "weight" not in graph.edge_attributes


def test_a_frame_without_names_is_read_as_its_file_is():
    frame = pd.DataFrame([(row["unix_start"], row["i"], row["j"]) for row in meetings()])
    graph = read_graph(frame)
    assert contacts_of(graph) == totals(20) and len(graph.links) == graph.edge_count


def test_a_contact_that_both_badges_list_counts_once(read):
    rows = [both for row in meetings() for both in (row, row | {"i": row["j"], "j": row["i"]})]
    assert contacts_of(read(spelt("unix_start i j", rows=rows))) == totals(20)


@pytest.mark.parametrize("first", ["NA", "1600000020.0"])
def test_one_odd_time_does_not_make_the_clock_a_node(first, read):
    rows = meetings()
    rows[0]["unix_start"] = first
    assert contacts_of(read(spelt("unix_start i j", rows=rows))) == totals(20)


def test_dates_do_not_say_how_long_a_contact_lasts(read):
    graph = read(
        "from,to,date\na,b,1/2/2024\nb,a,1/3/2024\nb,c,1/3/2024\nb,c,1/4/2024\na,c,1/5/2024"
    )
    assert sorted(graph.edge_attributes["contacts"]) == [1, 2, 2]


def test_each_direction_has_its_own_contacts(read):
    graph = read(spelt("unix_start i j"), directed=True)
    ends = (tuple(graph.labels[node] for node in link) for link in graph.links.ends)
    found = dict(zip(ends, graph.links.attributes["contacts"] / 20, strict=True))
    assert found == Counter((row["i"], row["j"]) for row in meetings())


@pytest.mark.parametrize("least", [100, "contacts=100", "sum:100", "sum:rows=5"])
def test_a_least_weight_is_of_the_contacts_and_not_of_the_clock(least, read):
    wanted = {pair: seconds for pair, seconds in totals(20).items() if seconds >= 100}
    assert contacts_of(read(spelt("i j unix_start"), min_weight=least)) == wanted


def test_rows_with_other_numbers_stay_links(read):
    graph = read(spelt("i j seconds unix_start", "from to km timestamp"), min_weight=100)
    wanted = sorted(row["seconds"] for row in meetings() if row["seconds"] >= 100)
    assert sorted(graph.links.attributes["km"]) == wanted


@pytest.mark.parametrize("header", [None, "from to time"])
def test_weights_and_travel_times_are_no_clocks(header, read):
    name = "time" if header else "weight"
    by_weight = sorted(meetings(), key=lambda row: row["seconds"])
    once = list({frozenset((row["i"], row["j"])): row for row in by_weight[::-1]}.values())[::-1]
    for rows in (meetings(), sorted(once, key=lambda row: row["seconds"])):
        assert list(read(spelt("i j seconds", header, rows)).edge_attributes) == [name]


def test_times_that_could_be_nodes_are_a_question(read):
    with pytest.raises(CritnodeError, match="--columns 3,4"):
        read(spelt("start end i j"))
