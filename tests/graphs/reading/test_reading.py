"""Encodings, archives, options, limits and the command."""

import gzip
import inspect
import io
import json
import tarfile
import tracemalloc

import pytest

from critnode import CritnodeError, read_graph
from critnode.graphs import ReadOptions
from graph_files import archive, edge_set, edges_of, workbook
from support import command

HUGE = 10**12


def zipped(**files):
    return archive(files)


def test_a_legacy_code_page_is_guessed_with_a_note_or_given(read):
    graph = read("Zoë,Åsa\n".encode("cp1252"))
    assert list(graph.labels) == ["Zoë", "Åsa"]
    assert "--encoding" in graph.notes[0]
    assert list(read("Юг,Омск\n".encode("cp1251"), encoding="cp1251").labels) == ["Юг", "Омск"]
    with pytest.raises(CritnodeError, match="is not utf-8 on line 2"):
        read(b"a,b\nb,\xe9\n", encoding="utf-8")


def test_a_composed_and_a_decomposed_accent_are_one_node(read):
    assert read("Zo\u00eb,a\nZoe\u0308,b\n").node_count == 3


def test_an_archive_gives_its_one_graph(read):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:bz2") as archive:
        for name in ("net/README.net", "net/out.net"):
            member = tarfile.TarInfo(name)
            member.size = 4
            archive.addfile(member, io.BytesIO(b"1 2\n"))
    assert edges_of(read(packed.getvalue())) == edge_set("1-2")
    assert edges_of(read(zipped(readme="hello", edges="1 2\n"))) == edge_set("1-2")
    with pytest.raises(CritnodeError, match="holds one, two; unpack it"):
        read(zipped(one="1 2", two="2 3"))


def test_a_compressed_file_cut_short_gives_no_part(read):
    packed = gzip.compress("".join(f"{i} {i + 1}\n" for i in range(1000)).encode())
    with pytest.raises(CritnodeError, match="cut short"):
        read(packed[: len(packed) // 2])


@pytest.mark.parametrize(
    "text",
    [
        f"p edge {HUGE} 1\ne 1 2\n",
        f"*Vertices {HUGE}\n*Edges\n1 2\n",
        f"%%MatrixMarket matrix coordinate pattern general\n{HUGE} {HUGE} 1\n1 2\n",
        f"{HUGE}\n0: 1\n1: 0\n",
        f"{HUGE} 1\n2\n1\n",
        f"dl n={HUGE}\ndata:\n0 1\n",
    ],
)
def test_a_huge_declared_size_is_refused_before_anything_is_allocated(text, read):
    read("1 2\n")  # so that importing is not measured
    tracemalloc.start()
    try:
        with pytest.raises(CritnodeError, match=r"line \d.*--max-nodes"):
            read(text, "g.graph")
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("content", "option", "enough"),
    [
        ("1 2\n2 3\n", "max_nodes", 3),
        ("1 2\n2 3\n", "max_bytes", 8),
        (gzip.compress(b"1 2\n" * 1000), "max_bytes", 4000),
        (zipped(edges="1 2\n" * 1000), "max_bytes", 4000),
        ("graph [ node [ id 1 a [ b [ ] ] ] ]", "max_depth", 4),
        ("<graphml><graph><node id='a'><data/></node></graph></graphml>", "max_depth", 4),
        ('{"nodes": [{"id": "[[[[", "a": []}], "links": []}', "max_depth", 4),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_limit_holds_exactly_and_can_be_raised(content, option, enough, read):
    with pytest.raises(CritnodeError, match="--" + option.replace("_", "-")):
        read(content, **{option: enough - 1})
    assert read(content, **{option: enough}).node_count > 0


@pytest.mark.parametrize("text", ["[" * 10**5, "graph [ " * 10**5, "<graphml>" * 10**5], ids=len)
def test_deep_nesting_is_refused_whatever_the_limit(text, read):
    for limit in (None, 10**6):
        with pytest.raises(CritnodeError):
            read(text, max_depth=limit)


def test_xml_entities_are_not_expanded(read, saved):
    for entity in ('"text"', f'SYSTEM "{saved("text", "other.txt").as_uri()}"'):
        doctype = f"<!DOCTYPE graphml [<!ENTITY e {entity}>]>"
        with pytest.raises(CritnodeError, match="line 1: has the XML entity 'e'"):
            read(doctype + "<graphml><graph><node id='a'>&e;</node></graph></graphml>")


def test_python_and_experiment_files_have_the_same_options():
    assert list(inspect.signature(read_graph).parameters)[1:] == list(ReadOptions.model_fields)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1 2\n", {"format": "pajec"}, "did you mean 'pajek'"),
        ("1 2\n", {"columns": "1"}, "two different columns"),
        ("1 2\n", {"columns": "1,3"}, "has no column '3'"),
        ("1 2\n", {"encoding": "klingon"}, "should be a text encoding"),
        ("1 2\n", {"sheet": "one"}, "'sheet' does not apply"),
        ("p edge 2 1\ne 1 2\n", {"columns": "1,2"}, "'columns' does not apply"),
        (workbook(a=[[1, 2]]), {"delimiter": ";"}, "'delimiter' does not apply"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_an_option_that_cannot_work_is_refused(content, options, message, read):
    with pytest.raises(CritnodeError, match=message):
        read(content, **options)


def test_a_missing_file_gives_the_nearest_name(saved):
    path = saved("1 2\n", "roads.csv")
    with pytest.raises(CritnodeError, match=r"did you mean .*roads\.csv"):
        read_graph(path.with_name("raods.csv"))
    with pytest.raises(CritnodeError, match="is a folder"):
        read_graph(path.parent)
    with pytest.raises(CritnodeError, match="did you mean 'karate'"):
        read_graph("karat")


def test_info_reads_standard_input_and_keeps_notes_off_standard_output():
    done = command("info", "-", "--json", "--columns", "2,3", input="x a b\ny b a\nz c d\n")
    assert json.loads(done.stdout) == {
        "nodes": 4, "edges": 2, "components": 2, "largest": 2, "pairs": 2, "format": "edge-list",
        "attributes": [], "edge_attributes": [], "notes": ["1 parallel edge merged"],
        "first_edges": [["a", "b"], ["c", "d"]],
        "hubs": [{"node": node, "degree": 1} for node in "abcd"],
        "links": 2, "one_way": 0, "link_ids": [], "node_kinds": {}, "link_kinds": {},
        "purpose": None,
    }  # fmt: skip
    assert "1 parallel edge merged" in done.stderr


def test_info_counts_the_pairs_of_a_large_ring_in_64_bits(saved):
    size = 70_000
    ring = saved("".join(f"{i + 1} {(i + 1) % size + 1}\n" for i in range(size)))
    assert json.loads(command("info", ring, "--json").stdout)["pairs"] == size * (size - 1) // 2


def test_a_malformed_file_exits_2_without_a_traceback(saved):
    done = command("info", saved("1 2\n2 3\n4\n"))
    assert (done.returncode, done.stdout) == (2, "")
    assert "line 3" in done.stderr and "Traceback" not in done.stderr
