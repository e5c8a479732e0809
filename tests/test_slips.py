"""A slip in a user's Python code gives an error or an answer, and never a crash.

CI has numba's bounds checks on, so a stray index that happens to do no harm fails here too.
"""

import copy
import gc
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import networkx as nx
import numba
import numpy as np
import pytest

import critnode
from critnode import CCCNP, CNP, CritnodeError, Graph, PluginError, Stop, solve
from critnode.framework import build
from critnode.framework.registry import entries
from support import built_in_strategies, fitting_problem, pairs_without

GRAPH = nx.barabasi_albert_graph(30, 2, seed=1)
NONE = np.zeros(30, bool)
WRONG = {
    "short": NONE[:7],
    "single": ~NONE[:1],
    "long": np.ones(300, bool),
    "square": np.ones((30, 30), bool),
    "counting": np.arange(30) * 1000,
    "negative": np.arange(30) - 1000,
    "nan": np.full(30, np.nan),
}


@contextmanager
def no_stray_index():
    """Any error will do, but that of a kernel's bounds check."""
    try:
        with np.errstate(all="ignore"):
            yield
    except Exception as error:
        if "index is out of bounds" in str(error) or "index is negative" in str(error):
            raise


def within_a_run(problem, part, work):
    """Call `work(part, run)` as a strategy would that has the part in a slot."""

    class Caller(critnode.Strategy):
        def search(self, run, start):
            work(part.fitted(problem), run)

    return solve(problem, Caller(), max_evaluations=30, seed=1, workers=1)


@pytest.mark.parametrize("objective", ["pairs", "largest", "spectral-radius"])
def test_a_states_arrays_cannot_be_written_to(objective):
    state = CNP(GRAPH, 3, objective=objective).state(NONE)
    for name in "offsets", "neighbours", "cost", "value", "protected", "component", "size":
        with pytest.raises(ValueError, match="read-only"):
            getattr(state, name).sort()
    state.deleted[4] = True
    for method in state.delete, state.restore, state.flip, state.delta:
        with pytest.raises(ValueError, match=r"`state\.deleted` was written to"):
            method(4)


def test_such_a_slip_in_a_search_names_the_operator():
    def careless(solution, problem, rng):
        state = problem.state(solution)
        state.deleted[:] = ~state.deleted
        state.delete(0)

    with pytest.raises(PluginError, match=r"'careless' raised .* was written to.*test_slips"):
        solve(CNP(GRAPH, 3), {"name": "ga", "population": 4, "mutation": careless}, seed=1)


def test_the_solution_of_a_state_that_is_done_with_may_be_changed():
    state = CNP(GRAPH, 3).state(NONE)
    state.delete(2)
    solution = state.deleted
    solution[5] = True
    assert np.flatnonzero(solution).tolist() == [2, 5]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_a_copy_of_a_state_goes_its_own_way(duplicate):
    state = CNP(GRAPH, 3).state(NONE)
    twin = duplicate(state)
    twin.delete(0)
    assert (twin.pairs(), twin.component[0]) == (pairs_without(GRAPH, [0]), -1)
    assert (state.pairs(), state.component[0]) == (pairs_without(GRAPH, []), 0)


def test_a_state_outlives_the_one_that_compiled_code_was_given():
    state = numba.njit(lambda state: state)(CNP(nx.star_graph(9), 1, hops=2).state(NONE[:10]))
    gc.collect()
    assert (state.objective(), state.delete_gain(0)) == (45, 45)


def test_threads_that_share_a_state_leave_its_components_whole():
    state, interval = (
        CNP(nx.cycle_graph(3000), 3).state(np.zeros(3000, bool)),
        sys.getswitchinterval(),
    )

    def churn(first):
        for node in list(range(first, 3000, 500)) * 40:
            state.flip(node)

    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(churn, [0, 100, 200]))
    finally:
        sys.setswitchinterval(interval)
    assert state.pairs() == 3000 * 2999 // 2


def problems():
    return [
        CNP(GRAPH, 3),
        CNP(GRAPH, 3, hops=2),
        CNP(GRAPH, 3, objective="efficiency"),
        CNP(GRAPH, 3, objective="strong-pairs"),
        CNP(GRAPH, 3, objective={"name": "supply", "sources": [0]}),
        CNP(GRAPH, 3, objective={"name": "outbreak", "chance": 0.5, "samples": 32}),
        CCCNP(GRAPH, 5),
        critnode.TradeOff(GRAPH, 3),
        critnode.Dismantling(GRAPH),
        critnode.Defence(GRAPH, 1, harden=1, attacker="degree"),
    ]


def test_what_a_problem_is_made_of_cannot_be_replaced():
    others = {"graph": critnode.read_graph("lesmis"), "size": 77, "budget": 70}
    others |= {"network": others["graph"], "cost": np.ones(77), "protected": np.ones(77, bool)}
    for holder in *problems(), critnode.Network(GRAPH):
        for name in others.keys() & vars(holder).keys():
            with pytest.raises(AttributeError, match=f"the {name} of a .* cannot be changed"):
                setattr(holder, name, others[name])
            setattr(holder, name, getattr(holder, name))


def test_a_problems_methods_refuse_arrays_of_another_length():
    methods = "evaluate", "state", "hop_state", "gains", "describe", "from_keys"
    for problem in problems():
        for method in (getattr(problem, name) for name in methods if hasattr(problem, name)):
            for wrong in WRONG.values():
                with no_stray_index():
                    method(wrong)
        with pytest.raises(CritnodeError):
            problem.evaluate(WRONG["long"])
    with pytest.raises(CritnodeError, match="a key for each of 30, not 300"):
        CCCNP(GRAPH, 5).from_keys(np.ones(300))


@pytest.mark.parametrize("method", ["kept_nodes", "kept_edges", "kept_links", "matrix", "without"])
def test_so_do_a_networks(method):
    with pytest.raises(CritnodeError, match="a flag for each of the 30 nodes, not 300"):
        getattr(critnode.Network(GRAPH), method)(WRONG["long"])


@pytest.mark.parametrize("kind", ["improve", "mutation", "destroy", "repair", "crossover"])
def test_a_built_in_operator_is_given_anything(kind):
    tried = 0
    for entry in entries(kind):
        for problem in CNP(GRAPH, 3), CCCNP(GRAPH, 5), critnode.Dismantling(GRAPH):
            try:
                part = build(kind, entry.name).fitted(problem)
            except CritnodeError:
                continue
            tried, count = tried + 1, 1 + (kind == "crossover")
            for wrong in WRONG["counting"], WRONG["negative"]:
                with no_stray_index():
                    within_a_run(problem, part, lambda op, run, s=[wrong] * count: op(run, *s))
            with pytest.raises(PluginError, match=r"was given .*\(300,\); expected 30 values"):
                within_a_run(problem, part, lambda op, run: op(run, WRONG["long"]))
    assert tried


@pytest.mark.parametrize("name", sorted(built_in_strategies()))
def test_a_built_in_strategy_is_given_a_subproblem_with_nothing_to_do(name):
    part = build("strategy", built_in_strategies()[name])
    for graph in nx.empty_graph(0), nx.empty_graph(1), nx.empty_graph(3):
        with no_stray_index():
            inner = fitting_problem(name, graph, 1)

            def hand_over(op, run, inner=inner):
                op.fitted(inner)(run.child(Stop(), problem=inner))

            within_a_run(fitting_problem(name, GRAPH, 3), part, hand_over)


def test_the_annealer_answers_an_empty_subproblem():
    empty, found = CNP(nx.empty_graph(0), 1), []
    with no_stray_index():
        within_a_run(
            CNP(GRAPH, 3),
            build("strategy", "anneal"),
            lambda op, run: found.append(op(run.child(Stop(), problem=empty))),
        )
    assert [solution.tolist() for solution in found] == [[]]


@pytest.mark.parametrize(
    ("offsets", "neighbours", "message"),
    [
        ([0, 1, 2], [1, 7], "ends outside the 2 nodes"),
        ([0, 1, 2], [1, -1], "ends outside the 2 nodes"),
        ([0, 1, 9], [1, 0], "offsets rise from 0"),
        ([0, 3, 2], [1, 0], "offsets rise from 0"),
        ([], [], "offsets rise from 0"),
        ([0, 1, 1], [1], "once from each end"),
        ([0, 2, 4], [1, 1, 0, 0], "once from each end"),
        ([0, 1, 1], [0], "no loop"),
        ([0, 1, 2], [1.0, 0.0], "whole numbers"),
        ([0, 1, 2, 2], [1, 0], "2 labels were given for 3 nodes"),
    ],
)
def test_a_graph_is_not_made_of_arrays_that_do_not_fit(offsets, neighbours, message):
    with pytest.raises(CritnodeError, match=message):
        Graph(np.array(offsets), np.array(neighbours), "ab")
    with pytest.raises(CritnodeError, match=message):
        replace(critnode.read_graph([(0, 1)]), offsets=offsets, neighbours=neighbours)


def test_a_graph_of_ones_own_arrays_keeps_copies():
    neighbours = np.array([1, 2, 0, 1])
    graph = Graph(np.array([0, 1, 3, 4]), neighbours, "abc")
    neighbours[:] = 99
    assert critnode.score(graph, ["a"])["pairs"] == 1


def test_a_graphs_links_and_labels_cannot_lead_astray():
    graph = critnode.read_graph(nx.MultiDiGraph([(0, 1), (0, 1), (1, 2)]))
    for array in graph.links.ends, graph.links.edge, graph.links.one_way:
        with pytest.raises(ValueError, match="read-only"):
            array[:] = 99
    graph.labels.pop()
    with pytest.raises(CritnodeError, match="labels of a graph were changed"):
        critnode.score(graph, [], delete="edges", hops=2)


def test_a_moves_stray_index_is_an_error():
    @numba.njit
    def straying(walk):
        walk.delete(walk.neighbours_of(0)[10**9])

    def writing(walk):
        walk.deleted[0] = 99

    for move, message in (straying, "raised IndexError"), (writing, "does not compile"):
        with pytest.raises(PluginError, match=message):
            solve(CNP(GRAPH, 3), {"name": "anneal", "moves": [move]}, max_evaluations=50)
