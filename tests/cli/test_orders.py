"""`dismantle` and `score --order`, as a user types them."""

import pytest

SHORT = "--max-evaluations 500 --seed 1 --workers 1"


def test_the_table_has_a_row_for_each_strategy(critnode):
    text = critnode(f"dismantle towns.csv --until 50% --against degree,random {SHORT}")
    lines = [line.split() for line in text.splitlines()]
    assert ["1", "Bonn,", "DE", "2"] in lines
    assert ["auto", "2", "1.000"] in [line[:3] for line in lines]
    assert {"degree", "random"} <= {line[0] for line in lines if line}


@pytest.mark.parametrize("variant", ["", "--delete edges", "--costs degree --objective pairs"])
def test_a_saved_order_scores_as_it_was_found(critnode, tmp_path, variant):
    (tmp_path / "odd.csv").write_text("from,to\n=a,'=a\n'=a,-1\n-1,\"b,\u00a0c\"\n-1,007\n")
    found = critnode(f"dismantle odd.csv {variant} {SHORT} --save order.csv --json")
    again = critnode(f"score odd.csv {variant} --order order.csv --json")
    assert again == {name: found[name] for name in again}


@pytest.mark.parametrize("text", ["02\n[b]\n", '["02", "[b]"]', '{"order": ["02", "[b]"]}'])
def test_another_tools_order_is_scored(critnode, tmp_path, text):
    (tmp_path / "theirs.txt").write_text(text)
    assert critnode("score towns.csv --order theirs.txt --until 0.3 --json")["curve"] == [3, 1]


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("score towns.csv --order twice.txt", "node '02' is at places 1 and 3"),
        ("score karate --order twice.txt", "unknown node '02'"),
        ("score towns.csv", "exactly one of --remove"),
        ("score towns.csv --remove 02 --until 1%", "--until goes with --order"),
        ("dismantle towns.csv --against degre", "did you mean 'degree'"),
        ("dismantle towns.csv --save order.graphml", "should end in .csv"),
    ],
)
def test_a_mistake_is_named(critnode, tmp_path, line, fault):
    (tmp_path / "twice.txt").write_text("02\n01\n02\n")
    assert fault in critnode(line, code=2)
