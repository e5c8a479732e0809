"""Node costs from a file."""

import pytest

from critnode import CritnodeError
from critnode.graphs import as_graph, read_costs
from graph_files import workbook

GRAPH = as_graph([("ann", "NA"), ("NA", "cy d")])


@pytest.mark.parametrize(
    "content",
    [
        "0.5\n2\n1200\n",
        "cost\r\n0.5\r\n2\r\n1200\r\n",
        "0,5\n2\n1200\n",
        "cy d,1200\nann,0.5\nNA,2\n",
        '# by us\nann 0.5\nNA 2\n"cy d" 1.2e3\n',
        "Node;Cost\nann;0,5\nNA;2\ncy d;1.200,00\n".encode("utf-16"),
        'Prices of May\n\ncost,name,age\n0.5,ann,30\n2,NA,40\n"1,200.00",cy d,50\n',
        workbook(costs=[["id", "price"], ["ann", 0.5], ["NA", 2], ["cy d", 1200]]),
    ],
    ids=lambda content: str(content)[:12],
)
def test_each_layout_gives_the_costs_in_node_order(content, saved):
    assert read_costs(saved(content), GRAPH).tolist() == [0.5, 2, 1200]


def test_one_cost_a_line_follows_the_nodes_numbers_not_the_edges_order(read, saved):
    graph = read("2 0\n1 2\n")
    costs = read_costs(saved("10\n11\n12\n", "costs.txt"), graph)
    assert dict(zip(graph.labels, costs, strict=True)) == {0: 10, 1: 11, 2: 12}


def test_a_node_may_be_given_by_id_or_by_name(read, saved):
    graph = read('*Vertices 2\n1 "Oslo"\n2 "Rome"\n*Edges\n1 2\n')
    assert read_costs(saved("Rome,5\n1,4\n", "costs.csv"), graph).tolist() == [4, 5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ann,1\nNA,-2\ncy d,3\n", "line 2: the cost of node 'NA'.*'-2'"),
        ("ann,cheap\nNA,2\ncy d,3\n", "line 1: the cost of node 'ann'.*'cheap'"),
        ("ann,1\nNA,\ncy d,3\n", "line 2: the cost of node 'NA'.*missing"),
        ("1\nnan\n3\n", "line 2: the cost of node 'NA'"),
        ("1\n2\n1e999\n", "line 3: the cost of node 'cy d'"),
        ("ann,1\nNA,2\n", "no line gives the cost of node 'cy d'"),
        ("1\n2\n", "node 'cy d' has none"),
        ("1\n2\n3\n4\n", "line 4: there are 4 costs for 3 nodes"),
        ("ann,1\nNA,2\nann,3\n", "line 3: node 'ann' has a cost already"),
        ("ann,1\nNA,2\ncy,3\n", "line 3: unknown node 'cy'; did you mean 'cy d'"),
        ("ann\t1,200\nNA\t2\ncy d\t3\n", "line 1: the comma in '1,200' may mark"),
        ("", "holds no costs"),
    ],
)
def test_a_bad_cost_names_its_node_and_line(text, message, saved):
    with pytest.raises(CritnodeError, match=message):
        read_costs(saved(text), GRAPH)
