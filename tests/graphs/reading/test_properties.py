"""What holds in every format, on seeded random graphs."""

import bz2
import gzip
import lzma
import random
from contextlib import suppress

import pytest

from critnode import CritnodeError
from critnode.framework.registry import entries
from critnode.graphs import ReadOptions
from critnode.graphs.reading.files import read_with_format
from graph_files import WRITERS, edge_set, edges_of

IN_A_PROCESS = (".xls", ".ods", ".mat")  # which makes each reading slow
BINARY = (*IN_A_PROCESS, ".xlsx", ".gt", ".parquet", ".npz", ".npy", ".zip")
TEXTS = [name for name in WRITERS if not name.endswith(BINARY)]
DECLARE_THEIR_END = [
    "colons.txt", "matrix.csv", "matrix.txt", "g.col", "g.gr", "g.graph", "g.mtx", "dense.mtx",
    "g.gml", "g.graphml", "g.gexf", "g.xgmml", "g.cyjs", "g.tntp", "g.m", "g.cx", "g.dot",
]  # fmt: skip
SAVINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines around": lambda text: f"\n\n{text}\n\n",
    "gzip": lambda text: gzip.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
}
DEBRIS = [
    b"",
    b"\n",
    b'"',
    b"-1",
    b"0",
    b"9" * 30,
    b"[",
    b"]",
    b"<",
    b",",
    b" ",
    b"\xff",
    b"*",
    b"#",
    b"{",
    b"}",
    b";",
    b"(",
]


def content(name, seed):
    graph = WRITERS[name].graph(seed)
    data = WRITERS[name].write(graph)
    return graph, data.encode() if isinstance(data, str) else data


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        stop = rng.choice([start, start + 1, start + rng.randrange(40), len(data)])
        copied = data[rng.randrange(len(data) + 1) :][:20]
        data = data[:start] + rng.choice([*DEBRIS, copied]) + data[stop:]
    return data


def test_every_format_has_a_writer():
    assert {writer.format for writer in WRITERS.values()} == {e.name for e in entries("format")}


@pytest.mark.parametrize("name", WRITERS)
def test_awkward_labels_read_back_with_or_without_the_extension(name, saved):
    for seed in range(2 if name.endswith(IN_A_PROCESS) else 20):
        graph, data = content(name, seed)
        path = saved(data, name if seed % 2 else "unnamed")
        found, format = read_with_format(path, ReadOptions())
        assert format == WRITERS[name].format
        assert sorted(map(str, found.names or found.labels)) == sorted(map(str, graph))
        assert edges_of(found) == edge_set(graph.edges)


@pytest.mark.parametrize("name", TEXTS)
def test_each_way_of_saving_gives_the_same_graph(name, read):
    _, data = content(name, 1)
    text, clean = data.decode().replace("\r\n", "\n"), read(data, name)
    for way, save in SAVINGS.items():
        assert read(save(text), name).checksum == clean.checksum, way


@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_file_gives_a_graph_or_our_error(name, read):
    rng = random.Random(name)
    _, data = content(name, 2)
    for attempt in range(4 if name.endswith(IN_A_PROCESS) else 60):
        options = {"format": WRITERS[name].format} if attempt % 3 == 0 else {}
        with suppress(CritnodeError):
            assert read(damaged(data, rng), name, max_nodes=10_000, **options).node_count > 0


@pytest.mark.parametrize("name", DECLARE_THEIR_END)
def test_a_file_cut_short_gives_its_line_and_never_a_part(name, read):
    rows = content(name, 3)[1].splitlines(keepends=True)
    for share in (0.4, 0.6, 0.8):
        with pytest.raises(CritnodeError, match=r"line \d+"):
            read(b"".join(rows[: int(share * len(rows))]), name)
