"""An answer beside its alternatives and runners-up: in tables, files, pictures and pages."""

import csv
import json
import re
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from critnode import CCCNP, CNP, CritnodeError, compare, plot, score, solve
from critnode.exports.alternatives import alternatives_of, distributions_of
from critnode.framework.registry import isolated
from support import pairs_without

KARATE = nx.karate_club_graph()
SHORT = "--max-evaluations 30 --seed 1 --workers 1"


def rows_of(file):
    return list(csv.DictReader(Path(file).read_text().splitlines()))


def data_of(page):
    return json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', Path(page).read_text())[1])


def test_the_alternatives_are_those_that_networkx_counts(critnode):
    line = f"solve karate --budget 3 --against degree,random {SHORT}"
    against = critnode(f"{line} --json --save nodes.csv")["against"]
    assert list(against) == ["none", "degree", "random"]
    assert against["none"]["objective"] == 34 * 33 / 2
    assert against["degree"]["removed"] == [0, 32, 33]
    assert against["degree"]["objective"] == pairs_without(KARATE, [0, 32, 33])
    draws = against["random"]["draws"]
    assert len(set(draws)) > 1 and against["random"]["objective"] == pytest.approx(np.mean(draws))
    marked = {row["node"] for row in rows_of("nodes.csv") if row["removed_by_degree"] == "true"}
    assert marked == {"0", "32", "33"}
    assert re.search(rf"degree +{against['degree']['objective']} ", critnode(line))


def test_a_wrong_alternative_is_refused_before_the_search(critnode):
    assert "'degree'" in critnode("solve karate --budget 3 --time-limit 999 --against degre", 2)
    with pytest.raises(CritnodeError, match="result of `solve`"):
        compare(CNP(KARATE, 3))


def test_a_cap_is_compared_by_what_it_costs():
    against = compare(solve(CCCNP(KARATE, 5), "degree", seed=1)).against
    left = nx.restricted_view(KARATE, against["degree"]["removed"], [])
    assert max(map(len, nx.connected_components(left))) <= 5
    assert list(against) == ["random", "degree"]
    assert against["random"]["objective"] > against["degree"]["objective"] == 34 - len(left)


def test_a_contact_list_gives_cases_by_the_second(critnode):
    """A star, whose first pair met for 40 s and the others for 20 s."""
    leaves = ["bob", "bob", "cid", "dan", "eve"]
    rows = (f"{1_600_000_000 + 20 * at} ann {leaf}\n" for at, leaf in enumerate(leaves))
    Path("contacts.dat").write_text("".join(rows))
    Path("first.txt").write_text("ann\n")
    given = "contacts.dat --objective outbreak --rate 0.03 --sources first.txt"
    found = critnode(f"solve {given} --budget 1 {SHORT} --json")
    short, long = 1 - np.exp(-0.03 * np.array([20, 40]))
    assert found["removed"] == ["bob"]
    assert found["objective"] == pytest.approx(1 + 3 * short, abs=0.03)
    assert list(found["against"]) == ["none", "random", "degree"]
    assert found["against"]["none"]["objective"] == pytest.approx(1 + 3 * short + long, abs=0.03)
    lead = critnode(f"score {given} --remove bob").splitlines()[0]
    told = re.search(r"([\d.]+) cases \(95% interval ([\d.]+) to ([\d.]+)", lead).groups()
    assert list(map(float, told)) == pytest.approx([found["objective"], *found["interval"]], 1e-3)
    assert re.match(r"doses +mean outbreak", critnode(f"pareto {given} --max-budget 1 {SHORT}"))


def test_the_distribution_is_of_single_outbreaks():
    """Where every contact infects, an outbreak is its first case's component, or none."""
    problem = CNP(
        nx.path_graph(10), 1, objective={"name": "outbreak", "chance": 1}, protect=range(3, 10)
    )
    result = compare(solve(problem, max_evaluations=10, seed=1), "none")
    spread = distributions_of(problem, alternatives_of(result))
    assert result.removed == [2] and spread.shares[0][10] == 1
    assert spread.shares[1][[0, 2, 7]] == pytest.approx([0.1, 0.2, 0.7], abs=0.02)
    assert np.interp(5, spread.sizes, spread.at_least[1]) == pytest.approx(0.7, abs=0.02)
    titles = [axes.get_title("left") for axes in plot(result).axes]
    assert any(title.startswith("no doses: mean 10") for title in titles)


def test_the_cases_are_listed_counted_saved_and_paged(critnode):
    line = "solve karate --budget 2 --top 6 --against degree --workers 1"
    cases = critnode(f"{line} --json --save top.csv --plot top.html")["top"]
    counts = Counter(label for case in cases for label in case["removed"])
    saved = [(int(r["case"]), int(r["node"]), int(r["cases"])) for r in rows_of("top.csv")]
    assert saved == [(at, n, counts[n]) for at, c in enumerate(cases, 1) for n in c["removed"]]
    assert critnode("score karate --remove @top.csv --json")["objective"] == cases[0]["objective"]
    shown, (label, count) = critnode(line), counts.most_common(1)[0]
    assert "proven complete:" in shown and re.search(rf"occurs\n.*\n.*\n{label} +{count}\n", shown)
    data = data_of("top.html")
    assert len(data["top"]) == 6
    for row in data["top"] + data["against"]:
        step = data["steps"][row["step"]]
        removed = [int(data["items"]["names"][item]) for item in step["deleted"]]
        assert row["figure"] == step["left"] == pairs_without(KARATE, removed)


@pytest.mark.parametrize(("graph", "is_told"), [(nx.complete_graph(9), True), (KARATE, False)])
def test_an_answer_for_pairs_that_breaks_nothing_says_so(graph, is_told, critnode, monkeypatch):
    notes = []
    monkeypatch.setattr("critnode.cli.alternatives.note", notes.append)
    nx.write_edgelist(graph, "graph.txt", data=False)
    critnode(f"solve graph.txt --budget 2 {SHORT}")
    critnode(f"solve graph.txt --budget 2 --objective largest --strategy degree {SHORT}")
    assert ["spectral-radius" in note for note in notes] == [True] * is_told


def test_an_answer_for_one_objective_is_judged_by_another():
    options = {"protect": [0], "costs": "degree"}
    strategy = {"name": "by-objective", "objective": "largest"}
    result = solve(CNP(KARATE, 40, **options), strategy, max_evaluations=2000, seed=1, workers=1)
    best = solve(CNP(KARATE, 40, objective="largest", **options), max_evaluations=2000, seed=1)
    assert result.feasible and result.objective == pairs_without(KARATE, result.removed)
    assert score(KARATE, result.removed)["largest"] == best.objective


def test_a_plug_in_may_take_the_name_of_a_built_in_objective(critnode):
    Path("mine.py").write_text(
        "import critnode\n\n@critnode.register('objective')\n"
        "def outbreak(size, rate: float = 1):\n    return rate * size**3\n"
    )
    mine = "--plugin mine.py --objective outbreak --rate 2"
    with isolated():
        found = critnode(f"solve towns.csv --budget 1 {mine} {SHORT} --json")
    assert found["objective"] == 2 * 2 * 2**3 and "against" not in found
