"""Edge tables and matrices as people save them."""

import pytest

from critnode import CritnodeError
from graph_files import edge_set, edges_of, workbook

NAMES = "ann-bob bob-cy cy-ann cy-NA"
NUMBERS = "1-2 2-3 3-1 3-7"


def rows(template, edges=NAMES):
    pairs = (edge.split("-") for edge in edges.split())
    return "".join(template.format(*pair, i=i) + "\n" for i, pair in enumerate(pairs, 1))


@pytest.mark.parametrize("edges", [NAMES, NUMBERS])
@pytest.mark.parametrize(
    ("above", "template"),
    [
        ("", "{} {}"),
        ("", "  {}   \t{}  "),
        ("", "{}, {}"),
        ("", "{}|{}"),
        ("", "{};{};0,5"),
        ("", "{}\t{}\t1,25"),
        ("", "{} {} 1,25"),
        ("", "{},{},,"),
        ("", ",{},{}"),
        ("", "{},{}\n,\n"),
        ("", "{} {} # why"),
        ("", "{} {} {{'weight': 3, 'kind': 'a b'}}"),
        ("", "{} -> {}"),
        ("", "{},knows,{}"),
        ("", "r{i},{},{}"),
        ("# a remark\n% another\n// a third\n", "{} {}"),
        ("\ufeffSource,Target\n", "{},{}"),
        ("SOURCE;TARGET;WEIGHT\n", "{};{};1,5"),
        ("source,target,weight\n", "{},{},1,5"),
        ("source,target\n", "{},{},2.5"),
        ("sep=;\nvon;nach\n", "{};{}"),
        ("node1 node2\n", "{} {}"),
        ("year,giver,taker\n", "2001,{},{}"),
        ("Person,Friend,Start,End\n", "{},{},May,June"),
        ("u,v\n", "{},{}"),
        ("Person,Friend\n", "{},{}"),
        ("Geber,Nehmer,Betrag\n", "{},{},12"),
        ("Id,Weight,Target,Source\n", "{i},3,{1},{0}"),
        (",source,target\n", "{i},{},{}"),
        ('"V1" "V2"\n', '"{i}" "{}" "{}"'),
        ("#score\tgene_a\tgene_b\n", "0.5\t{}\t{}"),
        ("Our network, May 2024\n\nfrom,to\n", "{},{}"),
        ("Our network,,\n,,\nfrom,to,km\n-,-,km\n", "{},{},3"),
        ("Flights from Oslo to Rome\n", "{} {}"),
        ("", "source,target\n{},{}"),
        ("source,target,note\n", '{},{},"two\nlines, ""quoted"""'),
    ],
)
def test_each_layout_gives_the_graph_of_the_clean_file(above, template, edges, read):
    graph = read(above + rows(template, edges))
    assert (graph.node_count, edges_of(graph)) == (4, edge_set(edges))


@pytest.mark.parametrize(
    "text",
    [
        "a b\n",
        "a,b,1\nann,bob,2\n",
        "a b 0,5\nc d 1,5\n",
        "1\t2\n2 3\n3\t4\n",
        "node1,node2\nnode3,node4\n",
        "a b\nc d\nd e\n",
        "from,to\nto,ann\n",
        "NA,1\n1,2\n2,3\n",
    ],
)
def test_a_first_edge_is_not_taken_for_a_header(text, read):
    rows = text.replace(",", " ").splitlines()
    assert edges_of(read(text)) == edge_set(row.split()[:2] for row in rows)


def test_odd_text_in_the_first_weight_makes_no_header(read):
    assert read("1,2,about 3\n2,3,4\n3,4,5\n").edge_count == 3


def test_labels_are_numbers_only_where_all_are_plain_integers(read):
    assert list(read("10 -2\n3 10\n").labels) == [-2, 3, 10]
    assert list(read("10 09\n9 10\n").labels) == ["09", "9", "10"]
    assert set(read(f"1 {2**70}\n").labels) == {1, 2**70}


def test_gaps_in_ids_make_no_nodes(read):
    assert list(read("5 1000000000000\n5 70\n").labels) == [5, 70, 10**12]


def test_one_note_counts_what_was_merged_and_dropped(read):
    graph = read("Source,Target,Type\n" + rows("{},{},Directed", "a-b b-a a-b c-c"))
    assert graph.notes == (
        "3 one-way links (not every objective follows direction), 1 self-loop removed",
    )
    assert list(graph.labels) == ["a", "b", "c"]


def test_labels_that_are_nearly_alike_are_pointed_out(read):
    assert "'Oslo' and 'OSLO'" in read("from,to\nOslo,Rome\nRome,OSLO\n").notes[0]


def test_a_word_among_numbers_is_pointed_out(read):
    assert "'x' was read as a node" in read("1 2\n2 3\n3 x\n").notes[0]


def test_an_edge_that_was_commented_out_is_pointed_out(read):
    graph = read("a,b\nb,c\n#c,a\nc,d\nd,b\n")
    assert (graph.edge_count, graph.notes[0][:18]) == (4, "line 3 was skipped")


def test_a_column_that_pandas_made_floats_holds_the_same_nodes(read):
    assert edges_of(read(rows("{},{}.0", NUMBERS))) == edge_set(NUMBERS)


def test_an_id_that_r_wrote_with_an_exponent_is_the_same_node(read):
    assert list(read("1e+05 7\n100000 8\n").labels) == [7, 8, 100_000]


def test_hashtags_are_labels_and_remarks_are_not(read):
    assert edges_of(read("# tags\n#a,#b\n#b,#c\n")) == edge_set("#a-#b #b-#c")
    assert edges_of(read("a,b # why\nb,c\n")) == edge_set("a-b b-c")
    assert edges_of(read("#a,b\nb,c\n", comments="none")) == edge_set("#a-b b-c")


@pytest.mark.parametrize("size", ["6 3", "6", "6 6 3"])
def test_a_size_above_the_edges_declares_the_nodes(size, read):
    graph = read(f"{size}\n0 1\n1 2\n2 4\n")
    assert (list(graph.labels), edges_of(graph)) == ([*range(6)], edge_set("0-1 1-2 2-4"))


@pytest.mark.parametrize(
    ("text", "option", "options", "edges"),
    [
        ("Geber,Nehmer\n" + rows("{},{}", "ann-bob " * 9), "--header", {"header": True}, "ann-bob"),
        ("4 3\n1 2\n2 3\n3 4\n", "--no-header", {"header": False}, "1-2 2-3 3-4"),
        ("ann,bob,cy\ndi,ed,flo\n", "--columns", {"columns": "1,3"}, "ann-cy di-flo"),
        ("Id,Label\n1,ann\n2,bob\n", "--columns", {"columns": ["id", "label"]}, "1-ann 2-bob"),
        ("name,year\nann,1990\n", "--columns", {"columns": "name,year"}, "ann-1990"),
        ("a:b\nb:c\n", "--delimiter", {"delimiter": ":"}, "a-b b-c"),
        ("1 2 3 4\n2 5\n3 5 6\n", "--format", {"format": "adjlist"}, "1-2 1-3 1-4 2-5 3-5 3-6"),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, option, options, edges, read):
    with pytest.raises(CritnodeError, match=option):
        read(text)
    assert edges_of(read(text, **options)) == edge_set(edges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n2 3\n3\n4 5\n", "line 3: an edge needs two ends"),
        ("1 2\n2 3\n3", "line 3: an edge needs two ends"),
        ("from,to\na,b\nb,\n", "line 3: an edge needs two ends"),
        ("a,b,1\nb,c,2\nc,d,3\nd,e", "line 4: the last row is incomplete"),
        ("Oslo Rome\nRome Bern\nNew York Oslo\nBern Oslo\n", "line 3: has 3 cells"),
        ("from,to\nann,bob\nSmith, J.,ann\nbob,cy\n", "line 3: has 3 cells"),
        ('a,b\n"b,c\nc,d\n', "line 2: a quote is not closed"),
        ("from,to\n1,2\n#REF!,3\n2,3\n", "line 3: an end is the spreadsheet error"),
        ("(1, 2)\n(2, 3)\n", "line 1: the rows start with brackets"),
        ("source,target\n", "a header, but no edges"),
        ("# nothing\n", "is empty"),
        ("", "is empty"),
        (",a,b,c\na,0,1,1\nb,1,0\nc,1,0,0\n", "line 3: the matrix has 3 columns"),
        (",a,b,c\na,0,1,1\nb,1,0,?!\nc,1,0,0\n", "line 3: '\\?!' in the matrix"),
        ("0 0 0 0 0 1\n" * 5 + "1 oops 0 0 0 0\n", "looks like a damaged matrix"),
    ],
)
def test_a_malformed_table_gives_its_line_and_cause(text, message, read):
    with pytest.raises(CritnodeError, match=message):
        read(text)


def test_a_misspelt_column_gives_the_nearest(read):
    with pytest.raises(CritnodeError, match="did you mean 'giver'"):
        read("giver,taker\na,b\n", columns="givr,taker")


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("0 1 0\n1 0 1\n0 1 0\n", "0-1 1-2"),
        ("0;0,5;0\n0,5;0;2\n0;2;0\n", "0-1 1-2"),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1 1-2"),
        (",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "1-2 2-3"),
        ("0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "1-2 2-3"),
        ("0 2 0\n0 0 3\n0 0 0\n", "0-1 1-2"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a-b b-c"),
        ("a,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b b-c"),
        ("a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n", "a-b b-c"),
        ("name;a;b;c\na;;x;\nb;;;x\nc;;;\n", "a-b b-c"),
        ("Who likes whom\n,c,a,b\na,0,-,1\nb,1,1,-\nc,-,0,1\n", "a-b b-c"),
        (",X1,X2,X3\n1,0,1,NA\n2,1,0,1\n3,NA,1,0\n", "1-2 2-3"),
        (",node1,node2\nnode1,0,1\nnode2,1,0\n", "node1-node2"),
        (",w,x,y,z\na,1,0,0,1\nb,0,1,1,1\n", "a-w a-z b-x b-y b-z"),
        ("1 2 5\n2 3 1\n3 1 2\n", "1-2 2-3 3-1"),
        ("1 2 5 90\n2 3 1 91\n3 1 2 92\n1 4 2 93\n", "1-2 2-3 3-1 1-4"),
    ],
)
def test_matrices_are_told_from_square_edge_lists(text, edges, read):
    assert edges_of(read(text)) == edge_set(edges)


def test_a_workbook_gives_its_edges_and_its_sheet_of_nodes(read):
    nodes = [["Id", "Label", "cost"], [1, "Ann", 2.5], [2, "Bob", 1], [3, "Alone", 4]]
    edges = [["Survey of 2024"], [], ["From", "To"], [1.0, "2"]]
    graph = read(workbook(About=[["by us"]], Nodes=nodes, Edges=edges), "book.xlsx")
    assert (list(graph.labels), edges_of(graph)) == ([1, 2, 3], edge_set("Ann-Bob"))
    assert graph.attributes["cost"].tolist() == [2.5, 1, 4]


def test_of_several_likely_sheets_the_user_chooses(read):
    book = workbook(May=[["from", "to"], ["a", "b"]], June=[["from", "to"], ["c", "d"]])
    with pytest.raises(CritnodeError, match=r"--sheet 'May' if .* or --sheet 'June' if"):
        read(book)
    assert edges_of(read(book, sheet="june")) == edges_of(read(book, sheet=2)) == edge_set("c-d")
