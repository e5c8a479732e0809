"""Instances from a table, and published values by paper."""

import openpyxl
import pytest

from critnode import CritnodeError
from critnode.experiments.study import load_study

TABLE = """\
name,file,budget,published.MACNP,published.IRMS
ring,ring.txt,1,1200.5,1100
club,karate,10%,,45
"""
READ = [
    ("ring", 4, 1, {"MACNP": 1200.5, "IRMS": 1100}, 1100),
    ("club", 34, "10%", {"MACNP": None, "IRMS": 45}, 45),
]


@pytest.fixture
def load(write):
    """The study of a table that lies, with its graph, in a folder below the study's."""

    def load(table=None, entry="table: data/cases.csv, problem: cnp"):
        write("1 2\n2 3\n3 4\n4 1", "data/ring.txt"), write("1 2", "ring.txt")
        if table is not None:
            write(table, "data/cases.csv")
        return load_study(write(f"strategies: {{s: degree}}\ninstances: [{{{entry}}}]"))

    return load


def read(study):
    named, instances = study.settings["published"], (s.instance for s in study.series)
    return [
        (i.label, i.case.graph.node_count, i.spec["budget"], named[i.label], i.published)
        for i in instances
    ]


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        "\ufeff" + TABLE.replace("\n", "\r\n"),
        TABLE.replace(",", ";").replace("1200.5", "1.200,5"),
        TABLE.replace(",", "\t").replace("10%", "10 %"),
        TABLE.replace("1200.5", '"1,200.5"').replace(",,", ",-,"),
        "Table 2: the cases\n\n" + TABLE.replace("club", "# none yet\n,,,,\nclub"),
        TABLE.replace("name,file,budget,published.", "Name, Graph, Budget, Published "),
        TABLE.replace("\n", ",x-notes\n"),
    ],
)
def test_a_table_is_read_however_it_was_saved(load, table):
    assert read(load(table)) == READ


def test_a_row_is_the_same_run_as_the_entry_that_it_stands_for(load, write):
    write("node,cost\n1,1\n2,2\n3,1\n4,2", "data/costs.csv")
    table = "graph,problem,budget,max size,costs,protect,objective,time_limit\n"
    table += 'ring.txt,,,,costs.csv,"[1, 2]",largest,\nkarate,cc-cnp,,3,,,,7'
    entry = "table: data/cases.csv, stop: {time_limit: 5}"
    with pytest.raises(CritnodeError, match="row 2: needs a problem"):
        load(table.replace("karate,cc-cnp,,3", "karate,cnp,3,").replace("max size", "hops"), entry)
    with pytest.raises(CritnodeError, match="needs a problem: name one beside"):
        load("graph,budget\nkarate,1", entry)
    rows = load(table.replace("txt,,,", "txt,cnp,2,"), entry).series
    problem = "{name: cnp, budget: 2, costs: data/costs.csv, protect: [1, 2], objective: largest}"
    entries = f"graph: data/ring.txt, problem: {problem}, stop: {{time_limit: 5}}}}, "
    entries += "{graph: karate, problem: {name: cc-cnp, max_size: 3}, stop: {time_limit: 7}"
    assert [s.jobs[0].key for s in rows] == [s.jobs[0].key for s in load(None, entries).series]


def test_an_empty_cell_takes_the_entry_s_value(load):
    entry = "table: data/cases.csv, graph: ring.txt, problem: {name: cnp, budget: 2}"
    found = read(load("graph,budget,published\n,1,0\nkarate", entry))
    assert [row[1:] for row in found] == [
        (2, 1, {"published": 0}, 0),
        (34, 2, {"published": None}, None),
    ]


def test_a_paper_s_own_headings_are_renamed_or_left_out(load):
    table = "Case,Path,n,K,MACNP,IRMS\nring,ring.txt,4,1,1200.5,1100\nclub,karate,34,10%,,45"
    columns = "Case: name, Path: graph, n: null, K: budget, MACNP: published.MACNP, "
    entry = (
        f"problem: cnp, table: {{file: data/cases.csv, columns: {{{columns}%s: published.IRMS}}}}"
    )
    assert read(load(table, entry % "IRMS")) == READ
    with pytest.raises(CritnodeError, match=r"'IRM'; did you mean 'IRMS'"):
        load(table, entry % "IRM")


def test_a_workbook_is_read_and_its_percentages_are_not_taken_for_fractions(load, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    sheet, entry = book.create_sheet("Cases"), "problem: cnp, table: {file: data/c.xlsx, sheet: 2}"
    for line in TABLE.splitlines():
        sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    (tmp_path / "data").mkdir()
    book.save(tmp_path / "data/c.xlsx")
    assert read(load(None, entry)) == READ
    with pytest.raises(CritnodeError, match="has the sheets Sheet, Cases; name one"):
        load(None, entry.replace(", sheet: 2", ""))
    sheet["C3"] = 0.1
    book.save(tmp_path / "data/c.xlsx")
    with pytest.raises(CritnodeError, match=r"row 3, column 'budget': a workbook stores 10% as 0"):
        load(None, entry)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("budget", "budgt", "row 1, column 'budgt': .*did you mean 'budget'"),
        ("published.IRMS", "IRMS", "row 1, column 'IRMS': unknown heading"),
        ("name,", "graph,", "row 1, column 'file': an earlier one says the same"),
        (",45", ",45*", r"row 3, column 'published.IRMS': should be a number .*'45\*'"),
        (",45", ",#REF!", "row 3, column 'published.IRMS': holds #REF!"),
        (",45", ",45,7", "row 3: cell 6 holds '7', and has no heading"),
        ("10%", "-1", "row 3, column 'budget': .*negative"),
        ("10%", "", "row 3, column 'budget': .*needs the parameter"),
        ("10%", "[1", "row 3, column 'budget': cannot be read as a list"),
        ("karate", "", "row 3, column 'file': is empty"),
        ("karate", "study.yaml", r"row 3, column 'file': no such file: .*data.study\.yaml"),
        ("club", "ring", "row 3: 'ring' comes twice"),
        ("1200.5", '"1,200"', "line 2: the comma in '1,200' may mark decimals or thousands"),
        (TABLE, "file;budget;published\nkarate;1;1.200", "row 2, column 'published': the point"),
        (TABLE, "file budget published\nkarate 45", "row 2: has too few cells"),
        (TABLE, "file,budget", "needs a header, and a row below it"),
    ],
)
def test_a_mistake_is_named_with_its_file_row_and_column(load, right, wrong, message):
    with pytest.raises(CritnodeError, match=rf"study\.yaml, line 2: .*cases\.csv.*{message}"):
        load(TABLE.replace(right, wrong))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("table: data/cases.csv, problem: cnp, published: 3", "goes into a column"),
        ("table: {file: data/cases.csv, colums: {}}", "did you mean 'columns'"),
        ("table: data/cases.csv, problem: cpn", "instances.0.problem: .*did you mean 'cnp'"),
        ("table: absent.csv, problem: cnp", r"cannot read .*absent\.csv"),
        ("graph: karate", "needs the key 'problem'"),
        ("graph: karate, problem: {name: cnp, budget: 1}, published: {A: [1, 2]}", "published.A: "),
        ("graph: karate, problem: {name: cnp, budget: 1}, published: {A: x}", "should be a number"),
    ],
)
def test_a_mistake_in_the_entry_is_refused(load, entry, message):
    with pytest.raises(CritnodeError, match=message):
        load(TABLE, entry)


def test_each_paper_has_its_column_through_a_sweep(load):
    entry = "name: k, graph: karate, problem: {name: cnp, budget: [1, 2]}, "
    study = load(None, entry + "published: {A: [361, null], B: [400, 286], C: null}")
    assert [row[3:] for row in read(study)] == [
        ({"A": 361, "B": 400, "C": None}, 361),
        ({"A": None, "B": 286, "C": None}, 286),
    ]
