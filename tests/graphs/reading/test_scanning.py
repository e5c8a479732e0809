"""The compiled scanner of large tables, against networkx and the reader of single rows."""

import random

import networkx as nx
import numpy as np
import pytest

from critnode import CritnodeError
from critnode.graphs.reading.tables import edges, scanning
from graph_files import PHRASES, WORDS, edge_set, edges_of

ODDITIES = ["", " ", "# remark", "#x", "% y", "// z", "lone", "a{0}", '"a""b"{0}c', "a{0}b{0}c{0}d"]


def outcome(read, text):
    try:
        graph = read(text)
    except CritnodeError as error:
        return str(error)
    return graph.checksum, graph.notes


@pytest.mark.parametrize("row", ["{} {}", "{}\t{}\t0.5", '"n{}","number {}",x', "{} {} {{}}"])
def test_a_large_table_is_scanned_whole(row, read, monkeypatch):
    monkeypatch.setattr(edges, "_FEWEST_BYTES_TO_SCAN", 0)
    monkeypatch.setattr(scanning, "_SLICE_BYTES", 1000)
    monkeypatch.delattr(edges, "_row_by_row")
    pairs = list(nx.gnm_random_graph(3000, 5000, seed=1).edges)
    graph = read("# a remark\n" + "\n".join(row.format(*pair) for pair in pairs))
    if '"' in row:
        pairs = [(f"n{u}", f"number {v}") for u, v in pairs]
    assert edges_of(graph) == edge_set(pairs)


def test_scanning_never_changes_the_outcome(read, monkeypatch):
    rng = random.Random(1)
    for _ in range(150):
        mark = rng.choice(" \t,;")
        labels = rng.sample([*WORDS, *(f'"{p}"' for p in PHRASES), " 7", "7\xa0", "'q'"], 8)
        rows = [mark.join(rng.choices(labels, k=2)) for _ in range(12)]
        rows.insert(rng.randrange(13), rng.choice(ODDITIES).format(mark))
        text = "\n".join([f"from{mark}to", *rows]) + rng.choice(["", "\n"])
        monkeypatch.setattr(edges, "_FEWEST_BYTES_TO_SCAN", 10**9)
        expected = outcome(read, text)
        monkeypatch.setattr(edges, "_FEWEST_BYTES_TO_SCAN", 0)
        assert outcome(read, text) == expected, text


def test_two_labels_with_one_hash_are_noticed():
    data = np.frombuffer(b"long name A long name B", np.uint8)
    cells = np.array([[0, 11, -5], [12, 23, -5]])
    labels = scanning._Labels(
        np.zeros((4, 2), np.int64), np.zeros(24, np.uint8), np.zeros(3, np.int64)
    )
    ends = np.zeros(2, np.int32)
    scanning._number(data, cells, labels, 0, ends)
    assert scanning._are_spelt_alike(data, cells[:1], labels, ends)
    assert not scanning._are_spelt_alike(data, cells, labels, ends)
