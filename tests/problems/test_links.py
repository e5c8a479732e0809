"""Links are deleted one at a time, and keep their names and kinds."""

import json
import os
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import critnode
from critnode import CCCNP, CNP, CritnodeError, Graph, Network, score, solve

pytestmark = pytest.mark.usefixtures("searching_auto")
ENDS = ["ab", "ba", "bc", "ca", "cd", "cd", "cd", "de", "ef", "fg", "ge"]
KM = [1.0, 4, 2, 3, 5, 1, 2, 7, 1, 2, 3]
IDS = [f"P{link}" for link in range(len(ENDS))]
KINDS = ["pump" if link in (4, 7) else "pipe" for link in range(len(ENDS))]


def town(ids=IDS, directed=False, km=KM):
    one, other = np.array([["abcdefg".index(end) for end in ends] for ends in ENDS]).T
    columns = {"km": np.array(km)}
    graph = Graph.from_arrays(
        one, other, list("abcdefg"), edge_attributes=columns, directed=directed, link_ids=IDS
    )
    links = replace(graph.links, ids=ids, kinds=KINDS)
    return replace(graph, _links=links, kinds=["tank", *["junction"] * 6])


def left_without(gone):
    graph = nx.MultiGraph()
    graph.add_nodes_from("abcdefg")
    graph.add_weighted_edges_from((*ENDS[at], KM[at]) for at in range(len(ENDS)) if at not in gone)
    return graph


def pairs_of(graph):
    return sum(len(part) * (len(part) - 1) // 2 for part in nx.connected_components(graph))


def near_pairs(graph):
    return (sum(len(row) - 1 for _, row in nx.all_pairs_shortest_path_length(graph, 2))) // 2


def radius(graph):
    return np.linalg.eigvalsh(nx.to_numpy_array(graph))[-1]


@pytest.mark.parametrize(
    ("objective", "reference"),
    [
        ("pairs", pairs_of),
        ("largest", lambda graph: max(map(len, nx.connected_components(graph)))),
        ({"name": "hops", "distance": 2}, near_pairs),
        ({"name": "spectral-radius", "weights": "km"}, radius),
        ("spectral-radius", lambda graph: radius(nx.from_edgelist(graph.edges()))),
    ],
)
def test_the_best_links_are_those_of_brute_force(objective, reference):
    best = min(reference(left_without(gone)) for gone in combinations(range(len(ENDS)), 2))
    problem = CNP(town(), 2, delete="links", objective=objective)
    result = solve(problem, max_evaluations=150, seed=1, workers=1)
    assert result.objective == pytest.approx(best)
    assert reference(left_without(set(map(IDS.index, result.removed)))) == pytest.approx(best)


def test_a_triple_circuit_is_three_failures():
    kept = {"protect": IDS[:4] + IDS[7:], "delete": "links"}
    assert solve(CCCNP(town(), 4, **kept), max_evaluations=200, seed=1).objective == 3
    merged = score(town(), [("c", "d")], delete="edges")
    assert (merged["cost"], merged["links_removed"], merged["pairs"]) == (1, 3, 9)
    order = score(town(), order=["P4", "P5", "P6"], delete="links")
    assert (order["curve"], order["delete"], order["links"]) == ([7, 7, 4], "links", 11)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("ids", [IDS, list(range(1, 12)), None, [("x", n) for n in range(11)]])
def test_every_label_reads_back_from_json_and_as_text(ids, directed):
    items = Network(town(ids, directed), delete="links").items
    labels, every = [items.label(link) for link in range(11)], list(range(11))
    assert items.labelled(json.loads(json.dumps(labels))).tolist() == every
    assert items.labelled(map(items.names.text, every)).tolist() == every
    if ids is None:
        assert labels[:2] == [("a", "b", 0), ("b", "a", 0 if directed else 1)]
        assert [items.names.text(link) for link in (2, 6)] == ["b--c", "c--d#2"]


def test_a_multigraph_keeps_its_keys():
    ids = [(*ends, f"k{link}") for link, ends in enumerate(ENDS)]
    facts = score(town(ids), [("d", "c", "k5"), "a--b#k1", ("d", "e")], delete="links")
    assert sorted(facts["removed"]) == [ids[1], ids[5], ids[7]]


@pytest.mark.parametrize(
    ("graph", "name", "message"),
    [
        (town(), ("c", "d"), "could be 3 links; name each: P4, P5, P6"),
        (town(), "P77", "did you mean 'P7'"),
        (town(), "a--e", "no link between 'a' and 'e'"),
        (town(None), "a", "named by their ends, as in 'a--b#0'"),
        (town(None), "c--d#3", "with the key '3'"),
        (town(None, directed=True), "c--b", "leads the other way"),
        (nx.Graph([("a--b", "c"), ("a", "b--c")]), "a--b--c", "several ways"),
        (town(), {"kind": "tank"}, "their kinds are pipe, pump; there are such nodes"),
    ],
)
def test_a_name_that_is_not_one_link_is_refused(graph, name, message):
    with pytest.raises(CritnodeError, match=message):
        CNP(graph, 1, delete="links", protect=[name])


def test_a_kind_is_protected_whole():
    def protected(delete, protect):
        network = Network(town(), delete=delete, protect=protect)
        return [network.items.label(item) for item in np.flatnonzero(network.protected)]

    assert protected("links", {"kind": "pump"}) == ["P4", "P7"]
    assert protected("links", ["P0", {"kind": ["pump"]}]) == ["P0", "P4", "P7"]
    assert protected("edges", {"kind": "pump"}) == [("c", "d"), ("d", "e")]
    assert protected("nodes", {"kind": "tank"}) == ["a"]


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{name} {km}\n" for name, km in zip(IDS[::-1], KM[::-1], strict=True)),
        "from,to,link,km\n" + "".join(f"{u},{v},P{n},{KM[n]}\n" for n, (u, v) in enumerate(ENDS)),
    ],
)
def test_costs_by_link(write, text):
    for costs in "km", KM, dict(zip(IDS, KM, strict=True)), write(text, "costs.txt"):
        assert Network(town(), delete="links", costs=costs).cost.tolist() == KM


def test_an_edge_gives_each_link_its_number_but_not_its_cost(write):
    graph = town(directed=True)
    by_edge = {tuple("abcdefg"[end] for end in ends): at for at, ends in enumerate(graph.edges())}
    file = write("".join(f"{u} {v} {at}\n" for (u, v), at in by_edge.items()), "km.txt")
    network, expected = Network(graph), graph.links.edge.tolist()
    for source in by_edge, file, list(by_edge.values()):
        assert network.link_numbers(source).tolist() == expected
    own = network.link_numbers({"P5": 50, ("b", "a"): 60} | by_edge).tolist()
    assert own == [60 if at == 1 else 50 if at == 5 else e for at, e in enumerate(expected)]
    assert "graph" not in vars(network._links)
    with pytest.raises(CritnodeError, match=r"line 4.* could be 3 links"):
        Network(town(), delete="links", costs=write("a c 1\nb c 1\nd e 1\nc d 1\n", "costs.txt"))


def test_a_missing_number_names_a_way_on():
    graph = town(km=[np.nan if kind == "pump" else 2 for kind in KINDS])
    with pytest.raises(CritnodeError, match=r"link 'P4' has no numeric km.*pump.*write km:N"):
        Network(graph).link_numbers("km")
    assert Network(graph).link_numbers("km:0.5").sum() == 19
    with pytest.raises(CritnodeError, match="or protect those links"):
        Network(graph, delete="links", costs="km")
    assert Network(graph, delete="links", costs="km", protect={"kind": "pump"}).cost.sum() == 18


def test_the_matrix_holds_the_links_that_are_left():
    network, rng = Network(town(), delete="links"), np.random.default_rng(0)
    for deleted in rng.random((10, len(ENDS))) < 0.4:
        left = left_without(np.flatnonzero(deleted))
        for parallel, merge in ("sum", sum), ("min", min):
            found = network.matrix(deleted, "km", parallel=parallel).toarray()
            assert np.array_equal(found, nx.to_numpy_array(left, multigraph_weight=merge))


class Length(critnode.Objective):
    """The length that is left. Pumps must stay."""

    item_kinds = ("links",)

    def value(self, deleted):
        return self.network.link_numbers("km")[self.network.kept_links(deleted)].sum()

    def gains(self, deleted):
        return self.network.link_numbers("km")

    def _spared(self, network):
        return np.array(KINDS) == "pump"


def test_what_an_objective_spares_stays_in_every_problem(caplog):
    options, limits = {"objective": Length(), "delete": "links"}, {"max_evaluations": 60, "seed": 1}
    critnode.check_objective(graph=town(), **options)
    assert solve(CNP(town(), 1, **options), **limits).removed == ["P1"]
    found = critnode.pareto(town(), 2, **options, **limits).points[-1].removed
    found += critnode.dismantle(town(), **options, **limits).order
    assert set(found) == set(IDS) - {"P4", "P7"}
    assert score(town(), ["P7"], **options)["objective"] == sum(KM) - 7
    assert "protects link 'P7'" in caplog.text
    with pytest.raises(CritnodeError, match="protected by the objective"):
        score(town(), order=["P7"], **options)


def test_what_is_left_has_lost_just_those_links():
    deleted = np.isin(IDS, ["P4", "P7"])
    left = Network(town(), delete="links").without(deleted)
    assert list(left.links.ids) == [name for name in IDS if name not in ("P4", "P7")]
    assert left.edge_attributes["km"].sum() == sum(KM) - 12


@pytest.mark.skipif(os.name != "posix", reason="the program is a shell script")
def test_a_program_gets_a_line_for_each_link():
    last_twin = 'grep -n "^2 3$" "$1" | tail -1 | cut -d: -f1 | xargs expr -1 + > "$0"'
    run = ["sh", "-c", last_twin, "{answer}", "{edges}"]
    program = {"name": "command", "run": run, "allow": ["edges", "objective", "protect"]}
    problem = CNP(town(), 1, delete="links", objective=Length())
    assert solve(problem, program).removed == ["P6"]


def test_networkx_can_remove_what_is_removed():
    graph = nx.MultiGraph()
    graph.add_edges_from((u, v, f"k{link}") for link, (u, v) in reversed(list(enumerate(ENDS))))
    costs = [1 if key in ("k4", "k5", "k6") else 9 for *_, key in graph.edges]
    result = solve(CNP(graph, 3, delete="links", costs=costs), max_evaluations=200, seed=1)
    graph.remove_edges_from(result.removed)
    assert (len(graph.edges), pairs_of(graph), result.objective) == (8, 9, 9)
