"""`exact` with values, edges, links and other objectives, against brute force."""

import itertools

import highspy
import networkx as nx
import numpy as np
import pytest
from supply_cases import Case as SupplyCase

import critnode
from critnode import CCCNP, CNP, CritnodeError, Run, Stop
from critnode.framework.running.monitor import Monitor
from critnode.strategies import listing
from critnode.strategies.exact import proof
from critnode.strategies.supply.proof import CutProof
from support import Reach, subsets

AMOUNTS = {
    "none": lambda rng, n: None,
    "whole": lambda rng, n: rng.integers(0, 6, n),
    "tenths": lambda rng, n: rng.integers(0, 30, n) / 10,
    "fractional": lambda rng, n: rng.random(n),
    "tiny": lambda rng, n: 1e-12 * rng.random(n),
    "huge": lambda rng, n: rng.integers(1, 9, n) * 10.0 ** rng.choice([0, 0, 16], n),
    "spread": lambda rng, n: 10 ** rng.uniform(-9, 9, n),
    "close": lambda rng, n: 1 + 1e-7 * rng.random(n),  # differences that HiGHS cannot see
}
KINDS = ["pairs", "largest", "max_size", "max_total_pairs"]
DELETED = ["nodes", "edges", "links"]


def amounts(seed, rng, count):
    return list(AMOUNTS.values())[seed % len(AMOUNTS)](rng, count)


def case(seed, kind, delete):
    """A random problem on a multigraph, and its optimum by brute force."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    drawn = SupplyCase(seed, delete, False, *((8, 11) if delete == "nodes" else (6, 7)))
    values, costs = amounts(seed, rng, drawn.nodes), amounts(rng.integers(99), rng, drawn.size)
    value = np.ones(drawn.nodes) if values is None else values.astype(float)
    cost = np.ones(drawn.size) if costs is None else costs
    outcomes = []
    for gone in subsets(np.flatnonzero(~drawn.protected).tolist()):
        left = nx.empty_graph(drawn.nodes)
        for link, (u, v, _, edge) in enumerate(drawn.links):
            if {"nodes": None, "edges": edge, "links": link}[delete] not in gone:
                left.add_edge(u, v)
        left.remove_nodes_from(gone if delete == "nodes" else ())
        parts = [value[list(nodes)] for nodes in nx.connected_components(left)]
        pairs = sum(u * v for part in parts for u, v in itertools.combinations(part, 2))
        outcomes.append((cost[list(gone)].sum(), pairs, max(map(sum, parts), default=0)))
    spent, pairs, largest = np.array(outcomes).T
    given = {"values": values, "costs": costs, "protect": drawn.protected.tolist()}
    if kind in ("pairs", "largest"):  # just what some set costs, so that rounding matters
        budget = rng.choice(cost, rng.integers(1, 4), replace=False).sum().item()
        harm = (pairs if kind == "pairs" else largest)[spent <= budget * (1 + 1e-9)]
        return CNP(drawn.graph, budget, objective=kind, delete=delete, **given), harm.min()
    harm = largest if kind == "max_size" else pairs
    limit = max(rng.choice(harm).item() * 1.001, harm.min() + 1e-15 * value.sum(), values is None)
    limit = int(limit) if values is None else limit
    problem = CCCNP(drawn.graph, **{kind: limit}, delete=delete, **given)
    return problem, spent[harm <= limit].min()


def supply_case(seed, delete, has_capacities):
    """The problem scores the sets, as other tests hold that to networkx."""
    drawn, rng = SupplyCase(seed, delete, has_capacities, 9, 13), np.random.default_rng(seed)
    drawn.values = amounts(seed, rng, drawn.nodes)
    if has_capacities and drawn.values is not None:
        drawn.capacities = [*(2 * rng.choice(drawn.values, 2)).tolist(), rng.choice([0, 1e30])]
    if seed % 5 == 0:
        drawn.costs = rng.uniform(0.5, 2, drawn.size)
    problem = drawn.problem()
    solutions = np.zeros((len(sets := list(drawn.fullest_sets())), problem.size), bool)
    for solution, items in zip(solutions, sets, strict=True):
        solution[problem.items.first + np.array(items, int)] = True
    return problem, min(problem.evaluate(solution).objective for solution in solutions)


def unaided(problem, model="cuts", **limits):
    strategy = {"name": "exact", "model": model, "warm_start": None}
    return critnode.solve(problem, strategy, seed=1, workers=1, **limits)


def assert_proves(result, optimum):
    assert result.optimal and result.feasible
    assert result.objective == result.bound == pytest.approx(optimum, rel=2e-9, abs=0)


def written_optimum(problem, file, model="cuts"):
    """The file's optimum by HiGHS, and the score of what its variables delete."""
    critnode.write_model(problem, file, model)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(file))
    highs.run()
    solution = np.zeros(problem.size, bool)
    for name, value in zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True):
        if name[0] == "v":
            solution[int(name[1:])] = value > 0.5
    score = problem.evaluate(solution)
    assert score.feasible
    return [highs.getObjectiveValue(), score.objective]


@pytest.mark.parametrize("delete", DELETED)
@pytest.mark.parametrize("kind", KINDS)
def test_the_models_and_the_listing_agree_with_brute_force(kind, delete, monkeypatch, tmp_path):
    for seed in range(len(AMOUNTS)):
        problem, optimum = case(seed, kind, delete)
        assert_proves(unaided(problem), optimum)
        with monkeypatch.context() as patch:
            patch.setattr(listing, "work", lambda _: np.inf)
            # Rounding finds most optima at once, which would hide a branch that is closed wrongly.
            patch.setattr(proof.Proof, "_round", lambda *_: None)
            assert_proves(unaided(problem, ("cuts", "compact", "cuts", "paper")[seed % 4]), optimum)
            assert (unaided(problem, max_evaluations=12).bound or 0) <= optimum * (1 + 2e-9)


@pytest.mark.parametrize("has_capacities", [False, True])
@pytest.mark.parametrize("delete", DELETED)
def test_supply_agrees_with_brute_force(delete, has_capacities, monkeypatch):
    for seed in range(len(AMOUNTS)):
        problem, optimum = supply_case(seed, delete, has_capacities)
        assert_proves(unaided(problem), optimum)
        with monkeypatch.context() as patch:  # so that only a branch with no free node offers
            patch.setattr(CutProof, "_consider", lambda own, _: own._instance.to_beat(own._run))
            assert_proves(unaided(problem), optimum)
        for evaluations in 5, 15:
            bound = unaided(problem, max_evaluations=evaluations).bound
            assert (bound or 0) <= optimum * (1 + 2e-9)


@pytest.mark.parametrize("delete", ["nodes", "edges"])
def test_supply_agrees_with_highs_where_the_proof_must_branch(delete, tmp_path, monkeypatch):
    splits, choose = [], CutProof._choose
    monkeypatch.setattr(CutProof, "_choose", lambda *given: splits.append(1) or choose(*given))
    for seed in range(3):
        graph, rng = nx.random_regular_graph(3, 22, seed), np.random.default_rng(seed)
        supply = {"name": "supply", "sources": [0, 1, 2], "capacities": (None, [9] * 3)[seed == 2]}
        kept = [0, 1, 2] * (delete == "nodes")
        problem = CNP(
            graph, 4, objective=supply, values=rng.random(22), delete=delete, protect=kept
        )
        result = unaided(problem)
        assert result.optimal
        assert written_optimum(problem, tmp_path / "m.mps") == pytest.approx([result.objective] * 2)
    assert splits


@pytest.mark.parametrize("delete", DELETED)
def test_a_written_model_has_the_optimum(delete, tmp_path):
    graph, values = nx.MultiGraph([*nx.bull_graph().edges, (0, 1), (4, 5)]), [2, 0, 1.5, 3, 1, 2.25]
    for problem, model in [
        (CNP(graph, 2, values=values, delete=delete), "cuts"),
        (CCCNP(graph, 2.5 if delete == "nodes" else 4, values=values, delete=delete), "paper"),
        (CCCNP(graph, max_total_pairs=4, values=values, delete=delete), "compact"),
        (SupplyCase(1, delete, True).problem(), "cuts"),
    ]:
        optimum = unaided(problem).objective
        assert written_optimum(problem, tmp_path / "m.lp", model) == pytest.approx([optimum] * 2)
        assert f" is {delete[:-1]} " in (tmp_path / "m.lp").read_text()


def test_it_lists_a_small_budget_for_any_objective():
    graph = nx.florentine_families_graph()
    for problem in Reach(graph, 2), CNP(graph, 2, hops=2), CNP(graph, 2, objective="components"):
        sets = (list(s) for k in range(3) for s in itertools.combinations(graph, k))
        optimum = min(problem.evaluate(problem.solution_from(s)).objective for s in sets)
        assert_proves(critnode.solve(problem, "exact", seed=1, workers=1), optimum)


def test_the_listing_takes_over_where_a_giant_component_remains():
    problem = CNP(nx.random_regular_graph(3, 110, seed=1), 3)
    assert unaided(problem, max_evaluations=20_000).optimal


@pytest.mark.parametrize(("seed", "kind"), [(29, "pairs"), (37, "pairs"), (37, "largest")])
def test_small_values_beside_huge_ones_mislead_no_listing(seed, kind):
    """Nor that of the warm start."""
    problem, optimum = case(seed, kind, "nodes")
    assert_proves(critnode.solve(problem, "exact", seed=1, workers=1), optimum)


def test_too_many_sets_are_refused_or_give_no_proof():
    problem = Reach(nx.cycle_graph(200), 12)
    with pytest.raises(CritnodeError, match="too many; lower the budget"):
        critnode.solve(problem, "exact")
    result = critnode.solve(problem, "exact", max_evaluations=60, seed=1, workers=1)
    assert (len(result.removed), result.optimal, result.bound) == (12, False, None)


def test_what_cannot_be_proven_or_written_is_refused(tmp_path):
    sampled = {"name": "efficiency", "samples": 3}
    with pytest.raises(CritnodeError, match="estimated from samples"):
        critnode.solve(CNP(nx.cycle_graph(30), 1, objective=sampled), "exact")
    supply = SupplyCase(1, "links", False).problem()
    with pytest.raises(CritnodeError, match=r"no model of connected pairs fits .* 'supply'"):
        unaided(supply, "paper")
    with pytest.raises(CritnodeError, match=r"no model of connected pairs fits .* 'largest'"):
        critnode.write_model(CNP("karate", 2, objective="largest"), tmp_path / "m.lp")


@pytest.mark.parametrize(("kind", "limit"), [(CNP, 6), (CCCNP, 6)])
def test_overlay_with_exact_gives_the_best_of_its_parents_deletions(kind, limit):
    graph, rng = nx.grid_2d_graph(4, 6), np.random.default_rng(1)
    problem, gains = kind(graph, limit), []
    spec = {"name": "overlay", "solve": {"name": "exact", "warm_start": None}}
    overlay = critnode.framework.build("crossover", spec).fitted(problem)
    for _ in range(3):
        parents = sorted((problem.from_keys(rng.random(24)) for _ in "ab"), key=problem.evaluate)
        best = unaided(kind(graph, limit, protect=(~(parents[0] | parents[1])).tolist())).objective
        child = overlay(Run(problem, Stop(), rng, 1, Monitor()), *parents)
        assert problem.evaluate(child) == critnode.Score(best)
        gains.append(problem.evaluate(parents[0]).objective - best)
    assert max(gains) > 0


@pytest.mark.parametrize("options", [{}, {"delete": "edges"}, {"objective": "largest"}])
def test_band_with_exact_reaches_the_optimum_but_claims_no_proof(options):
    problem = CNP(nx.florentine_families_graph(), 4, **options)
    band = {"name": "band", "using": {"name": "exact", "warm_start": None}}
    result = critnode.solve(problem, band, seed=1, workers=1)
    assert (result.objective, result.optimal) == (unaided(problem).objective, False)
