import lzma
import struct

import networkx as nx
import pytest

from critnode import CritnodeError
from critnode.graphs.reading.unpacking import zstd
from graph_files import edge_set, edges_of, graph_tool


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("nodes", [255, 256, 65_535, 65_536])
def test_each_width_of_an_index_in_each_byte_order(read, nodes, order):
    ring = nx.cycle_graph(nodes)
    graph = read(graph_tool(ring, order=order), "ring.gt")
    assert (edges_of(graph), graph.names) == (edge_set(ring.edges), None)


@pytest.mark.parametrize("pack", [bytes, lzma.compress, zstd.compress])
@pytest.mark.parametrize("order", "<>")
def test_numbers_are_kept_and_all_other_properties_are_passed_over(read, order, pack):
    def packed(layout, *values):
        return struct.pack(order + layout, *values)

    properties = [
        (0, "pickled", 14, packed("Q3s", 3, b"cos")),
        (1, "pos", 11, packed("Q2d", 2, 0.5, 1) * 3),
        (1, "tags", 13, packed("QQ1sQ2s", 2, 1, b"a", 2, b"bc") * 3),
        (1, "people", 2, packed("3i", 7, 8, -9)),
        (2, "fine", 5, bytes(32)),
        (2, "km", 4, packed("2d", 1.5, 2.5)),
    ]
    graph = read(pack(graph_tool(nx.path_graph("abc"), properties, order)), "unnamed")
    assert graph.names == ["a", "b", "c"]
    assert {k: v.tolist() for k, v in graph.attributes.items()} == {"people": [7, 8, -9]}
    assert {k: v.tolist() for k, v in graph.edge_attributes.items()} == {"km": [1.5, 2.5]}
    assert "'fine' was left out" in graph.notes[0]


def test_a_file_cut_short_anywhere_says_at_which_byte(read):
    data = graph_tool(nx.path_graph("abc"))
    for end in range(6, len(data)):
        with pytest.raises(CritnodeError, match=r"at byte \d+, the file is cut short"):
            read(data[:end], "a.gt")
