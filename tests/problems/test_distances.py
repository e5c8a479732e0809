"""Pairs within a distance, efficiency and trips, against networkx and brute force."""

import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import critnode
from critnode import CNP, CritnodeError, Graph
from critnode.graphs.links import Purpose
from critnode.strategies.distances import anneal, table

SEARCH = {"name": "path-anneal", "using": None}
NAMES = "pairs-within", "efficiency", "trips"
N, LIMIT, ZONES = 9, 4, (0, 1)
TRIPS = {(s, t): 1 + (3 * s + t) % 4 for s in range(5) for t in range(7)}


def case(name, delete, directed, budget=2, **options):
    """Nine nodes, with parallel links and links of length 0."""
    rng = np.random.default_rng(len(name) + len(delete) + directed)
    one = rng.integers(N, size=22)
    other, km = (one + rng.integers(1, N, 22)) % N, rng.integers(4, size=22).astype(float)
    graph = Graph.from_arrays(one, other, range(N), edge_attributes={"km": km}, directed=directed)
    graph = replace(graph, purpose=Purpose("trips", zones=np.isin(range(N), ZONES)))
    own = {"pairs-within": {"distance": LIMIT}, "trips": {"table": TRIPS}}.get(name, {})
    objective = {"name": name, "lengths": "km", **own}
    return CNP(graph, budget, objective=objective, delete=delete, **options)


def distances(problem, deleted, zones=()):
    links, left = problem.network.links, nx.MultiDiGraph()
    left.add_nodes_from(range(N))
    for link in np.flatnonzero(problem._network.kept_links(deleted)):
        ends = links.ends[link].tolist()
        for tail, head in [ends] if links.one_way[link] else [ends, ends[::-1]]:
            left.add_edge(tail, head, weight=links.attributes["km"][link])
    found = {}
    for s in range(N):
        closed = [arc for arc in left.edges(keys=True) if arc[0] in zones and arc[0] != s]
        near = nx.single_source_dijkstra_path_length(nx.restricted_view(left, [], closed), s)
        found |= {(s, t): d for t, d in near.items() if t != s}
    return found


def expected(name, problem, deleted):
    if name == "pairs-within":
        return sum(d <= LIMIT for d in distances(problem, deleted).values()) / 2
    if name == "efficiency":
        return sum(1 / max(d, 1) for d in distances(problem, deleted).values()) / (N * N - N)
    old, new = distances(problem, deleted & False, ZONES), distances(problem, deleted, ZONES)
    return sum(TRIPS.get(pair, 0) * (old[pair] / d if d else 1) for pair, d in new.items())


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("delete", ["nodes", "edges", "links"])
@pytest.mark.parametrize("name", NAMES)
def test_values_and_repaired_distances_agree_with_networkx(name, delete, directed):
    problem, rng = case(name, delete, directed), np.random.default_rng(1)
    objective, deleted = problem._bound.objective, np.zeros(problem._network.size, bool)
    run = type("Run", (), {"rng": rng})
    kept = table.Table(objective, table.PathSums(objective.roads), run, deleted, np.inf)
    value = expected(name, problem, deleted)
    for item in np.tile(rng.choice(len(deleted), 4, replace=False), 2):
        deltas = kept.deltas(np.array([item]))[0], objective.state(deleted.copy()).delta(item)
        kept.flip(item)
        deleted[item] ^= True
        before, value = value, expected(name, problem, deleted)
        assert objective.value(deleted) == pytest.approx(value)
        assert deltas == pytest.approx((value - before,) * 2)
    assert objective.describe(deleted)["directed"] == directed


@pytest.mark.parametrize("by_branching", [False, True])
@pytest.mark.parametrize("delete", ["nodes", "links"])
@pytest.mark.parametrize("name", NAMES)
def test_the_search_reaches_the_optimum_with_costs(name, delete, by_branching, monkeypatch):
    if not by_branching:
        monkeypatch.setattr(anneal, "is_small", lambda *_: False)
    costs = 1 + np.arange(N if delete == "nodes" else 22) % 2 / 2
    problem = case(name, delete, True, 2.5, costs=costs)
    pairs = itertools.combinations(np.flatnonzero(~problem.protected), 2)
    scores = [problem.evaluate(np.isin(range(problem.size), pair)) for pair in pairs]
    result = critnode.solve(problem, SEARCH, max_evaluations=10_000, seed=1, workers=2)
    assert result.objective == pytest.approx(min(s.objective for s in scores if s.feasible))
    assert result.cost <= 2.5 and (result.stopped_by == "optimal") == by_branching


def test_lengths_add_up_to_the_distance_despite_rounding_and_values_multiply():
    graph = nx.Graph([(0, 1, {"km": 0.1}), (1, 2, {"km": 0.2})])
    objective = {"name": "pairs-within", "distance": 0.3, "lengths": "km"}
    assert critnode.score(graph, objective=objective)["objective"] == 3
    assert critnode.score(graph, objective=objective, values=[2, 3, 5])["objective"] == 31


@pytest.mark.parametrize("most_distances", [1, table.MOST_DISTANCES])
def test_a_sample_says_so_and_its_search_repeats(most_distances, monkeypatch):
    monkeypatch.setattr(table, "MOST_DISTANCES", most_distances)
    graph, exact = nx.grid_2d_graph(20, 20), {"name": "pairs-within", "distance": 3}
    sampled = exact | {"samples": 100}
    one, other = (
        critnode.solve(CNP(graph, 4, objective=sampled), SEARCH, max_evaluations=400, seed=1)
        for _ in range(2)
    )
    truth = critnode.score(graph, one.removed, objective=exact)
    assert (one.removed, one.objective) == (other.removed, other.objective)
    assert one.estimated and not truth["estimated"]
    assert one.objective == pytest.approx(truth["objective"], rel=0.05)
    assert CNP(graph, 4, objective=sampled).floor < 0 == CNP(graph, 4, objective=exact).floor


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("delete", ["nodes", "links"])
def test_a_place_is_cut_off_once_no_trip_leaves_it_or_none_arrives(delete, directed):
    problem, rng = case("trips", delete, directed), np.random.default_rng(1)
    problem = CNP(problem.network, 2, objective={"name": "trips", "table": TRIPS}, delete=delete)
    objective, size = problem._bound.objective, problem._network.size
    for deleted in rng.random((30, size)) < rng.uniform(0, 0.8, (30, 1)):
        old, new = (TRIPS.keys() & distances(problem, d, ZONES) for d in (deleted & False, deleted))
        old = {pair for pair in old if TRIPS[pair]}
        lost = [{pair[end] for pair in old} - {pair[end] for pair in new & old} for end in (0, 1)]
        assert objective.describe(deleted)["cut_off"] == sorted(lost[0] | lost[1])


OD = pd.DataFrame({"origin": [1, 1, 3, 3], "destination": [2, 3, 2, 4], "trips": [2, 3, 1, 4]})
BY_PAIR = OD.set_index(["origin", "destination"])
PIVOT = OD.pivot(index="origin", columns="destination", values="trips")


@pytest.mark.parametrize(
    "table",
    [
        OD,
        BY_PAIR,
        BY_PAIR.trips,
        BY_PAIR.trips.swaplevel(),
        BY_PAIR.rename_axis([None, None]),
        PIVOT,
        PIVOT.reset_index(),
        PIVOT.rename_axis(index=None, columns=None),
        PIVOT.assign(x=0).set_axis([2, 3, 4, 1], axis=1),
    ],
)
def test_a_frame_of_trips_is_read_in_each_form(table):
    objective = {"name": "trips", "table": table}
    assert critnode.score(nx.path_graph(5, nx.DiGraph), objective=objective)["objective"] == 9


def test_a_matrix_of_trips_needs_its_origins():
    table = pd.DataFrame([[1, 2, 3], [2, 3, 1], [3, 1, 2]], columns=[1, 2, 3])
    with pytest.raises(CritnodeError, match="no index names the origins"):
        critnode.score(nx.path_graph(5), objective={"name": "trips", "table": table})


def trips_left(tmp_path, text):
    (file := tmp_path / "trips.csv").write_text(text)
    graph = nx.DiGraph([(1, 2), (2, 3)])
    return critnode.score(graph, objective={"name": "trips", "table": str(file)})["objective"]


@pytest.mark.parametrize(
    "text",
    [
        "origin,destination,trips\n1,3,5\n3,1,7\n",
        "trips,to,from\n2,3,1\n3,3,1\n7,1,3\n",
        "1,3,5\n3,1,7\n",
        ",1,3\n1,9,5\n3,7,\n",
        "origin,2,3\n1,2,3\n3,1,\n",
        "<NUMBER OF ZONES> 3\nOrigin 1\n3 : 5;\nOrigin 3\n1 : 7;\n",
    ],
)
def test_a_table_of_trips_is_read_in_each_form(tmp_path, text):
    assert trips_left(tmp_path, text) == 5


@pytest.mark.parametrize(
    ("row", "message"), [("1,4,5", "unknown node"), ("1,3,-5", "from 0"), ("2,2,5", "no trip")]
)
def test_a_bad_table_is_refused(tmp_path, row, message):
    with pytest.raises(CritnodeError, match=message):
        trips_left(tmp_path, f"origin,destination,trips\n{row}\n")
