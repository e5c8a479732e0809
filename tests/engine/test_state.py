import networkx as nx
import numba
import numpy as np
import pytest

from critnode import CNP
from critnode.engine.components import cut_gains_at
from general_cases import OBJECTIVES, VARIANTS, Case
from support import pairs_without, random_graph, sizes_without


def deleted_nodes(state):
    return set(np.flatnonzero(state.deleted).tolist())


@pytest.mark.parametrize("seed", range(15))
def test_every_quantity_matches_networkx_along_a_random_walk(seed):
    graph, rng = random_graph(seed, most_nodes=30), np.random.default_rng(seed)
    costs = rng.integers(0, 5, len(graph))
    state = CNP(graph, 1, costs=costs).state(rng.random(len(graph)) < 0.3)
    for node in rng.integers(len(graph), size=60).tolist():
        gone = deleted_nodes(state)
        change = pairs_without(graph, gone ^ {node}) - pairs_without(graph, gone)
        if node in gone:
            assert (state.restore_cost(node), state.delete_gain(node)) == (change, 0)
            state.restore(node)
        else:
            assert (state.restore_cost(node), state.delete_gain(node)) == (0, -change)
            state.delete(node)
        gone ^= {node}
        assert state.pairs() == pairs_without(graph, gone)
        assert state.spent() == sum(costs[v] for v in gone)
        assert sorted(state.size[state.size > 0]) == sorted(sizes_without(graph, gone))
        for component in nx.connected_components(graph.subgraph(set(graph) - gone)):
            [label] = {state.component[v] for v in component}
            assert state.size[label] == len(component)


@pytest.mark.parametrize("variants", VARIANTS)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_quantity_follows_the_objective(objective, variants):
    case = Case(3, variants, objective, nodes=14)
    problem, gone = case.cnp(1), set()
    state = problem.state(np.zeros(problem.size, bool))
    for at in np.random.default_rng(1).integers(len(case.items), size=60):
        item = case.items[at]
        [node] = np.flatnonzero(problem.solution_from([item]))
        change = pytest.approx(case.measure(gone ^ {item}) - case.measure(gone), abs=1e-6)
        assert (state.restore_cost(node) if item in gone else -state.delete_gain(node)) == change
        (state.restore if item in gone else state.delete)(node)
        gone ^= {item}
        assert state.objective() == pytest.approx(case.measure(gone), abs=1e-6)
        assert state.spent() == case.spent(gone)
        assert state.size.max() == pytest.approx(max(case.sizes(gone)))


@pytest.mark.parametrize("seed", range(15))
def test_one_low_link_pass_prices_every_swap_for_a_restored_node(seed):
    graph = random_graph(seed, most_nodes=25)
    solution = np.random.default_rng(seed).random(len(graph)) < 0.2
    solution[0] = True
    state = CNP(graph, 1).components(solution)
    count = cut_gains_at(state, 0)
    kept = graph.subgraph(set(graph) - deleted_nodes(state) | {0})
    component = kept.subgraph(nx.node_connected_component(kept, 0))
    assert set(state.cuts.node[:count]) == set(component)
    for at, node in enumerate(state.cuts.node[:count].tolist()):
        gain = pairs_without(component, ()) - pairs_without(component, {node})
        assert state.cuts.gain[at] == gain
        assert state.cuts.largest_left[at] == max(sizes_without(component, {node}), default=0)


def test_the_methods_work_under_a_users_njit():
    @numba.njit
    def swap(state):
        gain = state.delete_gain(2)
        state.delete(2)
        cost = state.restore_cost(0)
        state.restore(0)
        return gain, cost, state.pairs(), state.spent(), state

    state = CNP(nx.path_graph(5), 1).state(np.arange(5) == 0)
    *figures, returned = swap(state)
    assert figures == [5, 1, 2, 1.0]
    assert returned.restore_cost(2) == 8


@pytest.mark.parametrize("node", [-1, 5])
def test_a_node_out_of_range_raises(node):
    with pytest.raises(IndexError, match="position"):
        CNP(nx.path_graph(5), 1).state(np.zeros(5, bool)).delete(node)
